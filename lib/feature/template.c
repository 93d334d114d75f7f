/*
 * Template matching: finding a patch in a picture by normalised cross-correlation of their luma,
 * which ignores brightness and contrast. The patch may be shifted by whole pixels, but not turned
 * or scaled. A position is that of its top-left corner.
 *
 * The search runs coarse to fine. The level where the patch has become small is searched
 * exhaustively (correlate.c), and the best candidates are followed down the pyramid by hill
 * climbing. That misses texture which the pyramid smooths away, so level 0 is searched exhaustively
 * too, for the patch's most textured window. The whole patch's score at full size decides.
 */
#include "core/owner.h"
#include "feature/correlate.h"
#include "feature/scale_space.h"
#include "graph/scheduler.h"
#include "kernel/correlation.h"
#include "ops/burt.h"
#include "pyramid/image.h"

#define NEAR_TIE 0.99 /* of the best score: a position that fits about as well */

enum { MOST_STEPS = 4 };       /* uphill, within a level */
enum { WORK_LIMIT = 1 << 23 }; /* positions followed in a level, times the patch's pixels there */
enum { THINNEST_PATCH = 12 };  /* that is still reduced */

struct template_level {
    struct rows *picture, *patch;
    struct moments own; /* of the patch with itself */
};

static double pixels_of(const struct rows *rows)
{
    return (double)(rows->width * rows->height);
}

static struct moments moments_at(const struct rows *picture, const struct rows *patch, size_t x,
                                 size_t y)
{
    struct moments sums = {0};
    for (size_t row = 0; row < patch->height; row++)
        correlation_kernels()->moments(&sums, kept_plane(picture, y + row, 0) + x,
                                       rows_kept_row(patch, row), patch->width);
    return sums;
}

/* Pearson's correlation; 0 where either is flat. */
static struct scored_position score_at(const struct template_level *level, size_t x, size_t y)
{
    const struct moments f = moments_at(level->picture, level->patch, x, y), t = level->own;
    const double n = pixels_of(level->patch);
    const double ff = f.aa - f.a * f.a / n, tt = t.aa - t.a * t.a / n, ft = f.ab - f.a * t.a / n;
    const bool flat = ff <= FLAT_VARIANCE * f.aa || tt <= FLAT_VARIANCE * t.aa;
    return (struct scored_position){x, y, flat ? 0 : fmin(fmax(ft / sqrt(ff * tt), -1), 1)};
}

/* Noble's corner measure, det / trace of the structure tensor, plus trace / 1000 for edges. */
static double corner_strength(const struct rows *patch, struct rectangle window)
{
    float xx = 0, xy = 0, yy = 0;
    for (size_t y = 0; y < window.height; y++) {
        const size_t at = (size_t)window.y + y;
        const float *row = kept_plane(patch, at, 0) + window.x;
        const float *above = kept_plane(patch, at - (y > 0), 0) + window.x;
        for (size_t x = 0; x < window.width; x++) {
            const float dx = row[x] - row[x - (x > 0)], dy = row[x] - above[x];
            xx += dx * dx;
            xy += dx * dy;
            yy += dy * dy;
        }
    }
    const double trace = (double)xx + yy;
    return trace > 0 ? ((double)xx * yy - (double)xy * xy) / trace + trace / 1000 : 0;
}

/* The windows that are tried overlap, so that no edge falls between them. */
static struct rectangle most_textured_window(const struct rows *patch)
{
    const size_t width = min_size(patch->width, LARGEST_WINDOW),
                 height = min_size(patch->height, LARGEST_WINDOW);
    const size_t right = patch->width - width, bottom = patch->height - height,
                 step = LARGEST_WINDOW - 1;
    struct rectangle best = {0, 0, width, height};
    double most = 0;
    for (size_t y = 0; y < bottom + step; y += step) {
        for (size_t x = 0; x < right + step; x += step) {
            const struct rectangle window = {(ptrdiff_t)min_size(x, right),
                                             (ptrdiff_t)min_size(y, bottom), width, height};
            const double strength = corner_strength(patch, window);
            if (strength > most) {
                most = strength;
                best = window;
            }
        }
    }
    return best;
}

static bool adjacent(size_t a, size_t b)
{
    return a <= b + 1 && b <= a + 1;
}

/* Moves to the best of the 8 neighbours until none is better. */
static struct scored_position hill_climb(const struct template_level *level, size_t start_x,
                                         size_t start_y)
{
    const size_t right = level->picture->width - level->patch->width;
    const size_t bottom = level->picture->height - level->patch->height;
    struct scored_position best = {min_size(start_x, right), min_size(start_y, bottom), -INFINITY},
                           last = best;
    for (size_t step = 0; step < MOST_STEPS; step++) {
        const struct scored_position centre = best;
        for (size_t y = centre.y - (centre.y > 0); y <= min_size(centre.y + 1, bottom); y++) {
            for (size_t x = centre.x - (centre.x > 0); x <= min_size(centre.x + 1, right); x++) {
                if (step && adjacent(x, last.x) && adjacent(y, last.y))
                    continue; /* tried already */
                const struct scored_position next = score_at(level, x, y);
                best = next.score > best.score ? next : best;
            }
        }
        last = centre;
    }
    return best;
}

struct rescoring {
    const struct template_level *level;
    struct scored_position *positions;
    bool climbs; /* the positions come from the level above */
};

static void score_each(void *context, struct span span)
{
    const struct rescoring *r = context;
    for (struct scored_position *p = r->positions + span.first; p < r->positions + span.end; p++)
        *p = r->climbs ? hill_climb(r->level, 2 * p->x, 2 * p->y) : score_at(r->level, p->x, p->y);
}

