/*
 * In scene light a band that holds the sun is far larger than the sky, so changing it would draw a
 * ring. Two things prevent that, and both measure light by the geometric mean round a pixel, which
 * is the light of the sky and not of the sun. A gain spares the lamps: what passes a multiple of
 * that mean. And detail may take a pixel only to a share of its own light, or of that mean.
 */
#include <math.h>

#include "ops/ops.h"
#include "pyramid/pyramid.h"

#define LAMP_TO_MEAN 2.F
#define LEAST_SHARE_OF_LIGHT 0.7F

static struct rows *mean_light(const pyr_image *bands, struct rows *lit, size_t level)
{
    const enum pyr_border border =
        bands->scheme.border == PYR_ZERO ? PYR_MIRROR : bands->scheme.border;
    const struct point_kernels *kernels = point_kernels();
    const size_t halvings = (size_t)ceil(log2(1 + level_sigma(&bands->scheme, level)));
    /* A pure colour has channels of 0, whose logarithms would outweigh all others. */
    struct rows *grey = rows_offset(rows_scale(rows_luma(lit), 1.F / 64), 1 / BRIGHTEST_LIGHT);
    struct rows *stops = rows_map(kernels->log_2, rows_max(lit, grey), 1);
    stops = lit ? map_expand(map_reduce(stops, halvings, border), size_of(lit), halvings, border)
                : NULL;
    return rows_map(kernels->exp_2, stops, 1);
}

static struct rows *with_alpha_of(struct rows *colour, struct rows *rows)
{
    return rows && has_alpha(rows->channels) ? rows_join_channels(colour, rows_alpha(rows))
                                             : colour;
}

/* The deepest level that some edits change. A replacement changes the residual. */
static size_t deepest_level(const pyr_image *bands, const struct pyr_edit *edits, size_t count)
{
    size_t deepest = 0;
    for (const struct pyr_edit *e = edits; e < edits + count; e++)
        deepest = max_size(deepest, e->action == PYR_REPLACE ? image_levels(bands) - 1 : e->last);
    return deepest;
}

/* A blur, which weakens the finest bands, rightly spreads a lamp. */
static bool can_ring(const struct pyr_edit *edit)
{
    return edit->action == PYR_GAIN && (edit->first || edit->amount < 0 || edit->amount > 1);
}

const pyr_image *bands_of_lamps(const pyr_image *bands, const struct pyr_edit *edits, size_t count)
{
    const size_t deepest = deepest_level(bands, edits, count);
    bool rings = false;
    for (size_t i = 0; i < count; i++)
        rings = rings || can_ring(&edits[i]);
    if (!rings || deepest + 1 >= image_levels(bands))
        return NULL;
    struct rows *picture = rows_store(picture_rows(bands));
    struct rows *lit = rows_clamp(rows_colour(picture), BRIGHTEST_LIGHT);
    struct rows *most = rows_scale(mean_light(bands, lit, deepest + 1), LAMP_TO_MEAN);
    struct rows *lamps = rows_clamp(rows_subtract(lit, most), BRIGHTEST_LIGHT);
    return bands_of(gaussian_of(bands, with_alpha_of(lamps, picture)));
}

void spare_lamps(pyr_image *bands, const pyr_image *lamps, const struct pyr_edit *edit)
{
    for (size_t l = edit->first; edit->action == PYR_GAIN && l <= edit->last; l++) {
        struct rows *back = rows_scale(rows_colour(lamps->level[l]), (float)(1 - edit->amount));
        bands->level[l] =
            with_alpha_of(rows_add(rows_colour(bands->level[l]), back), bands->level[l]);
    }
}

/*
 * Adds what is missing to the finest band. Edits of the residual set the light itself, so after
 * them it is only kept from going negative; unless they take it away, to leave signed detail.
 */
void keep_light(pyr_image *bands, const pyr_image *old, const struct pyr_edit *edits, size_t count)
{
    const size_t top = image_levels(bands) - 1, deepest = deepest_level(bands, edits, count);
    for (const struct pyr_edit *e = edits; e < edits + count; e++)
        if (e->action == PYR_GAIN && e->last == top && e->amount <= 0)
            return;
    struct rows *before = rows_with_channels(rows_colour(rows_store(collapse_to(old, 0))),
                                             colour_channels(image_channels(bands)));
    if (!before)
        return;
    struct rows *lit = rows_clamp(before, BRIGHTEST_LIGHT);
    struct rows *least =
        deepest == top
            ? rows_constant_like(before, 1, 0)
            : rows_scale(rows_min(lit, mean_light(bands, lit, deepest + 1)), LEAST_SHARE_OF_LIGHT);
    struct rows *lack = rows_subtract(rows_min(before, least), rows_colour(collapse_to(bands, 0)));
    struct rows *finest = rows_add(rows_colour(bands->level[0]), rows_clamp(lack, BRIGHTEST_LIGHT));
    bands->level[0] = with_alpha_of(finest, bands->level[0]);
}
