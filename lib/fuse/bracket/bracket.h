/* Fusing the exposures of a still scene. */
#ifndef FUSE_BRACKET_BRACKET_H
#define FUSE_BRACKET_BRACKET_H

#include "fuse/fusion.h"

/* Why the options for a bracket do not fit together; or NULL. */
const char *bracket_options_error(const struct pyr_fuse *options);

/* Raw frames as a camera would have shown them: display light, clipped at white. */
const pyr_frames *developed_frames(const pyr_frames *raw);

/* Does most of the work, and returns the finished picture. */
struct rows *fuse_bracket(struct fusion *fusion);

/* How well each pixel of a frame is exposed: above 0 where it is visible, and not normalised. */
struct rows *exposure_weight(const struct pyr_fuse *options, struct rows *frame);

/* Computes the fused pyramid, with its Gaussian sums (at least of luma) from `first_sum` on. */
struct weighted_sums fuse_exposures(const struct fusion *fusion, size_t first_sum);

/* The finest level that hold_tones changes; or the count of levels, if there is none. */
size_t first_held_level(const struct fusion *fusion);

/* A level of a collapse, with its shadows and highlights moved toward that level's Gaussian sum. */
struct rows *hold_tones(const pyr_image *plan, struct rows *collapsed, struct rows *gaussian_sum);

/*
 * Compresses the overshoots of encoded rows into 0..1. It measures them now, on `small`, which is
 * the same picture at any size.
 */
struct rows *fit_range(struct rows *picture, struct rows *small, enum pyr_border border);

#endif
