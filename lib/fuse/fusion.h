/* What exposure fusion and focus stacking share. Both fold frames into one pyramid. */
#ifndef FUSE_FUSION_H
#define FUSE_FUSION_H

#include "fuse/frame_check.h"
#include "pyramid/weighted_sum.h"

struct fusion {
    struct frame_stack stack;
    struct frame_check *check; /* or NULL */
    const pyr_image *plan;     /* the scheme, levels and light */
    float exponents[3];        /* of contrast, saturation and exposedness */
    bool compact;              /* 16 bits a sample are enough for the running result */
};

/*
 * Reads the frames to find what has moved. From then on the stack gives them without it. A NULL
 * reference stands for the best exposed frame.
 */
bool deghost_frames(struct fusion *fusion, const size_t *reference);

/* Reads the frames, if they have alpha. From then on the stack gives each with its gaps filled. */
bool fill_gaps(struct fusion *fusion);

/* These compute the fused pyramid, and return the rows that collapse it. */
struct rows *fuse_exposures(const struct fusion *fusion);
struct rows *stack_by_band(const struct fusion *fusion);

/* The index of the sharpest frame at each place, at half size. It is computed and kept. */
struct rows *find_depth(const struct fusion *fusion);

/* The picture that takes each place from that frame; and the depth at full size, from 0 to 1. */
struct rows *stack_by_depth(const struct fusion *fusion, struct rows *depth);
struct rows *depth_as_picture(const struct fusion *fusion, struct rows *depth);

/* Compresses the overshoots of encoded rows into 0..1. It computes the rows once now. */
struct rows *fit_range(const struct fusion *fusion, struct rows *picture);

/* How well each pixel of a frame is exposed, before the weights are normalised. */
struct rows *exposure_weight(const struct fusion *fusion, struct rows *frame);

/* A frame's rows, in linear light if the plan is. */
struct rows *in_plan_light(const struct fusion *fusion, struct rows *frame);

/* The greater of `alpha` (if not NULL) and a frame's; or NULL, if all frames are opaque. */
struct rows *union_alpha(const struct fusion *fusion, struct rows *alpha, struct rows *frame);

/*
 * Between samples in -1..1 and a fold's accumulator, which has 16 bits if the fusion is compact
 * and the level is one of the largest. Both take NULL.
 */
struct rows *pack_accumulator(const struct fusion *fusion, struct rows *samples, size_t level);
struct rows *unpack_accumulator(const struct fusion *fusion, struct rows *accumulator,
                                size_t level);

/* A pyramid in the plan, whose levels are these accumulators. */
const pyr_image *accumulated_pyramid(const struct fusion *fusion, struct rows *const *accumulator);

#endif
