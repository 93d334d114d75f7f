#include "fuse/fusion.h"

enum { COMPACT_LEVELS = 2 }; /* these have 15/16 of a pyramid's samples */

struct rows *in_plan_light(const struct fusion *fusion, struct rows *frame)
{
    return image_is_linear(fusion->plan) ? linear_rows(fusion->plan, frame) : frame;
}

struct rows *union_alpha(const struct fusion *fusion, struct rows *alpha, struct rows *frame)
{
    if (!fusion->stack.traits.alpha)
        return NULL;
    return alpha ? rows_max(alpha, rows_alpha(frame)) : rows_alpha(frame);
}

static bool is_compact(const struct fusion *fusion, const struct rows *rows, size_t level)
{
    return rows && fusion->compact && level < COMPACT_LEVELS;
}

struct rows *pack_accumulator(const struct fusion *fusion, struct rows *samples, size_t level)
{
    if (!is_compact(fusion, samples, level))
        return samples;
    return rows_pack(samples, &(struct layout){.channels = samples->channels, .type = PYR_DEPTH_16},
                     true);
}

struct rows *unpack_accumulator(const struct fusion *fusion, struct rows *accumulator, size_t level)
{
    if (!is_compact(fusion, accumulator, level))
        return accumulator;
    const struct layout layout = {.channels = accumulator->channels, .type = PYR_DEPTH_16};
    return rows_unpack(accumulator, &layout, true, NULL);
}

const pyr_image *accumulated_pyramid(const struct fusion *fusion, struct rows *const *accumulator)
{
    pyr_image *pyramid = image_like(fusion->plan, PYR_LAPLACIAN, image_levels(fusion->plan));
    for (size_t l = 0; pyramid && l < image_levels(pyramid); l++)
        pyramid->level[l] = unpack_accumulator(fusion, accumulator[l], l);
    return image_done(pyramid);
}
