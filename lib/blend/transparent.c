/*
 * Blending with alpha. Only the overlap of the inputs is blended: elsewhere the one input that is
 * there shows, untouched. Bands and weights are those of the overlap alone, so nothing outside it
 * tints the blend. Toward its edge the blend uses fewer and fewer levels, and so leaves no step
 * there unless the weights have one.
 */
#include "blend/blend.h"
#include "ops/ops.h"

/* The two greatest alphas at each pixel, and the colour that goes with the first. */
struct greatest_alphas {
    struct rows *first, *second, *colour;
};

static void add_alpha(struct greatest_alphas *r, struct rows *picture)
{
    struct rows *alpha = rows_alpha(picture), *colour = rows_colour(picture);
    if (!r->first) {
        *r = (struct greatest_alphas){alpha, rows_constant_like(alpha, 1, 0), colour};
        return;
    }
    r->colour = rows_select_by_score(colour, alpha, r->colour, r->first);
    r->second = rows_max(r->second, rows_min(r->first, alpha));
    r->first = rows_max(r->first, alpha);
}

static struct rows *cover_of(struct rows *alpha)
{
    return rows_above(alpha, 0);
}

/* At the overlap's edge, its blurred cover is half of the union's. This goes from 0 there to 1. */
static const pyr_image *inside_overlap(const pyr_image *plan, const struct greatest_alphas *r)
{
    const pyr_image *any = gaussian_of(plan, cover_of(r->first));
    pyr_image *inside = image_copy(gaussian_of(plan, cover_of(r->second)), PYR_GAUSSIAN);
    for (size_t l = 0; any && inside && l < image_levels(inside); l++) {
        struct rows *twice = rows_scale(rows_divide(inside->level[l], any->level[l]), 2);
        inside->level[l] = rows_clamp(rows_offset(twice, -1), 1);
    }
    return image_done(inside);
}

/* Fills in the weighted sums over the overlap, whose alpha is sums->alpha. */
static void sum_overlap(struct weighted_sums *sums, const pyr_image *plan,
                        struct rows *const *picture, struct rows *const *alpha,
                        struct rows *const *weight, size_t count)
{
    struct rows *shares = overlap_shares(sums->alpha, alpha, weight, count);
    struct pyramid_layer *bands = job_alloc(plan->job, count, 3 * sizeof *bands);
    if (!bands)
        return;
    struct pyramid_layer *levels = bands + count, *weights = levels + count;
    for (size_t i = 0; i < count; i++) {
        struct rows *inside = rows_min(alpha[i], sums->alpha);
        const pyr_image *gaussian =
            gaussian_of(plan, rows_join_channels(rows_colour(picture[i]), inside));
        const pyr_image *share = gaussian_of(plan, rows_take_channels(shares, i, 1));
        bands[i] = (struct pyramid_layer){.levels = map_levels(rows_colour, bands_of(gaussian)),
                                          .weights = share};
        levels[i] =
            (struct pyramid_layer){.levels = map_levels(rows_colour, gaussian), .weights = share};
        weights[i] = (struct pyramid_layer){.levels = share};
    }
    sums->bands = sum_in_groups(plan, bands, count);
    sums->levels = sum_in_groups(plan, levels, count);
    sums->total = sum_in_groups(plan, weights, count);
}

const pyr_image *blend_transparent(const struct blend_inputs *inputs)
{
    const pyr_image *plan = inputs->plan;
    const size_t count = inputs->count;
    struct rows **picture = job_alloc(plan->job, count, 3 * sizeof(struct rows *));
    if (!picture)
        return NULL;
    struct rows **alpha = picture + count, **weight = alpha + count;
    struct greatest_alphas greatest = {0};
    for (size_t i = 0; i < count; i++) {
        picture[i] = blend_input_rows(inputs, i);
        add_alpha(&greatest, picture[i]);
        alpha[i] = rows_alpha(picture[i]);
        weight[i] = rows_offset(inputs->input[i].weight, LEAST_WEIGHT);
    }
    struct weighted_sums sums = {.alpha = rows_store(greatest.second),
                                 .inside = inside_overlap(plan, &greatest)};
    sum_overlap(&sums, plan, picture, alpha, weight, count);
    struct rows *change = rows_subtract(rows_colour(collapse_sum(&sums)), greatest.colour);
    struct rows *colour =
        rows_multiply_add(greatest.colour, rows_divide(greatest.second, greatest.first), change);
    return picture_like(
        plan, rows_join_channels(rows_multiply(colour, cover_of(greatest.first)), greatest.first));
}
