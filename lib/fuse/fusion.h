/* What exposure fusion and focus stacking share. Both fold frames into one pyramid. */
#ifndef FUSE_FUSION_H
#define FUSE_FUSION_H

#include "frames/frame_stack.h"
#include "graph/fold.h"
#include "measure/tone_match.h"
#include "pyramid/weighted_sum.h"

struct fusion {
    struct frame_stack stack;
    struct frame_check *check; /* or NULL */
    const pyr_image *plan;     /* the scheme, levels and light */
    float exponents[3];        /* of contrast, saturation and exposedness */
    bool compact;              /* 16 bits a sample are enough for the running result */
    size_t reference;          /* deghost_frames sets it */
    struct rows *bound[2];     /* in scene light: the frames' least and greatest samples */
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

/* In scene light, the first reads the frames, and the second then keeps a result in their range. */
bool find_bounds(struct fusion *fusion);
struct rows *within_bounds(const struct fusion *fusion, struct rows *rows);

/* Compresses the overshoots of encoded rows into 0..1. It computes the rows once now. */
struct rows *fit_range(const struct fusion *fusion, struct rows *picture);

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

/*
 * Finding frames that are displaced, blank or of another scene, from small levels that the fusion
 * makes anyway. Every call but the first takes a NULL check, and then does nothing.
 */

/* Sets the stack's step callback, which examines frames when a step's run has computed them. */
struct frame_check *frame_check_begin(struct frame_stack *stack);

/* Within a step of a fold: adds a frame's pyramid to those that will be examined. */
void frame_check_pyramid(struct frame_check *check, size_t index, const pyr_image *gaussian);

/* Examines a kept picture of a frame now, at any size. Each frame is examined only once. */
void frame_check_picture(struct frame_check *check, size_t index, struct rows *kept);

/* Warns of frames that do not belong. Returns the name of a plainly displaced one, or NULL. */
const char *frame_check_end(struct frame_check *check);

/* ---- Finding what has moved between two exposures, and removing it from one ---- */

/* What it takes to make a frame agree with its reference. The maps are small. */
struct ghosts {
    const struct tone_match *match;
    struct rows *masks;  /* as bytes: what has moved, and the occluders of clipped parts */
    struct rows *excess; /* the frame minus the re-exposed reference, where that is clipped */
};

/* Compares two results of tone_thumbnail, which have been kept. What it finds goes on the shelf. */
struct ghosts find_ghosts(struct rows *reference, struct rows *frame, enum pyr_border border,
                          struct shelf *shelf);

/* The full-size frame, replaced by the re-exposed reference wherever something has moved. */
struct rows *without_ghosts(const struct ghosts *ghosts, struct rows *reference, struct rows *frame,
                            enum pyr_border border);

/* ---- How sharp a frame is at each place, for focus stacking ---- */

/* The square of each level of a frame's colour bands, times the `alpha` pyramid if not NULL. */
const pyr_image *band_power(const pyr_image *bands, const pyr_image *alpha);

/* A score from near surroundings follows fine shapes; one from wide ones is smooth. */
enum surroundings { NEAR_SURROUNDINGS, WIDE_SURROUNDINGS };

/* From that, a score for each band: the power of the finest few, summed over many scales. */
const pyr_image *sharpness_of(const pyr_image *power, enum surroundings surroundings);

/* (score + epsilon) alpha, so that a flat frame beats a transparent one. Alpha may be NULL. */
struct rows *score_where_present(struct rows *score, struct rows *alpha);

#endif
