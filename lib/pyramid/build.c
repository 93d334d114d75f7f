/*
 * Gaussian and Laplacian pyramids (Burt and Adelson 1983). G(0) is the picture and G(l + 1) is
 * down(G(l)). Band l is G(l) - up(G(l + 1)), and the last level, the residual, is the last G. A
 * collapse adds the same up(G(l + 1)) back, so it is exact whatever the scheme's filters are.
 */
#include "ops/ops.h"
#include "pyramid/pyramid.h"

/* Each 16-bit band adds up to 0.5 / 32767 of error; an 8-bit picture tolerates 0.5 / 255. */
enum { MOST_16_BIT_BANDS = 120 };

pyr_image *pyramid_plan(const pyr_image *like, const struct pyr_scheme *scheme)
{
    if (!image_ok(like))
        return NULL;
    const struct size size = level_size(scheme, source_size(like), 0);
    if (!job_check_size(like->job, like->name, size.width, size.height))
        return NULL;
    const size_t levels = scheme_levels(scheme, source_size(like));
    pyr_image *plan = image_like(like, PYR_GAUSSIAN, levels);
    if (plan) {
        plan->scheme = *scheme;
        plan->scheme.levels = levels;
        plan->depth = picture_depth(like);
        plan->precise = plan->depth == PYR_DEPTH_FLOAT || has_lobes(scheme);
        plan->overshoots = has_lobes(scheme);
    }
    return plan;
}

static const pyr_image *continue_down(pyr_image *gaussian, size_t have)
{
    for (size_t l = have; l < image_levels(gaussian); l++)
        gaussian->level[l] = step_down(&gaussian->scheme, gaussian->level[l - 1], l - 1);
    return image_done(gaussian);
}

const pyr_image *gaussian_of(const pyr_image *plan, struct rows *rows)
{
    pyr_image *gaussian = plan ? image_like(plan, PYR_GAUSSIAN, image_levels(plan)) : NULL;
    if (!gaussian)
        return NULL;
    const struct size size = level_size(&plan->scheme, source_size(plan), 0);
    gaussian->level[0] = rows_crop(rows, 0, 0, size.width, size.height, PYR_MIRROR);
    return continue_down(gaussian, 1);
}

/* Replaces Gaussian levels by bands, in place. */
static void take_differences(pyr_image *pyramid, size_t first)
{
    struct rows **level = pyramid->level;
    for (size_t l = first; l + 1 < image_levels(pyramid); l++) {
        level[l + 1] = step_round(pyramid, level[l + 1]);
        level[l] = step_up(pyramid, level[l + 1], l, level[l], -1);
    }
}

void rebuild_from(pyr_image *laplacian, size_t level, struct rows *gaussian)
{
    laplacian->level[level] = level ? step_round(laplacian, gaussian) : gaussian;
    continue_down(laplacian, level + 1);
    take_differences(laplacian, level);
}

const pyr_image *bands_of(const pyr_image *gaussian)
{
    pyr_image *bands = image_copy(gaussian, PYR_LAPLACIAN);
    if (!bands)
        return NULL;
    take_differences(bands, 0);
    bands->precise = gaussian->precise || gaussian->depth != PYR_DEPTH_8 ||
                     image_is_linear(gaussian) || has_alpha(image_channels(gaussian)) ||
                     image_levels(bands) > MOST_16_BIT_BANDS;
    return image_done(bands);
}

struct rows *picture_rows(const pyr_image *image)
{
    const pyr_image *picture = pyr_collapse(image, 0);
    if (!picture)
        return NULL;
    const bool clips = picture->overshoots && image_has_white(picture);
    return clips ? rows_clamp(picture->level[0], 1) : picture->level[0];
}

struct rows *mask_rows(const pyr_image *mask)
{
    const pyr_image *picture = pyr_collapse(mask, 0);
    if (!picture)
        return NULL;
    struct rows *weight = rows_mask_weight(encoded_rows(picture, picture->level[0]));
    const bool in_range = !picture->overshoots && image_has_white(picture);
    return in_range ? weight : rows_clamp(weight, 1);
}

const pyr_image *pyr_gaussian(const pyr_image *image, const struct pyr_scheme *request)
{
    struct pyr_scheme scheme;
    if (!image_ok(image) || !scheme_accept(image->job, request, &scheme))
        return NULL;
    return gaussian_of(pyramid_plan(image, &scheme), picture_rows(image));
}

static const pyr_image *with_levels(const pyr_image *gaussian, size_t levels)
{
    struct pyr_scheme scheme = gaussian->scheme;
    scheme.levels = levels;
    pyr_image *result = pyramid_plan(gaussian, &scheme);
    if (!result)
        return NULL;
    const size_t shared = min_size(image_levels(result), image_levels(gaussian));
    for (size_t l = 0; l < shared; l++)
        result->level[l] = gaussian->level[l];
    return continue_down(result, shared);
}

const pyr_image *pyr_laplacian(const pyr_image *image, const struct pyr_scheme *request)
{
    if (!image_ok(image) || image->kind != PYR_GAUSSIAN)
        return bands_of(pyr_gaussian(image, request));
    if (!scheme_agrees(image, request, "the options"))
        return NULL;
    return bands_of(request && request->levels ? with_levels(image, request->levels) : image);
}
