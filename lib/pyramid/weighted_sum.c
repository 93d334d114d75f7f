#include "pyramid/weighted_sum.h"

#include "ops/ops.h"

static struct layer layer_at_level(const struct pyramid_layer *layer, size_t level)
{
    struct layer at = {layer->levels->level[level],
                       layer->weights ? layer->weights->level[level] : NULL, layer->x, layer->y};
    for (size_t l = 0; l < level && (at.x || at.y); l++)
        at.x /= 2, at.y /= 2;
    return at;
}

const pyr_image *sum_pyramid_layers(const pyr_image *canvas, const struct pyramid_layer *layers,
                                    size_t count)
{
    if (!image_ok(canvas))
        return NULL;
    pyr_image *sum = image_like(canvas, layers->levels->kind, image_levels(canvas));
    struct layer *placed = job_alloc(canvas->job, count, sizeof *placed);
    if (!sum || !placed)
        return NULL;
    const enum pyr_border border = canvas->scheme.border == PYR_WRAP_X ? PYR_WRAP_X : PYR_ZERO;
    for (size_t l = 0; l < image_levels(sum); l++) {
        const struct size size = level_size(&canvas->scheme, source_size(canvas), l);
        for (size_t i = 0; i < count; i++)
            placed[i] = layer_at_level(&layers[i], l);
        sum->level[l] = rows_sum_layers(placed, count, size.width, size.height, border);
    }
    return image_done(sum);
}

const pyr_image *combine_levels(binary_kernel *kernel, const pyr_image *a, const pyr_image *b)
{
    pyr_image *result = a && b ? image_copy(a, a->kind) : NULL;
    for (size_t l = 0; result && l < image_levels(result); l++)
        result->level[l] = rows_combine(kernel, a->level[l], b->level[l]);
    return image_done(result);
}

pyr_image *map_levels(struct rows *(*operation)(struct rows *), const pyr_image *pyramid)
{
    pyr_image *result = pyramid ? image_copy(pyramid, pyramid->kind) : NULL;
    for (size_t l = 0; result && l < image_levels(result); l++)
        result->level[l] = operation(result->level[l]);
    return image_ok(result) ? result : NULL;
}

const pyr_image *weight_within_border(const pyr_image *plan)
{
    return plan->scheme.border == PYR_ZERO
               ? gaussian_of(plan, rows_constant(plan->job, plan->width, plan->height, 1, 1))
               : NULL;
}

static struct rows *mean_at(const struct weighted_sums *sums, const pyr_image *sum, size_t level)
{
    return sums->total ? rows_divide(sum->level[level], sums->total->level[level])
                       : sum->level[level];
}

/* decode(encode(coarse) + encode(level) - encode(level - band)) */
static struct rows *add_encoded_band(const pyr_image *plan, struct rows *coarse, struct rows *level,
                                     struct rows *band)
{
    struct rows *step =
        rows_subtract(encoded_rows(plan, level), encoded_rows(plan, rows_subtract(level, band)));
    return linear_rows(plan, rows_add(encoded_rows(plan, coarse), step));
}

/* Where no weight lies there is no mean, so the level stands in for it. */
static struct rows *adjusted(const struct weighted_sums *sums, struct rows *rows, size_t level)
{
    struct rows *mean = mean_at(sums, sums->levels, level);
    if (sums->total)
        mean = rows_mix(rows, mean, rows_above(sums->total->level[level], 0));
    return sums->adjust(sums->bands, rows, mean);
}

struct rows *collapse_sum_to(const struct weighted_sums *sums, size_t level)
{
    /* Colour is enlarged by weight of alpha here too, so that nothing outside darkens the edge. */
    const pyr_image *bands = sums->bands,
                    *outline = sums->alpha ? gaussian_of(bands, sums->alpha) : NULL;
    struct rows *rows = NULL;
    for (size_t l = image_ok(bands) ? image_levels(bands) : 0; l-- > level && image_ok(bands);) {
        struct rows *band = mean_at(sums, bands, l);
        struct rows *light = sums->light ? mean_at(sums, sums->light, l) : NULL;
        if (!rows)
            rows = light ? light : band;
        else if (light)
            rows = add_encoded_band(
                bands, rows_colour(step_up(bands, rows_store(rows), l, NULL, 1)), light, band);
        else if (outline)
            rows = rows_add(band, rows_colour(step_up(bands, rows_store(rows), l, NULL, 1)));
        else
            rows = step_up(bands, rows_store(rows), l, band, 1);
        if (sums->inside && rows != band && l > 0)
            rows = rows_mix(mean_at(sums, sums->levels, l), rows, sums->inside->level[l]);
        if (sums->adjust && l >= sums->first_adjusted && l + 1 < image_levels(bands))
            rows = adjusted(sums, rows, l);
        if (outline)
            rows = rows_join_channels(rows, outline->level[l]);
    }
    return image_ok(bands) ? without_padding(bands, rows, level) : NULL;
}

struct rows *collapse_sum(const struct weighted_sums *sums)
{
    return collapse_sum_to(sums, 0);
}

size_t level_within(const pyr_image *plan, size_t side)
{
    size_t level = 0;
    for (; level < image_levels(plan); level++) {
        const struct size size = level_size(&plan->scheme, source_size(plan), level);
        if (min_size(size.width, size.height) <= side)
            break;
    }
    return level;
}
