#include "blend/layers.h"

#include "ops/channels.h"
#include "ops/point.h"

struct rows **shares_of(const struct layers *layers)
{
    struct rows **share = job_alloc(layers->plan->job, layers->count, sizeof(struct rows *));
    struct rows *total = NULL;
    for (size_t i = 0; share && i < layers->count; i++) {
        share[i] = layers->layer[i].weight;
        if (layers->normalised)
            continue;
        share[i] = rows_map(point_kernels()->offset, share[i], LEAST_WEIGHT);
        total = i ? rows_add(total, share[i]) : share[i];
    }
    for (size_t i = 0; total && i < layers->count; i++)
        share[i] = rows_divide(share[i], rows_store(total));
    return share;
}

struct rows *layer_rows(const struct layers *layers, size_t i)
{
    return rows_with_channels(picture_rows(layers->layer[i].image), layers->channels);
}

/* A layer's own bands if it has them, down to the plan's last level. */
static const pyr_image *layer_bands(const struct layers *layers, size_t i)
{
    const pyr_image *image = layers->layer[i].image;
    if (image->kind != PYR_LAPLACIAN)
        return bands_of(gaussian_of(layers->plan, layer_rows(layers, i)));
    const size_t top = image_levels(layers->plan) - 1;
    pyr_image *bands = image_copy(layers->plan, PYR_LAPLACIAN);
    for (size_t l = 0; bands && l <= top; l++)
        bands->level[l] = rows_with_channels(l < top ? image->level[l] : collapse_to(image, top),
                                             layers->channels);
    return image_done(bands);
}

/*
 * What the blurred shares sum to, or NULL if they are used as they are. A border of zeros takes
 * from every share, and the last layer must not get all that is lost.
 */
static const pyr_image *blurred_total(const struct layers *layers)
{
    if (layers->normalised || layers->plan->scheme.border != PYR_ZERO)
        return NULL;
    return gaussian_of(layers->plan, rows_constant_like(layers->layer->weight, 1, 1));
}

/*
 * As the weights sum to 1, the blend is the last layer plus the weighted differences from it.
 * Differences of pictures are taken before their pyramids, so two pictures need only one:
 * B + collapse(M x Laplacian(A - B)). Where the layers are equal, the result is exact.
 */
const pyr_image *blend_opaque(const struct layers *layers)
{
    const size_t last = layers->count - 1;
    bool has_bands = false;
    for (size_t i = 0; i <= last; i++)
        has_bands = has_bands || layers->layer[i].image->kind == PYR_LAPLACIAN;
    struct rows **share = shares_of(layers);
    const pyr_image *total = blurred_total(layers);
    struct rows *base = has_bands ? NULL : layer_rows(layers, last);
    const pyr_image *base_bands = has_bands ? layer_bands(layers, last) : NULL, *sum = base_bands;

    for (size_t i = 0; share && i < last; i++) {
        const pyr_image *given = layers->layer[i].weights;
        const pyr_image *weights = given ? given : gaussian_of(layers->plan, share[i]);
        if (total)
            weights = zip_levels(point_kernels()->divide, weights, total);
        const pyr_image *bands =
            has_bands ? zip_levels(point_kernels()->subtract, layer_bands(layers, i), base_bands)
                      : colour_bands(layers->plan, rows_subtract(layer_rows(layers, i), base));
        sum = add_weighted(sum, weights, bands);
    }
    if (has_bands)
        return sum;
    return picture_like(layers->plan,
                        last ? rows_add(collapse_sum(&(struct weighted_sums){.bands = sum}), base)
                             : base);
}
