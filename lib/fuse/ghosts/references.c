/*
 * All that is known of a moving thing comes from its reference, and so does all that it hides in
 * other frames. The best reference is the one in which the places where anything moved are least
 * clipped or black. Clipping counts for less where the next darker frame seems to show the same.
 *
 * One thing in several frames makes several regions, and would show twice if they took different
 * references. So regions that are near each other for their size form one cluster, and a cluster
 * leaves the main reference only if that shows it plainly worse than its own.
 */
#include <math.h>

#include "fuse/ghosts/ghosts.h"
#include "graph/scheduler.h"
#include "kernel/maths.h"
#include "measure/regions.h"
#include "ops/border.h"
#include "ops/burt.h"
#include "ops/quantiles.h"

/* A clipped or black sample costs 1. */
static const float unmoved_share = 0.5F; /* of that, if the darker frame may stand in */
static const float noise_cost = 0.1F;    /* times 1 - luma, which favours the brighter frame */
static const double plainly_worse = 0.25;

/* Each region's box, with a margin of its own size. Boxes are added up from their corners. */
static struct regions find_clusters(pyr_job *job, const struct small_picture *moved)
{
    const struct regions found = find_regions(job, moved, 0.5F);
    const struct size size = {moved->width, moved->height};
    const struct small_picture cover = small_picture_new(job, size, 1);
    for (size_t i = 0; cover.samples && i < found.count; i++) {
        const struct rectangle r = found.region[i].box;
        const ptrdiff_t margin = (ptrdiff_t)max_size(r.width, r.height);
        const size_t x[] = {clamp_to(r.x - margin, size.width),
                            clamp_to(rectangle_right(r) + margin, size.width)};
        const size_t y[] = {clamp_to(r.y - margin, size.height),
                            clamp_to(rectangle_bottom(r) + margin, size.height)};
        for (size_t k = 0; k < 4; k++)
            if (x[k % 2] < size.width && y[k / 2] < size.height)
                cover.samples[y[k / 2] * size.width + x[k % 2]] += k % 2 == k / 2 ? 1.F : -1.F;
    }
    for (size_t y = 0; cover.samples && y < size.height; y++) {
        float *row = cover.samples + y * size.width, sum = 0;
        for (size_t x = 0; x < size.width; x++) {
            sum += row[x];
            row[x] = y ? sum + (row - size.width)[x] : sum;
        }
    }
    return find_regions(job, &cover, 0.5F);
}

/* Film and video lift black. That shows if most of the darkest frame has one dark tone. */
static float black_of(const struct candidate *darkest)
{
    const float narrow = 0.01F;
    struct scope *scope = scope_begin(darkest->thumbnail->job);
    const struct rows *grey = map_keep(rows_decimate(rows_luma(darkest->thumbnail)));
    const float low = grey ? sampled_quantile(grey, 0.1) : 0,
                high = grey ? sampled_quantile(grey, 0.6) : 0;
    scope_end(scope);
    return high - low < narrow && low > BLACK_LEVEL && low < HIGHEST_BLACK ? low : 0;
}

/* The cost of each cell of a frame as the reference. A transparent one is worst. */
static struct rows *cost_of(const struct candidate *own, float black)
{
    struct rows *grey = rows_offset(rows_luma(own->thumbnail), -black);
    struct rows *dark = rows_add(rows_complement(rows_ramp(grey, 0, BLACK_LEVEL)),
                                 rows_scale(rows_complement(grey), noise_cost));
    dark = rows_max(dark, rows_scale(rows_complement(rows_alpha(own->thumbnail)), 2));
    struct rows *clipped = rows_luma(rows_ramp(rows_colour(own->thumbnail), 0.85F, CLIPPED_LEVEL));
    clipped = map_reduce(clipped, CELL_HALVINGS, PYR_MIRROR);
    struct rows *unmoved = rows_scale(clipped, unmoved_share);
    return rows_add(map_reduce(dark, CELL_HALVINGS, PYR_MIRROR),
                    own->moved ? rows_mix(unmoved, clipped, own->moved) : unmoved);
}

struct cluster_costs {
    double area, own, at_main; /* its moving cells; the sums of their costs in two frames */
    double least;
    size_t best;
};

/* Sets each cluster's own cost to that of a frame. Returns their sum. */
static double sum_costs(const struct small_picture *moved, const struct regions *clusters,
                        const struct rows *cost, struct cluster_costs *costs)
{
    double total = 0;
    for (size_t i = 0; i < clusters->count; i++)
        costs[i].area = costs[i].own = 0;
    for (size_t y = 0, at = 0; cost && y < moved->height; y++) {
        const float *row = rows_kept_row(cost, y);
        for (size_t x = 0; x < moved->width; x++, at++) {
            if (moved->samples[at] <= 0.5F)
                continue;
            costs[clusters->label[at] - 1].area++;
            costs[clusters->label[at] - 1].own += row[x];
            total += row[x];
        }
    }
    return total;
}

static struct small_picture map_references(pyr_job *job, const struct small_picture *moved,
                                           const struct regions *clusters,
                                           struct cluster_costs *costs, size_t main)
{
    bool differ = false;
    for (struct cluster_costs *c = costs; c < costs + clusters->count; c++) {
        c->best = c->at_main - c->least > plainly_worse * c->area ? c->best : main;
        differ |= c->best != main;
    }
    const struct small_picture map =
        differ ? small_picture_new(job, (struct size){moved->width, moved->height}, 1)
               : (struct small_picture){0};
    for (size_t at = 0; at < small_area(&map); at++)
        map.samples[at] = (float)(clusters->label[at] ? costs[clusters->label[at] - 1].best : main);
    return map;
}

struct references choose_references(const struct small_picture *moved,
                                    const struct candidate *candidates, size_t count)
{
    pyr_job *job = candidates->thumbnail->job;
    const struct regions clusters = find_clusters(job, moved);
    struct cluster_costs *costs = job_alloc(job, clusters.count, sizeof *costs);
    struct references chosen = {0};
    const float black = black_of(candidates);
    double least = INFINITY;
    for (size_t f = 0; f < count && job_ok(job); f++) {
        struct scope *scope = scope_begin(job);
        const double total =
            sum_costs(moved, &clusters, map_keep(cost_of(&candidates[f], black)), costs);
        scope_end(scope);
        for (struct cluster_costs *c = costs; c < costs + clusters.count; c++) {
            c->at_main = total < least ? c->own : c->at_main;
            if (!f || c->own < c->least)
                c->least = c->own, c->best = f;
        }
        if (total < least)
            least = total, chosen.main = f;
    }
    if (job_ok(job))
        chosen.map = map_references(job, moved, &clusters, costs, chosen.main);
    return chosen;
}
