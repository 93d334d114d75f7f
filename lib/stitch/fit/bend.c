/*
 * If the camera moved, no rotation fits both near and far things. Each view is then bent by a mesh
 * (mesh.c), half way toward the others. The first rounds follow the pairs' points. The later ones
 * add windows all over each overlap, which also line up plain edges, such as rails. In each round,
 * what still lies far out counts less, so a thing that has moved is left to the seams.
 *
 * Only the views of a pair whose points are out together, in some part of it, are bent at all.
 */
#include <string.h>

#include "core/buffer.h"
#include "graph/scheduler.h"
#include "ops/quantiles.h"
#include "stitch/fit/fit.h"

#define PARALLAX 1.0 /* pixels of the reduced picture, by which a cell's points are out */
#define JUMP \
    10.0 /* parallax grows gradually; what is further out, with nothing between, has moved */
#define PARALLAX_SHARE 0.1 /* of the cells */
#define LEAST_SCORE 0.7F
#define LEAST_CONTRAST 0.01F

enum { CELLS = 8, FEWEST_IN_CELL = 4, MOST_IN_CELL = 32 };
enum { MOST_WINDOWS = 2500, FEWEST_WINDOWS = 400, WINDOWS_BY_PAIRS = 40000 }; /* over a view */

static const struct bend_round {
    double outlier_scale; /* pixels of the reduced picture */
    size_t reach;         /* of the windows; 0 for none */
} rounds[] = {{70, 0}, {28, 0}, {11, 0}, {5, 4}, {4, 3}, {2.5, 2}};

static bool has_parallax(const struct scene *scene, const struct view_pair *pair)
{
    struct cell_errors {
        float x[MOST_IN_CELL], y[MOST_IN_CELL];
        size_t count;
    } cells[CELLS * CELLS] = {0};
    const struct view *a = &scene->views[pair->a];
    for (size_t i = 0; i < pair->count; i++) {
        /* Inliers come first, so the points are taken from both ends. */
        const struct correspondence *c = &pair->points[i % 2 ? pair->count - 1 - i / 2 : i / 2];
        struct cell_errors *cell = &cells[grid_cell(c->a.y, a->height, CELLS) * CELLS +
                                          grid_cell(c->a.x, a->width, CELLS)];
        struct point to;
        if (cell->count < MOST_IN_CELL && view_transfer(scene, pair->a, pair->b, c->a, &to)) {
            cell->x[cell->count] = (float)((to.x - c->b.x) * sqrt(c->weight));
            cell->y[cell->count++] = (float)((to.y - c->b.y) * sqrt(c->weight));
        }
    }
    double judged = 0, out = 0;
    for (struct cell_errors *cell = cells; cell < cells + COUNT(cells); cell++) {
        const struct point median = {sorted_quantile(cell->x, cell->count, 0.5),
                                     sorted_quantile(cell->y, cell->count, 0.5)};
        judged += cell->count >= FEWEST_IN_CELL;
        const double distance = sqrt(squared_distance(median, (struct point){0}));
        out += cell->count >= FEWEST_IN_CELL && distance > PARALLAX && distance < JUMP;
    }
    return out > 1 && out > PARALLAX_SHARE * judged;
}

/* One thing in both views of a pair. The weights are along each view's own axes. */
struct tie {
    struct point at[2];
    struct weight_matrix weight[2];
};

struct tie_list {
    struct tie *tie; /* NULL if neither view is bent */
    size_t count;
};

struct bending {
    struct scene *scene;
    const struct bend_round *round;
    size_t windows; /* at most, for a pair */
    struct tie_list *ties;
    struct small_picture *next; /* each view's bend after this round */
};

static struct weight_matrix weight_times(struct weight_matrix w, double factor)
{
    return (struct weight_matrix){factor * w.xx, factor * w.xy, factor * w.yy};
}

/* J W J' / det J, which suits a motion that mostly turns and scales. */
static struct weight_matrix carried(struct weight_matrix w, struct jacobian j)
{
    const struct point u = {j.ux * w.xx + j.uy * w.xy, j.ux * w.xy + j.uy * w.yy};
    const struct point v = {j.vx * w.xx + j.vy * w.xy, j.vx * w.xy + j.vy * w.yy};
    return weight_times((struct weight_matrix){u.x * j.ux + u.y * j.uy, u.x * j.vx + u.y * j.vy,
                                               v.x * j.vx + v.y * j.vy},
                        1 / fmax(j.ux * j.vy - j.uy * j.vx, 0.1));
}

static void tie_windows(const struct bending *bending, const struct view_pair *pair,
                        struct tie_list *list)
{
    const struct scene *scene = bending->scene;
    const struct view_mapping mapping = mapping_of_fit(scene, pair->a, pair->b);
    const size_t side = (size_t)sqrt((double)bending->windows);
    const double weight = MOST_WINDOWS / (double)bending->windows;
    for (size_t i = 0; i < side * side; i++) {
        struct window_match w;
        if (!compare_window(&mapping, grid_centre(&scene->cameras[pair->a], i, side),
                            bending->round->reach, &w) ||
            !w.is_peak || w.score < LEAST_SCORE ||
            fminf(w.contrast[0], w.contrast[1]) < LEAST_CONTRAST)
            continue;
        const struct weight_matrix own =
            weight_times(w.certainty, weight * (w.score - LEAST_SCORE) / (1 - LEAST_SCORE));
        list->tie[list->count++] = (struct tie){{w.a, w.b}, {own, carried(own, w.jacobian)}};
    }
}

