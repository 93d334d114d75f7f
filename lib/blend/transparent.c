/*
 * Blending with alpha. Only the overlap of the layers is blended: elsewhere the one layer that is
 * there shows, untouched. Bands and weights are those of the overlap alone, so nothing outside it
 * tints the blend. Toward its edge the blend uses ever fewer levels, and so leaves no step there
 * that the weights do not ask for.
 */
#include "blend/layers.h"

#include "ops/channels.h"
#include "ops/point.h"

/* The two greatest alphas at each pixel, and the colour that goes with the first. */
struct ranking {
    struct rows *first, *second, *colour;
};

static void rank(struct ranking *r, struct rows *picture)
{
    const struct point_kernels *kernel = point_kernels();
    struct rows *alpha = rows_alpha(picture), *colour = rows_colour(picture);
    if (!r->first) {
        *r = (struct ranking){alpha, rows_constant_like(alpha, 1, 0), colour};
        return;
    }
    r->colour = rows_select_by_score(colour, alpha, r->colour, r->first);
    r->second =
        rows_combine(kernel->maximum, r->second, rows_combine(kernel->minimum, r->first, alpha));
    r->first = rows_combine(kernel->maximum, r->first, alpha);
}

static struct rows *cover_of(struct rows *alpha)
{
    return rows_map(point_kernels()->exceeds, alpha, 0);
}

/*
 * A layer's part of the overlap's alpha. Think of alpha as a depth: each slice of it is shared by
 * the weights of the layers that reach so deep. A faint layer then claims little at any weight.
 */
static float claim_at(const float *const *alpha, const float *const *weight, size_t count, size_t x,
                      float own_weight, float own_depth)
{
    float claim = 0, depth = 0;
    while (depth < own_depth) {
        float total = 0, next = own_depth;
        for (size_t i = 0; i < count; i++) {
            if (alpha[i][x] > depth) {
                total += weight[i][x];
                next = alpha[i][x] < next ? alpha[i][x] : next;
            }
        }
        claim += (next - depth) * (own_weight / total);
        depth = next;
    }
    return claim;
}

static void claim_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows;
    const size_t count = rows->inputs / 2, own = *(const size_t *)rows->state;
    const float **row = cursor->scratch;
    for (size_t i = 0; i < rows->inputs; i++)
        row[i] = cursor_row(cursor->input[i], y);
    const float *const *alpha = row, *const *weight = row + count, *overlap = row[2 * count];
    float *claim = out;
    for (size_t x = 0; x < rows->width; x++)
        claim[x] = claim_at(alpha, weight, count, x, weight[own][x],
                            alpha[own][x] < overlap[x] ? alpha[own][x] : overlap[x]);
}

/* The inputs are every layer's alpha, then every layer's weight, then the overlap's alpha. */
static struct rows *claim_of(size_t layer, const struct link *input, size_t count)
{
    static const struct rows_ops ops = {.row = claim_row};
    const size_t inputs = 2 * count + 1;
    return rows_with_scratch(rows_like(input->from, &ops, 1, input, inputs, &layer, sizeof layer),
                             inputs * sizeof(float *));
}

/* At the overlap's edge, its blurred cover is half of the union's. This goes from 0 there to 1. */
static const pyr_image *depth_inside(const pyr_image *plan, const struct ranking *r)
{
    const struct point_kernels *kernel = point_kernels();
    const pyr_image *any = gaussian_of(plan, cover_of(r->first));
    pyr_image *inside = image_copy(gaussian_of(plan, cover_of(r->second)), PYR_GAUSSIAN);
    for (size_t l = 0; any && inside && l < image_levels(inside); l++) {
        struct rows *twice =
            rows_map(kernel->scale, rows_divide(inside->level[l], any->level[l]), 2);
        inside->level[l] = rows_map(kernel->saturate, rows_map(kernel->offset, twice, -1), 1);
    }
    return image_done(inside);
}

const pyr_image *blend_transparent(const struct layers *layers)
{
    const pyr_image *plan = layers->plan;
    const size_t count = layers->count;
    struct rows **picture = job_alloc(plan->job, count, sizeof(struct rows *));
    struct link *input = job_alloc(plan->job, 2 * count + 1, sizeof *input);
    if (!picture || !input)
        return NULL;
    struct ranking ranking = {0};
    for (size_t i = 0; i < count; i++) {
        picture[i] = layer_rows(layers, i);
        rank(&ranking, picture[i]);
        input[i].from = rows_alpha(picture[i]);
        input[count + i].from =
            rows_map(point_kernels()->offset, layers->layer[i].weight, LEAST_WEIGHT);
    }
    for (size_t i = 0; count > 2 && i < 2 * count; i++) /* every claim reads them all */
        rows_store(input[i].from);

    struct weighted_sums sums = {.alpha = rows_store(ranking.second),
                                 .inside = depth_inside(plan, &ranking)};
    input[2 * count].from = sums.alpha;
    for (size_t i = 0; i < count; i++) {
        struct rows *alpha = rows_combine(point_kernels()->minimum, input[i].from, sums.alpha);
        const pyr_image *levels =
            gaussian_of(plan, rows_join_channels(rows_colour(picture[i]), alpha));
        const pyr_image *weights = gaussian_of(plan, claim_of(i, input, count));
        sums.bands = add_weighted(sums.bands, weights, colour_levels(bands_of(levels)));
        sums.levels = add_weighted(sums.levels, weights, colour_levels(levels));
        sums.total = i ? zip_levels(point_kernels()->add, sums.total, weights) : weights;
    }
    struct rows *change = rows_subtract(rows_colour(collapse_sum(&sums)), ranking.colour);
    struct rows *colour =
        rows_multiply_add(ranking.colour, rows_divide(ranking.second, ranking.first), change);
    return picture_like(
        plan, rows_join_channels(rows_multiply(colour, cover_of(ranking.first)), ranking.first));
}