/* Scores as many of the best candidates as WORK_LIMIT allows, and ranks them again. */
static void rescore(struct best_positions *list, const struct template_level *level, bool climbs)
{
    struct best_positions old = *list;
    old.count =
        min_size(old.count, ceil_div(WORK_LIMIT, level->patch->width * level->patch->height));
    graph_run_spans(level->picture->job, old.count, 1, score_each,
                    &(struct rescoring){level, old.entry, climbs});
    list->count = 0;
    for (size_t i = 0; i < old.count; i++)
        best_positions_add(list, old.entry[i]);
}

/* Searches level `top` for a window of the patch, and adds the best position at level 0. */
static void search_from(const struct template_level *levels, size_t top, struct rectangle window,
                        struct best_positions *results)
{
    struct best_positions list = {.count = 0};
    correlate_window(levels[top].picture, levels[top].patch, window, &list);
    if (!top)
        rescore(&list, &levels[0], false);
    for (size_t l = top; l--;)
        rescore(&list, &levels[l], true);
    if (list.count)
        best_positions_add(results, list.entry[0]);
}

/* The patch, less the picture at a position with its brightness and contrast fitted. */
static struct rows *residual_at(const struct template_level *level, struct scored_position at)
{
    struct rows *patch = level->patch;
    const struct moments f = moments_at(level->picture, patch, at.x, at.y), t = level->own;
    const double n = pixels_of(patch);
    const double gain = (f.ab - f.a * t.a / n) / fmax(f.aa - f.a * f.a / n, FLAT_VARIANCE);
    struct rows *under = rows_crop(level->picture, (ptrdiff_t)at.x, (ptrdiff_t)at.y, patch->width,
                                   patch->height, PYR_ZERO);
    return rows_offset(rows_subtract(patch, rows_scale(under, (float)gain)),
                       (float)((gain * f.a - t.a) / n));
}

/*
 * Searches level 0. In a repeating pattern, the most textured window fits more positions than are
 * kept. The product of the patch's residuals at two of them then shows what is unique to the patch,
 * and the window around that is searched for too.
 */
static bool search_finest(const struct template_level *level, struct best_positions *results)
{
    if (!correlate_window(level->picture, level->patch, most_textured_window(level->patch),
                          results))
        return false;
    const struct scored_position *best = results->entry;
    const bool repeats = results->count == KEPT_POSITIONS &&
                         best[KEPT_POSITIONS - 1].score > NEAR_TIE * best[0].score;
    rescore(results, level, false);
    if (repeats && results->count > 1 &&
        max_size(level->patch->width, level->patch->height) > LARGEST_WINDOW) {
        struct rows *unique =
            rows_multiply(residual_at(level, best[0]), residual_at(level, best[1]));
        if (map_keep(unique))
            search_from(level, 0, most_textured_window(unique), results);
    }
    return true;
}

static bool worth_reducing(const struct rows *patch)
{
    return max_size(patch->width, patch->height) > LARGEST_WINDOW &&
           min_size(patch->width, patch->height) >= THINNEST_PATCH;
}

/* Keeps both pyramids, built with the kernel that aliases least. Returns the top level's number. */
static size_t build_levels(pyr_job *job, struct template_level *levels)
{
    size_t top = 0;
    for (; job_ok(job) && worth_reducing(levels[top].patch); top++)
        levels[top + 1] = (struct template_level){
            .picture = rows_reduce(levels[top].picture, BINOMIAL_CENTER_WEIGHT, PYR_MIRROR),
            .patch = rows_reduce(levels[top].patch, BINOMIAL_CENTER_WEIGHT, PYR_MIRROR)};
    struct rows *all[2 * MOST_OCTAVES];
    for (size_t l = 0; l <= top; l++) {
        all[2 * l] = levels[l].picture;
        all[2 * l + 1] = levels[l].patch;
    }
    graph_run_and_keep(job, all, 2 * (top + 1));
    for (size_t l = 0; l <= top && job_ok(job); l++)
        levels[l].own = moments_at(levels[l].patch, levels[l].patch, 0, 0);
    return top;
}

bool pyr_locate(const pyr_image *patch, const pyr_image *image, double place[3])
{
    if (!check_same_job(patch, image) || !owner_check_pointer(image->job, place, "the place"))
        return false;
    struct template_level levels[MOST_OCTAVES] = {
        {.picture = scale_space_luma(image), .patch = scale_space_luma(patch)}};
    const struct rows *small = levels[0].patch, *large = levels[0].picture;
    if (!small || !large)
        return false;
    pyr_job *job = image->job;
    if (small->width > large->width || small->height > large->height)
        return job_fail(
            job, patch->name,
            "is %zux%zu, and does not fit in %s, which is %zux%zu; the patch comes first",
            small->width, small->height, image->name ? image->name : "the picture", large->width,
            large->height);
    const size_t top = build_levels(job, levels);
    struct best_positions results = {.count = 0};
    if (!job_ok(job) || !search_finest(levels, &results))
        return job_fail(job, patch->name,
                        "is flat, so every place suits it alike; take a patch with some detail");
    if (top && job_ok(job))
        search_from(levels, top, most_textured_window(levels[top].patch), &results);
    if (!results.count)
        return job_fail(job, image->name, "is flat, so the patch is nowhere in it");
    place[0] = (double)results.entry[0].x;
    place[1] = (double)results.entry[0].y;
    place[2] = results.entry[0].score;
    return job_ok(job);
}