static void tie_pairs(void *context, struct span span)
{
    const struct bending *bending = context;
    const struct scene *scene = bending->scene;
    for (size_t p = span.first; p < span.end; p++) {
        const struct view_pair *pair = &scene->pairs[p];
        struct tie_list *list = &bending->ties[p];
        const double area = scene->views[pair->a].unit * scene->views[pair->b].unit;
        for (list->count = 0; list->tie && list->count < pair->count; list->count++) {
            const struct correspondence *c = &pair->points[list->count];
            const struct weight_matrix weight = {c->weight * area, 0, c->weight * area};
            list->tie[list->count] = (struct tie){{c->a, c->b}, {weight, weight}};
        }
        if (list->tie && bending->round->reach)
            tie_windows(bending, pair, list);
    }
    buffer_page_out_all(scene->job);
}

/* Toward the ray between the two views' own; or toward that of a view which is not bent. */
static bool pull_of(const struct bending *bending, const size_t views[2], size_t side,
                    const struct tie *tie, struct pull *pull)
{
    const struct scene *scene = bending->scene;
    const size_t own = views[side], other = views[!side];
    const struct vector here = view_ray(scene, own, tie->at[side]);
    const struct vector there = view_ray(scene, other, tie->at[!side]);
    const struct vector between =
        vector_add_scaled(there, scene->views[other].bend.row ? 1 : 0, here);
    struct point seen;
    if (!camera_project(&scene->cameras[own], between, &pull->at) ||
        !view_project(scene, own, there, &seen))
        return false;
    const double scale = bending->round->outlier_scale * scene->views[own].unit;
    const double margin = 1 / (1 + squared_distance(seen, tie->at[side]) / (scale * scale));
    pull->shift = (struct point){tie->at[side].x - pull->at.x, tie->at[side].y - pull->at.y};
    pull->weight = weight_times(tie->weight[side], margin);
    return true;
}

static void bend_view(pyr_job *scratch, const struct bending *bending, size_t view)
{
    const struct scene *scene = bending->scene;
    size_t most = 0, count = 0;
    for (size_t p = 0; p < scene->pair_count; p++)
        most += scene->pairs[p].a == view || scene->pairs[p].b == view ? bending->ties[p].count : 0;
    struct pull *pulls = job_alloc(scratch, most, sizeof *pulls);
    for (size_t p = 0; pulls && p < scene->pair_count; p++) {
        const size_t views[] = {scene->pairs[p].a, scene->pairs[p].b};
        for (size_t i = 0; (views[0] == view || views[1] == view) && i < bending->ties[p].count;
             i++)
            count +=
                pull_of(bending, views, views[1] == view, &bending->ties[p].tie[i], &pulls[count]);
    }
    if (pulls)
        mesh_fit(scratch, &scene->views[view], pulls, count, &bending->next[view]);
}

static void bend_views(void *context, struct span span)
{
    const struct bending *bending = context;
    pyr_job *scratch = begin_scratch(bending->scene->job, 1);
    for (size_t i = span.first; i < span.end; i++)
        if (bending->next[i].row)
            bend_view(scratch, bending, i);
    end_scratch(bending->scene->job, scratch);
    buffer_page_out_all(bending->scene->job);
}

/* Returns whether any view has got a mesh. */
static bool give_meshes(const struct scene *scene)
{
    bool any = false;
    for (const struct view_pair *p = scene->pairs; p < scene->pairs + scene->pair_count; p++) {
        if (!has_parallax(scene, p))
            continue;
        struct view *ends[] = {&scene->views[p->a], &scene->views[p->b]};
        for (size_t side = 0; side < COUNT(ends); side++)
            if (!ends[side]->bend.row)
                ends[side]->bend = mesh_new(scene->job, ends[side]);
        any = true;
    }
    return any;
}

bool scene_bend_views(struct scene *scene)
{
    pyr_job *job = scene->job;
    if (scene->options.flat || !give_meshes(scene))
        return job_ok(job);
    struct scope *scope = scope_begin(job);
    struct bending bending = {
        .scene = scene,
        .windows =
            min_size(max_size(WINDOWS_BY_PAIRS / scene->pair_count, FEWEST_WINDOWS), MOST_WINDOWS),
        .ties = job_alloc(job, scene->pair_count, sizeof *bending.ties),
        .next = job_alloc(job, scene->count, sizeof *bending.next)};
    for (size_t i = 0; job_ok(job) && i < scene->count; i++)
        if (scene->views[i].bend.row)
            bending.next[i] = mesh_new(job, &scene->views[i]);
    for (size_t p = 0; job_ok(job) && p < scene->pair_count; p++)
        if (bending.next[scene->pairs[p].a].row || bending.next[scene->pairs[p].b].row)
            bending.ties[p].tie =
                scope_buffer(scope, (scene->pairs[p].count + bending.windows) * sizeof(struct tie));
    graph_expect_runs(job, 2 * COUNT(rounds));
    for (bending.round = rounds; bending.round < rounds + COUNT(rounds); bending.round++) {
        if (!graph_run_spans(job, scene->pair_count, 1, tie_pairs, &bending) ||
            !graph_run_spans(job, scene->count, 1, bend_views, &bending))
            break;
        for (size_t i = 0; i < scene->count; i++)
            if (bending.next[i].row)
                memcpy(scene->views[i].bend.samples, bending.next[i].samples,
                       2 * small_area(&bending.next[i]) * sizeof(float));
    }
    scope_end(scope);
    return job_ok(job);
}
