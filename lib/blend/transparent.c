/*
 * Blending with alpha. Only the overlap of the layers is blended: elsewhere the one layer that is
 * there shows, untouched. Bands and weights are those of the overlap alone, so nothing outside it
 * tints the blend. Toward its edge the blend uses ever fewer levels, and so leaves no step there
 * that the weights do not ask for.
 */
#include "blend/layers.h"

#include "rows/channels.h"
#include "rows/point.h"

/* The two greatest alphas at each pixel, and the colour that goes with the first. */
struct ranking {
    struct rows *first, *second, *colour;
};

static void rank(struct ranking *r, struct rows *picture)
{
    const struct point_kernels *kernel = point_kernels();
    struct rows *alpha = alpha_of(picture), *colour = colour_of(picture);
    if (!r->first) {
        *r = (struct ranking){alpha, constant_like(alpha, 1, 0), colour};
        return;
    }
    r->colour = winner(colour, alpha, r->colour, r->first);
    r->second = zip(kernel->maximum, r->second, zip(kernel->minimum, r->first, alpha));
    r->first = zip(kernel->maximum, r->first, alpha);
}

static struct rows *cover_of(struct rows *alpha)
{
    return map(point_kernels()->exceeds, alpha, 0);
}

static const pyr_image *add_levels(const pyr_image *sum, const pyr_image *term)
{
    pyr_image *result = image_copy(term, PYR_GAUSSIAN);
    for (size_t l = 0; sum && result && l < image_levels(result); l++)
        result->level[l] = add(sum->level[l], term->level[l]);
    return image_done(result);
}

/* At the overlap's edge, its blurred cover is half of the union's. This goes from 0 there to 1. */
static const pyr_image *depth_inside(const pyr_image *plan, const struct ranking *r)
{
    const struct point_kernels *kernel = point_kernels();
    const pyr_image *any = gaussian_of(plan, cover_of(r->first));
    pyr_image *inside = image_copy(gaussian_of(plan, cover_of(r->second)), PYR_GAUSSIAN);
    for (size_t l = 0; any && inside && l < image_levels(inside); l++) {
        struct rows *twice = map(kernel->scale, divide(inside->level[l], any->level[l]), 2);
        inside->level[l] = map(kernel->saturate, map(kernel->offset, twice, -1), 1);
    }
    return image_done(inside);
}

const pyr_image *blend_transparent(const struct layers *layers)
{
    const pyr_image *plan = layers->plan;
    struct rows **picture = job_alloc(plan->job, layers->count, sizeof(struct rows *));
    struct rows **cover = job_alloc(plan->job, layers->count, sizeof(struct rows *));
    if (!picture || !cover)
        return NULL;
    struct ranking ranking = {0};
    for (size_t i = 0; i < layers->count; i++) {
        picture[i] = layer_rows(layers, i);
        cover[i] = cover_of(alpha_of(picture[i]));
        rank(&ranking, picture[i]);
    }

    struct rows **share = shares_of(layers, cover);
    struct weighed sums = {.alpha = rows_store(ranking.second),
                           .inside = depth_inside(plan, &ranking)};
    for (size_t i = 0; share && i < layers->count; i++) {
        struct rows *alpha = zip(point_kernels()->minimum, alpha_of(picture[i]), sums.alpha);
        const pyr_image *levels = gaussian_of(plan, join_channels(colour_of(picture[i]), alpha));
        const pyr_image *weights = gaussian_of(plan, multiply(share[i], sums.alpha));
        sums.bands = add_weighted(sums.bands, weights, colour_levels(bands_of(levels)));
        sums.levels = add_weighted(sums.levels, weights, colour_levels(levels));
        sums.total = add_levels(sums.total, weights);
    }
    struct rows *change = subtract(colour_of(collapse_sum(&sums)), ranking.colour);
    struct rows *colour = accumulate(ranking.colour, divide(ranking.second, ranking.first), change);
    return picture_like(plan,
                        join_channels(multiply(colour, cover_of(ranking.first)), ranking.first));
}
