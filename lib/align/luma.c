/*
 * A JPEG is shrunk while it is decoded, and anything else by REDUCE. The first level is smoothed if
 * REDUCE has not done so, since aliasing would bias a displacement toward whole pixels. Alpha is
 * reduced beside the luma that it multiplies, so the outline of a transparent part leaves no edge.
 */
#include "align/luma.h"

#include <math.h>

#include "frames/frames.h"
#include "graph/scheduler.h"
#include "ops/burt.h"

#define SMOOTHING 0.7 /* sigma */

enum { NARROWEST_SIDE = 12 };

/* Errors are a few hundredths of a sample, so large pictures are reduced less. */
enum { USUAL_AREA = 1000000, LARGEST_AREA = 2600000, USUAL_REDUCTION = 4 };

size_t alignment_area(struct size size)
{
    const size_t reduced =
        ceil_div(size.width, USUAL_REDUCTION) * ceil_div(size.height, USUAL_REDUCTION);
    return min_size(max_size(reduced, USUAL_AREA), LARGEST_AREA);
}

static void visible_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows;
    const float *luma = cursor_row(cursor->input[0], y), *alpha = luma + rows->stride;
    float *out = row;
    for (size_t x = 0; x < rows->width; x++)
        out[x] = alpha[x] >= VISIBLE_ALPHA ? luma[x] / alpha[x] : NAN;
}

static struct rows *visible_luma(struct rows *in)
{
    static const struct rows_ops ops = {.row = visible_row};
    return in && in->channels == 2 ? rows_from(in, &ops, 1, NULL, 0) : in;
}

static bool can_reduce(const struct rows *rows, size_t area, size_t side)
{
    return rows && can_halve(size_of(rows), area, side);
}

/* Adds the levels, given the luma and the place of its samples. */
static void add_levels(struct luma *luma, struct reduced at, size_t area)
{
    bool is_smooth = false;
    luma->centre = centre_of(luma->width, luma->height);
    at.rows = rows_premultiply(at.rows);
    for (; can_reduce(at.rows, area, SMALLEST_ALIGNED_SIDE);
         at.sampling.step *= 2, is_smooth = true)
        at.rows = rows_store(rows_reduce(at.rows, BINOMIAL_CENTER_WEIGHT, PYR_MIRROR));
    if (!is_smooth)
        at.rows = rows_gaussian_blur(at.rows, SMOOTHING, PYR_MIRROR);
    while (at.rows && luma->levels < MOST_LUMA_LEVELS) {
        luma->recipe[luma->levels] = at;
        luma->recipe[luma->levels++].rows = visible_luma(rows_store(at.rows));
        at.rows = can_reduce(at.rows, COARSEST_LUMA_AREA, NARROWEST_SIDE)
                      ? rows_reduce(at.rows, BINOMIAL_CENTER_WEIGHT, PYR_MIRROR)
                      : NULL;
        at.sampling.step *= 2;
    }
    if (!job_ok(luma->job))
        luma->levels = 0;
}

static struct rows *luma_and_alpha(struct rows *rows)
{
    return rows ? rows_with_channels(rows, 1 + (size_t)has_alpha(rows->channels)) : NULL;
}

struct luma luma_of_frame(const pyr_frames *frames, size_t index, size_t area)
{
    struct luma luma = {.job = frames->job, .scope = scope_begin(frames->job)};
    const pyr_image *picture = pyr_frame(frames, index);
    if (picture) {
        luma.width = picture->width;
        luma.height = picture->height;
        const size_t divisor = divisor_for(source_size(picture), area, SMALLEST_ALIGNED_SIDE);
        struct reduced first = picture_reduced(picture, divisor, REDUCE_AT_SOURCE);
        first.rows = luma_and_alpha(encoded_rows(picture, first.rows));
        add_levels(&luma, first, area);
    }
    scope_leave(luma.scope);
    return luma;
}

static bool view_levels(struct luma *luma)
{
    struct scope *current = scope_visit(luma->scope);
    for (size_t l = 0; l < luma->levels; l++)
        luma->level[l] = small_picture_view(luma->recipe[l].rows, luma->recipe[l].sampling);
    scope_visit(current);
    return job_ok(luma->job);
}

bool luma_compute(struct luma *const *lumas, size_t count)
{
    struct rows *targets[MOST_LUMAS_AT_ONCE * MOST_LUMA_LEVELS];
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        if (!lumas[i]->levels)
            return false;
        for (size_t l = 0; l < lumas[i]->levels; l++)
            targets[total++] = lumas[i]->recipe[l].rows;
    }
    struct scope *decoders = count ? scope_begin(lumas[0]->job) : NULL;
    bool ok = !count || graph_run_and_keep(lumas[0]->job, targets, total);
    scope_end(decoders);
    for (size_t i = 0; i < count; i++)
        ok = ok && view_levels(lumas[i]);
    return ok;
}

void luma_discard(struct luma *luma)
{
    scope_end(luma->scope);
    *luma = (struct luma){0};
}
