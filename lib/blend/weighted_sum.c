#include "blend/weighted_sum.h"

#include "ops/channels.h"
#include "ops/point.h"

const pyr_image *add_weighted(const pyr_image *sum, const pyr_image *weights,
                              const pyr_image *bands)
{
    pyr_image *result = weights ? image_copy(bands, PYR_LAPLACIAN) : NULL;
    for (size_t l = 0; result && l < image_levels(result); l++)
        result->level[l] =
            rows_multiply_add(sum ? sum->level[l] : NULL, weights->level[l], bands->level[l]);
    return image_done(result);
}

const pyr_image *zip_levels(binary_kernel *kernel, const pyr_image *a, const pyr_image *b)
{
    pyr_image *result = a && b ? image_copy(a, a->kind) : NULL;
    for (size_t l = 0; result && l < image_levels(result); l++)
        result->level[l] = rows_combine(kernel, a->level[l], b->level[l]);
    return image_done(result);
}

const pyr_image *colour_levels(const pyr_image *pyramid)
{
    pyr_image *colour = pyramid ? image_copy(pyramid, pyramid->kind) : NULL;
    for (size_t l = 0; colour && l < image_levels(colour); l++)
        colour->level[l] = rows_colour(colour->level[l]);
    return image_done(colour);
}

const pyr_image *colour_bands(const pyr_image *plan, struct rows *rows)
{
    return colour_levels(bands_of(gaussian_of(plan, rows)));
}

static struct rows *mean_at(const struct weighted_sums *sums, const pyr_image *sum, size_t level)
{
    return sums->total ? rows_divide(sum->level[level], sums->total->level[level])
                       : sum->level[level];
}

struct rows *collapse_sum(const struct weighted_sums *sums)
{
    /* Colour is enlarged by weight of alpha here too, so that nothing outside darkens the edge. */
    const pyr_image *bands = sums->bands,
                    *outline = sums->alpha ? gaussian_of(bands, sums->alpha) : NULL;
    struct rows *rows = NULL;
    for (size_t l = image_ok(bands) ? image_levels(bands) : 0; l-- && image_ok(bands);) {
        struct rows *band = mean_at(sums, bands, l);
        if (!rows)
            rows = band;
        else if (outline)
            rows = rows_add(band, rows_colour(step_up(bands, rows_store(rows), l, NULL, 1)));
        else
            rows = step_up(bands, rows_store(rows), l, band, 1);
        if (sums->inside && rows != band && l > 0)
            rows = rows_mix(mean_at(sums, sums->levels, l), rows, sums->inside->level[l]);
        if (outline)
            rows = rows_join_channels(rows, outline->level[l]);
    }
    return image_ok(bands) ? without_padding(bands, rows, 0) : NULL;
}
