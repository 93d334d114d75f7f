/*
 * Finding a patch by normalised correlation, coarse to fine. The level where the patch has become
 * small is scanned whole, and the best places are followed down the pyramid. That cannot see
 * texture which the pyramid smooths away; so level 0 is scanned too, for the patch's busiest part.
 * The whole patch at full size decides.
 */
#include <math.h>

#include "feature/scale_space.h"
#include "feature/scan.h"
#include "graph/scheduler.h"
#include "kernel/correlation.h"
#include "ops/burt.h"
#include "ops/crop.h"
#include "ops/point.h"
#include "pyramid/image.h"

#define REPEAT 0.99    /* of the best score: a place that fits about as well */
#define BINOMIAL 0.375 /* the centre weight that aliases least */

enum { MOST_STEPS = 4 };      /* uphill, within a level */
enum { EFFORT = 1 << 23 };    /* places followed in a level, times the patch's pixels there */
enum { THINNEST_PATCH = 12 }; /* that is still reduced */

struct level {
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
        correlation_kernels()->moments(&sums, (const float *)rows_kept_row(picture, y + row) + x,
                                       rows_kept_row(patch, row), patch->width);
    return sums;
}

/* Pearson's correlation; 0 where either is flat. */
static struct place score_at(const struct level *level, size_t x, size_t y)
{
    const struct moments f = moments_at(level->picture, level->patch, x, y), t = level->own;
    const double n = pixels_of(level->patch);
    const double ff = f.aa - f.a * f.a / n, tt = t.aa - t.a * t.a / n, ft = f.ab - f.a * t.a / n;
    const bool flat = ff <= FLAT_VARIANCE * f.aa || tt <= FLAT_VARIANCE * t.aa;
    return (struct place){x, y, flat ? 0 : fmin(fmax(ft / sqrt(ff * tt), -1), 1)};
}

/* Gradient in all directions pins a place down: Noble's corner measure, and a little for edges. */
static double busyness(const struct rows *patch, struct box box)
{
    float xx = 0, xy = 0, yy = 0;
    for (size_t y = box.y; y < box.y + box.height; y++) {
        const float *row = rows_kept_row(patch, y), *above = rows_kept_row(patch, y - (y > box.y));
        for (size_t x = box.x; x < box.x + box.width; x++) {
            const float dx = row[x] - row[x - (x > box.x)], dy = row[x] - above[x];
            xx += dx * dx;
            xy += dx * dy;
            yy += dy * dy;
        }
    }
    const double trace = (double)xx + yy;
    return trace > 0 ? ((double)xx * yy - (double)xy * xy) / trace + trace / 1000 : 0;
}

