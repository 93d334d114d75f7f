/*
 * The gradient of each level, from its partial derivatives gx and gy (ops/blur.c): the magnitude
 * hypot(gx, gy), the angle atan2(gy, gx), or the derivative in a direction d, which is
 * cos(d) gx + sin(d) gy. Angles run from +x toward +y, and lengths are in the level's own pixels.
 */
#include <math.h>

#include "ops/ops.h"
#include "pyramid/pyramid.h"

/* Along an axis the result is exact, and only one partial derivative is computed. */
static struct rows *directional_derivative(struct slopes slopes, double degrees)
{
    const double radians = fmod(degrees, 360) * (PI / 180);
    struct rows *x = rows_scale(slopes.x, (float)cos(radians));
    struct rows *y = rows_scale(slopes.y, (float)sin(radians));
    return fmod(degrees, 180) == 0 ? x : fmod(degrees, 90) == 0 ? y : rows_add(x, y);
}

const pyr_image *pyr_gradient(const pyr_image *image, enum pyr_kind kind,
                              const struct pyr_gradient *options)
{
    const struct pyr_gradient o = options ? *options : (struct pyr_gradient){0};
    if (image_ok(image) && (!is_gradient(kind) || !isfinite(o.direction)))
        job_misuse(image->job, NULL, "no such kind or direction of gradient");
    if (image_ok(image) && image->kind == PYR_PICTURE)
        image = pyr_collapse(image, 0);
    image = visible_bands(image);
    pyr_image *result = image_copy(image, kind);
    if (!result)
        return NULL;
    const size_t levels = image_levels(image);
    if (kind == PYR_ANGLE)
        result->strength = job_alloc(image->job, levels, sizeof(struct rows *));
    for (size_t l = 0; l < levels; l++) {
        const struct slopes slopes = slopes_of(image->level[l], o.sigma, o.per_channel);
        struct rows *magnitude = rows_combine(point_kernels()->hypot, slopes.x, slopes.y);
        result->level[l] = kind == PYR_MAGNITUDE ? magnitude
                           : kind == PYR_DERIVATIVE
                               ? directional_derivative(slopes, o.direction)
                               : rows_combine(point_kernels()->angle, slopes.x, slopes.y);
        if (result->strength)
            result->strength[l] = magnitude;
    }
    /* Samples in 0..1 have slopes within 0.5, and a gradient within 0.71. */
    result->precise = kind == PYR_ANGLE || image->precise || image->overshoots ||
                      image_is_linear(image) || image->depth != PYR_DEPTH_8 ||
                      level_is_signed(image, 0);
    result->pixels_changed = true;
    result->metadata.colour.light = LIGHT_UNSTATED;
    number_format_set(&result->metadata.colour, NUMBER_USUAL);
    if (!o.per_channel || kind == PYR_ANGLE)
        colour_space_untag(&result->metadata.colour);
    return image_done(result);
}
