/* What exposure fusion and focus stacking share. Both fold frames into one pyramid. */
#ifndef FUSE_FUSION_H
#define FUSE_FUSION_H

#include "frames/frame_stack.h"
#include "graph/fold.h"
#include "measure/tone_match.h"
#include "pyramid/weighted_sum.h"

struct fusion {
    struct frame_stack stack;
    const struct pyr_fuse *options;
    const pyr_image *plan; /* the scheme, levels and light */
    bool compact;          /* 16 bits a sample are enough for the running result */
    struct rows *bound[2]; /* in scene light: the frames' least and greatest samples */
};

/*
 * Reads the frames, and returns whether something has moved. If so, the stack gives them without it
 * from then on, and `reference` becomes the frame that shows most of it. It stays, if it was
 * chosen.
 */
bool deghost_frames(struct fusion *fusion, size_t *reference);

/* Reads the frames, if they have alpha. From then on the stack gives each with its gaps filled. */
bool fill_gaps(struct fusion *fusion);

/* The first reads the frames in scene light only. The last then keeps a result in their range. */
bool find_bounds(struct fusion *fusion);
bool find_bounds_in_any_light(struct fusion *fusion);
struct rows *within_bounds(const struct fusion *fusion, struct rows *rows);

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