/* The boxes that are tried overlap, so that no edge falls between them. */
static struct box busiest_box(const struct rows *patch)
{
    const size_t width = min_size(patch->width, SCAN_SIDE),
                 height = min_size(patch->height, SCAN_SIDE);
    const size_t right = patch->width - width, bottom = patch->height - height,
                 step = SCAN_SIDE - 1;
    struct box best = {0, 0, width, height};
    double most = 0;
    for (size_t y = 0; y < bottom + step; y += step) {
        for (size_t x = 0; x < right + step; x += step) {
            const struct box box = {min_size(x, right), min_size(y, bottom), width, height};
            const double busy = busyness(patch, box);
            if (busy > most) {
                most = busy;
                best = box;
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
static struct place climb(const struct level *level, size_t start_x, size_t start_y)
{
    const size_t right = level->picture->width - level->patch->width;
    const size_t bottom = level->picture->height - level->patch->height;
    struct place best = {min_size(start_x, right), min_size(start_y, bottom), -INFINITY},
                 last = best;
    for (size_t step = 0; step < MOST_STEPS; step++) {
        const struct place centre = best;
        for (size_t y = centre.y - (centre.y > 0); y <= min_size(centre.y + 1, bottom); y++) {
            for (size_t x = centre.x - (centre.x > 0); x <= min_size(centre.x + 1, right); x++) {
                if (step && adjacent(x, last.x) && adjacent(y, last.y))
                    continue; /* tried already */
                const struct place place = score_at(level, x, y);
                best = place.score > best.score ? place : best;
            }
        }
        last = centre;
    }
    return best;
}

struct trial {
    const struct level *level;
    struct place *places;
};

static void score_each(void *context, struct span span)
{
    const struct trial *trial = context;
    for (struct place *p = trial->places + span.first; p < trial->places + span.end; p++)
        *p = score_at(trial->level, p->x, p->y);
}

/* The places come from the level above. */
static void climb_each(void *context, struct span span)
{
    const struct trial *trial = context;
    for (struct place *p = trial->places + span.first; p < trial->places + span.end; p++)
        *p = climb(trial->level, 2 * p->x, 2 * p->y);
}

/* Has as many of the best places revised as the level can afford, and ranks them again. */
static void revise(struct shortlist *list, const struct level *level,
                   void (*each)(void *, struct span))
{
    struct shortlist old = *list;
    old.count = min_size(old.count, ceil_div(EFFORT, level->patch->width * level->patch->height));
    graph_run_spans(level->picture->job, old.count, 1, each, &(struct trial){level, old.place});
    list->count = 0;
    for (size_t i = 0; i < old.count; i++)
        shortlist_add(list, old.place[i]);
}

/* Adds the winner of a scan for a box of level `top`. */
static void search_from(const struct level *levels, size_t top, struct box box,
                        struct shortlist *finals)
{
    struct shortlist list = {.count = 0};
    scan(levels[top].picture, levels[top].patch, box, &list);
    if (!top)
        revise(&list, &levels[0], score_each);
    for (size_t l = top; l--;)
        revise(&list, &levels[l], climb_each);
    if (list.count)
        shortlist_add(finals, list.place[0]);
}

/* The patch, less the picture at a place with its brightness and contrast fitted. */
static struct rows *residual_at(const struct level *level, struct place at)
{
    struct rows *patch = level->patch;
    const struct moments f = moments_at(level->picture, patch, at.x, at.y), t = level->own;
    const double n = pixels_of(patch);
    const double gain = (f.ab - f.a * t.a / n) / fmax(f.aa - f.a * f.a / n, FLAT_VARIANCE);
    struct rows *under = rows_crop(level->picture, (ptrdiff_t)at.x, (ptrdiff_t)at.y, patch->width,
                                   patch->height, PYR_ZERO);
    return rows_map(point_kernels()->offset,
                    rows_subtract(patch, rows_map(point_kernels()->scale, under, (float)gain)),
                    (float)((gain * f.a - t.a) / n));
}

/*
 * Level 0. In a repeating pattern, the busiest box fits more places than a shortlist holds. What
 * is the patch's own then shows where it differs from two of them, and that is scanned for too.
 */
static bool search_finest(const struct level *level, struct shortlist *finals)
{
    if (!scan(level->picture, level->patch, busiest_box(level->patch), finals))
        return false;
    const struct place *place = finals->place;
    const bool repeats =
        finals->count == SHORTLIST && place[SHORTLIST - 1].score > REPEAT * place[0].score;
    revise(finals, level, score_each);
    if (repeats && finals->count > 1 &&
        max_size(level->patch->width, level->patch->height) > SCAN_SIDE) {
        struct rows *own =
            rows_multiply(residual_at(level, place[0]), residual_at(level, place[1]));
        if (graph_run_and_keep(level->patch->job, &own, 1))
            search_from(level, 0, busiest_box(own), finals);
    }
    return true;
}

static bool worth_reducing(const struct rows *patch)
{
    return max_size(patch->width, patch->height) > SCAN_SIDE &&
           min_size(patch->width, patch->height) >= THINNEST_PATCH;
}

/* Computes both pyramids from their level 0, and keeps them. Returns the top level's number. */
static size_t build_levels(pyr_job *job, struct level *levels)
{
    size_t top = 0;
    for (; job_ok(job) && worth_reducing(levels[top].patch); top++)
        levels[top + 1] =
            (struct level){.picture = rows_reduce(levels[top].picture, BINOMIAL, PYR_MIRROR),
                           .patch = rows_reduce(levels[top].patch, BINOMIAL, PYR_MIRROR)};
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
    struct level levels[MOST_OCTAVES] = {{.picture = grey_of(image), .patch = grey_of(patch)}};
    const struct rows *small = levels[0].patch, *large = levels[0].picture;
    if (!small || !large)
        return false;
    pyr_job *job = image->job;
    if (patch->job != job)
        return job_misuse(job, NULL, "the images belong to different jobs");
    if (small->width > large->width || small->height > large->height)
        return job_fail(
            job, patch->name,
            "is %zux%zu, and does not fit in %s, which is %zux%zu; the patch comes first",
            small->width, small->height, image->name ? image->name : "the picture", large->width,
            large->height);
    const size_t top = build_levels(job, levels);
    struct shortlist finals = {.count = 0};
    if (!job_ok(job) || !search_finest(levels, &finals))
        return job_fail(job, patch->name,
                        "is flat, so every place suits it alike; take a patch with some detail");
    if (top && job_ok(job))
        search_from(levels, top, busiest_box(levels[top].patch), &finals);
    if (!finals.count)
        return job_fail(job, image->name, "is flat, so the patch is nowhere in it");
    place[0] = (double)finals.place[0].x;
    place[1] = (double)finals.place[0].y;
    place[2] = finals.place[0].score;
    return job_ok(job);
}
