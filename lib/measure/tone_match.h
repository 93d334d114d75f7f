/* How the tones of two exposures of one scene correspond, channel by channel. */
#ifndef MEASURE_TONE_MATCH_H
#define MEASURE_TONE_MATCH_H

#include "kernel/fuse.h"
#include "measure/small_picture.h"

struct tone_match {
    struct curve exposure[3];   /* the frame's value, given the reference's */
    struct curve difference[3]; /* frame - reference, given their mean */
};

/* A picture at a size that is enough to compare tones, and the halvings that lead there. */
struct rows *tone_thumbnail(struct rows *picture);
size_t tone_halvings(const struct rows *picture);

/*
 * Matches the colours of two kept pictures of one size, over the pixels whose kept `weight` is
 * above a half. The result belongs to the current scope; it is NULL on failure.
 */
const struct tone_match *match_tones(const struct rows *reference, const struct rows *frame,
                                     const struct rows *weight);

/* Each channel through its own curve. The curves must last as long as the rows. */
struct rows *rows_through_curves(struct rows *in, const struct curve *curves);

/* The reference's colour as the frame's exposure would show it. */
struct rows *re_exposed(struct rows *reference, const struct tone_match *match);

/* How far each pair of samples is from corresponding. It is 0 where clipping explains them. */
struct rows *tone_mismatch(struct rows *reference, struct rows *frame,
                           const struct tone_match *match);

#endif
