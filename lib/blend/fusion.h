/* What exposure fusion and focus stacking share. Both fold frames into one pyramid. */
#ifndef BLEND_FUSION_H
#define BLEND_FUSION_H

#include "blend/frame_stack.h"
#include "blend/weighted_sum.h"

struct fusion {
    struct frame_stack stack;
    const pyr_image *plan; /* the scheme, levels and light */
    float exponents[3];    /* of contrast, saturation and exposedness */
};

/* These compute the fused pyramid, and return the rows that collapse it. */
struct rows *fuse_exposures(const struct fusion *fusion);
struct rows *stack_focus(const struct fusion *fusion);

/* The Laplacian pyramid of a frame's colour, in the plan's light. */
const pyr_image *frame_bands(const struct fusion *fusion, struct rows *frame);

/* The greater of `alpha` (if not NULL) and a frame's; or NULL, if all frames are opaque. */
struct rows *union_alpha(const struct fusion *fusion, struct rows *alpha, struct rows *frame);

/* A Laplacian pyramid in the plan, whose levels are these entries of a fold's result. */
const pyr_image *bands_in_result(const struct fusion *fusion, struct rows *const *levels);

#endif
