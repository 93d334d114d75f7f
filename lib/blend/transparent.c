/*
 * Blending with alpha. Each layer's bands are of its visible colour, and the blend shows only where
 * layers overlap: elsewhere the one layer that is there shows, untouched. So that this leaves no
 * step, each band of a layer fades out before it reaches that layer's edge.
 */
#include "blend/layers.h"

#include "rows/channels.h"
#include "rows/point.h"

/* What a layer keeps at its very edge: it still counts where no other has any weight. */
#define EDGE_WEIGHT 1e-3F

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

/* At a layer's edge its blurred cover is half of the union's; it has its full weight well inside.
 */
static const pyr_image *faded_weights(const pyr_image *share, const pyr_image *cover,
                                      const pyr_image *any)
{
    const struct point_kernels *kernel = point_kernels();
    pyr_image *weights = cover && any ? image_copy(share, PYR_GAUSSIAN) : NULL;
    for (size_t l = 0; weights && l < image_levels(weights); l++) {
        struct rows *ratio = divide(cover->level[l], any->level[l]);
        struct rows *inside = map(kernel->saturate, map(kernel->offset, ratio, -0.5F), 0.5F);
        weights->level[l] = multiply(map(kernel->offset, inside, EDGE_WEIGHT),
                                     map(kernel->saturate, share->level[l], 1));
    }
    return image_done(weights);
}

static const pyr_image *add_levels(const pyr_image *sum, const pyr_image *term)
{
    pyr_image *result = image_copy(term, PYR_GAUSSIAN);
    for (size_t l = 0; sum && result && l < image_levels(result); l++)
        result->level[l] = add(sum->level[l], term->level[l]);
    return image_done(result);
}

static struct rows *cover_of(struct rows *alpha)
{
    return map(point_kernels()->exceeds, alpha, 0);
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
        picture[i] = with_channels(picture_rows(layers->layer[i].image), layers->channels);
        cover[i] = cover_of(alpha_of(picture[i]));
        rank(&ranking, picture[i]);
    }
    struct rows **share = shares_of(layers, cover);
    const pyr_image *any = spread_weight(layers, cover_of(ranking.first)), *sum = NULL,
                    *total = NULL;
    for (size_t i = 0; share && i < layers->count; i++) {
        const pyr_image *weights =
            faded_weights(spread_weight(layers, share[i]), spread_weight(layers, cover[i]), any);
        sum = add_weighted(sum, weights, colour_bands(plan, picture[i]));
        total = add_levels(total, weights);
    }
    struct rows *blend = colour_of(collapse_sum(sum, total, ranking.first));
    struct rows *overlap = divide(ranking.second, ranking.first);
    struct rows *colour = accumulate(ranking.colour, overlap, subtract(blend, ranking.colour));
    return picture_like(plan,
                        join_channels(multiply(colour, cover_of(ranking.first)), ranking.first));
}
