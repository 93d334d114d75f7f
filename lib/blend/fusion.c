#include "blend/fusion.h"

#include "ops/channels.h"
#include "ops/point.h"

const pyr_image *frame_bands(const struct fusion *fusion, struct rows *frame)
{
    const pyr_image *plan = fusion->plan;
    return colour_bands(plan, image_is_linear(plan) ? linear_rows(plan, frame) : frame);
}

struct rows *union_alpha(const struct fusion *fusion, struct rows *alpha, struct rows *frame)
{
    if (!fusion->stack.traits.alpha)
        return NULL;
    return alpha ? rows_combine(point_kernels()->maximum, alpha, rows_alpha(frame))
                 : rows_alpha(frame);
}

const pyr_image *bands_in_result(const struct fusion *fusion, struct rows *const *levels)
{
    pyr_image *bands = image_like(fusion->plan, PYR_LAPLACIAN, image_levels(fusion->plan));
    for (size_t l = 0; bands && l < image_levels(bands); l++)
        bands->level[l] = levels[l];
    return image_done(bands);
}
