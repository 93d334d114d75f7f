#include "ops/ops.h"
#include "pyramid/pyramid.h"

/*
 * Dividing by alpha, the sRGB curve and negative lobes all magnify rounding errors. For those,
 * coarse levels and their enlargements are rounded to this grid. Sums and differences below 8 are
 * then exact in a float, so a collapse rebuilds every coarse level bit for bit.
 */
#define GRID 0x1p-21F

static bool needs_grid(const pyr_image *pyramid, const struct rows *rows)
{
    return has_alpha(rows->channels) || image_is_linear(pyramid) || has_lobes(&pyramid->scheme);
}

struct rows *step_round(const pyr_image *pyramid, struct rows *rows)
{
    return rows && needs_grid(pyramid, rows) ? rows_map(point_kernels()->quantize, rows, GRID)
                                             : rows;
}

/* With negative lobes, alpha can cancel to almost nothing while colour does not. */
static struct rows *straight_alpha(const struct pyr_scheme *scheme, struct rows *rows)
{
    if (rows && has_alpha(rows->channels) && has_lobes(scheme))
        return rows_clamp(rows_unpremultiply(rows), 1);
    return rows_unpremultiply(rows);
}

struct rows *step_down(const struct pyr_scheme *scheme, struct rows *fine, size_t level)
{
    if (!(fine = rows_premultiply(fine)))
        return NULL;
    const struct fine_level from = {scheme, level, size_of(fine)};
    return rows_store(straight_alpha(scheme, method_of(scheme)->down(from, fine)));
}

struct rows *step_up(const pyr_image *pyramid, struct rows *coarse, size_t level, struct rows *base,
                     float sign)
{
    const struct pyr_scheme *scheme = &pyramid->scheme;
    const struct fine_level fine = {scheme, level, level_size(scheme, source_size(pyramid), level)};
    coarse = rows_premultiply(coarse);
    if (!coarse)
        return NULL;
    if (!needs_grid(pyramid, coarse))
        return method_of(scheme)->up(fine, coarse, base, sign);
    struct rows *up = method_of(scheme)->up(fine, coarse, NULL, 1);
    return add_to_base(base, sign, step_round(pyramid, straight_alpha(scheme, up)));
}
