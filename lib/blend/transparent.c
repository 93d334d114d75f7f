/*
 * Blending with alpha. Only the overlap of the inputs is blended: elsewhere the one input that is
 * there shows, untouched. Bands and weights are those of the overlap alone, so nothing outside it
 * tints the blend. Toward its edge the blend uses fewer and fewer levels, and so leaves no step
 * there unless the weights have one.
 */
#include <stdlib.h>
#include <string.h>

#include "blend/blend.h"
#include "core/order.h"
#include "kernel/maths.h"
#include "ops/ops.h"

/*
 * The range from 0 to the overlap's alpha is cut into slices at the alphas of the inputs. Each
 * slice is shared, in proportion to their weights, among the inputs whose alpha covers it. So a
 * faint input gets little at any weight, and the shares add up to the overlap's alpha.
 *
 * Most pixels have one slice, and the first few are found by scanning the inputs. If more remain,
 * the inputs are sorted by alpha and one pass shares out the rest, so that a pixel with n inputs
 * never costs more than n log n.
 */

enum { SCANNED_SLICES = 8 };

/* At one pixel, an input whose alpha is above the slices that have been shared out. */
struct slice_input {
    float alpha, weight;
    float *share;
    double remaining_weight; /* once sorted: its own weight plus those of all after it */
};

struct pixel_slices {
    struct slice_input *input;
    size_t count;
    float start, overlap;
};

/* Shares out the next slice, and drops the inputs that end with it. */
static void share_slice(struct pixel_slices *p)
{
    float total = 0, end = p->overlap;
    for (size_t i = 0; i < p->count; i++) {
        total += p->input[i].weight;
        end = smaller(p->input[i].alpha, end);
    }
    size_t left = 0;
    for (size_t i = 0; i < p->count; i++) {
        const struct slice_input c = p->input[i];
        *c.share += (end - p->start) * (c.weight / total);
        if (c.alpha > end)
            p->input[left++] = c;
    }
    p->count = left;
    p->start = end;
}

static int by_alpha(const void *first, const void *second)
{
    const struct slice_input *a = first, *b = second;
    return a->alpha != b->alpha ? compare_numbers(a->alpha, b->alpha)
                                : compare_numbers((double)(a->share - b->share), 0);
}

/* A share is the input's weight times the sum, over its slices, of thickness / total weight. */
static void share_remaining_slices(const struct pixel_slices *p)
{
    qsort(p->input, p->count, sizeof *p->input, by_alpha);
    double total = 0, per_weight = 0, start = p->start;
    for (size_t i = p->count; i--;)
        p->input[i].remaining_weight = total += (double)p->input[i].weight;
    for (const struct slice_input *c = p->input; c < p->input + p->count; c++) {
        const double end = smaller(c->alpha, p->overlap);
        per_weight += (end - start) / c->remaining_weight;
        start = end;
        *c->share += (float)(per_weight * (double)c->weight);
    }
}

/* The inputs are every alpha, then every weight, then the overlap. */
static void shares_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows;
    const size_t count = rows->channels;
    const float **row = cursor->scratch;
    for (size_t i = 0; i < rows->inputs; i++)
        row[i] = cursor_row(cursor->input[i], y);
    const float *const *alpha = row, *const *weight = row + count, *overlap = row[2 * count];
    float *share = memset(out, 0, rows->row_bytes);
    for (size_t x = 0; x < rows->width; x++) {
        struct pixel_slices p = {.input = (void *)(row + rows->inputs), .overlap = overlap[x]};
        for (size_t i = 0; p.overlap > 0 && i < count; i++)
            if (alpha[i][x] > 0)
                p.input[p.count++] = (struct slice_input){alpha[i][x], weight[i][x],
                                                          share + i * rows->stride + x, 0};
        for (size_t slice = 0; slice < SCANNED_SLICES && p.count && p.start < p.overlap; slice++)
            share_slice(&p);
        if (p.count && p.start < p.overlap)
            share_remaining_slices(&p);
    }
}

/*
 * Shares the alpha of an overlap out among `count` inputs, by their alphas and their weights, which
 * are above 0. Channel i of the result is the share of input i.
 */
static struct rows *overlap_shares(struct rows *overlap, struct rows *const *alpha,
                                   struct rows *const *weight, size_t count)
{
    static const struct rows_ops ops = {.row = shares_row};
    const size_t inputs = 2 * count + 1;
    struct link *link = overlap ? job_alloc(overlap->job, inputs, sizeof *link) : NULL;
    if (!link)
        return NULL;
    for (size_t i = 0; i < count; i++) {
        link[i].from = alpha[i];
        link[count + i].from = weight[i];
    }
    link[2 * count].from = overlap;
    return rows_store(
        rows_with_scratch(rows_like(overlap, &ops, count, link, inputs, NULL, 0),
                          inputs * sizeof(float *) + count * sizeof(struct slice_input)));
}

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

/* Each input's rows, alpha and weight, and the greatest of the alphas. */
struct parts {
    struct rows **picture, **alpha, **weight;
    struct greatest_alphas greatest;
};

static bool take_apart(const struct blend_inputs *inputs, struct parts *p)
{
    const size_t count = inputs->count;
    struct rows **rows = job_alloc(inputs->plan->job, count, 3 * sizeof(struct rows *));
    if (!rows)
        return false;
    *p = (struct parts){.picture = rows, .alpha = rows + count, .weight = rows + 2 * count};
    for (size_t i = 0; i < count; i++) {
        p->picture[i] = blend_input_rows(inputs, i);
        add_alpha(&p->greatest, p->picture[i]);
        p->alpha[i] = rows_alpha(p->picture[i]);
        p->weight[i] = rows_offset(inputs->input[i].weight, LEAST_WEIGHT);
    }
    return true;
}

/* An input gets its share of the overlap, and all the alpha that it has above the overlap's. */
struct rows **transparent_shares(const struct blend_inputs *inputs, struct rows **alpha)
{
    struct parts p;
    struct rows **share = job_alloc(inputs->plan->job, inputs->count, sizeof(struct rows *));
    if (!share || !take_apart(inputs, &p))
        return NULL;
    struct rows *overlap = rows_store(p.greatest.second);
    struct rows *shares = overlap_shares(overlap, p.alpha, p.weight, inputs->count);
    *alpha = rows_store(p.greatest.first);
    for (size_t i = 0; i < inputs->count; i++) {
        struct rows *alone = rows_clamp(rows_subtract(p.alpha[i], overlap), 1);
        share[i] = rows_divide(rows_add(rows_take_channels(shares, i, 1), alone), *alpha);
    }
    return share;
}

const pyr_image *blend_transparent(const struct blend_inputs *inputs)
{
    const pyr_image *plan = inputs->plan;
    struct parts p;
    if (!take_apart(inputs, &p))
        return NULL;
    const struct greatest_alphas greatest = p.greatest;
    struct weighted_sums sums = {.alpha = rows_store(greatest.second),
                                 .inside = inside_overlap(plan, &greatest)};
    sum_overlap(&sums, plan, p.picture, p.alpha, p.weight, inputs->count);
    struct rows *change = rows_subtract(rows_colour(collapse_sum(&sums)), greatest.colour);
    struct rows *colour =
        rows_multiply_add(greatest.colour, rows_divide(greatest.second, greatest.first), change);
    return picture_like(
        plan, rows_join_channels(rows_multiply(colour, cover_of(greatest.first)), greatest.first));
}
