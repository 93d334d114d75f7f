/* What exposure fusion and focus stacking share. Both fold frames into one pyramid. */
#ifndef FUSE_FUSION_H
#define FUSE_FUSION_H

#include "fuse/frame_stack.h"
#include "pyramid/weighted_sum.h"

struct fusion {
    struct frame_stack stack;
    const pyr_image *plan; /* the scheme, levels and light */
    float exponents[3];    /* of contrast, saturation and exposedness */
    bool plain;            /* the published method and no more, all in floats */
    bool compact;          /* 16 bits a sample are enough for the running result */
};

/* These compute the fused pyramid, and return the rows that collapse it. */
struct rows *fuse_exposures(const struct fusion *fusion);
struct rows *stack_by_band(const struct fusion *fusion);

/* The index of the sharpest frame at each place, at half size. It is computed and kept. */
struct rows *find_depth(const struct fusion *fusion);

/* The picture that takes each place from that frame; and the depth at full size, from 0 to 1. */
struct rows *stack_by_depth(const struct fusion *fusion, struct rows *depth);
struct rows *depth_as_picture(const struct fusion *fusion, struct rows *depth);

/* Encoded rows with what overshoots black and white bent back in. They are computed once now. */
struct rows *fit_range(const struct fusion *fusion, struct rows *picture);

/* How well each pixel of a frame is exposed, before the weights are normalised. */
struct rows *exposure_weight(const struct fusion *fusion, struct rows *frame);

/* A frame's rows in the plan's light. */
struct rows *in_plan_light(const struct fusion *fusion, struct rows *frame);

/* The greater of `alpha` (if not NULL) and a frame's; or NULL, if all frames are opaque. */
struct rows *union_alpha(const struct fusion *fusion, struct rows *alpha, struct rows *frame);

/*
 * Between samples in -1..1 and the form in which a fold holds them, which is 16 bits if the fusion
 * is compact and the level is one of the largest. Both take NULL.
 */
struct rows *to_held(const struct fusion *fusion, struct rows *samples, size_t level);
struct rows *from_held(const struct fusion *fusion, struct rows *held, size_t level);

/* A pyramid in the plan, whose levels are held in these entries of a fold's result. */
const pyr_image *held_pyramid(const struct fusion *fusion, struct rows *const *held);

#endif
