/*
 * Once the views are matched, they hold the whole range of the scene, which may be far more than a
 * display's. So one further gain T eases them all alike. It is a function of the direction, which
 * keeps them matched, and it changes only from one view to the next, which leaves no halo:
 *
 *     T(x) = sum of w(i, x) t(i) / sum of w(i, x),   where w(i, x) falls away from view i.
 *
 * Each t starts where its view is not much darker than it was taken. It is then lowered until no
 * highlight that the photograph holds would burn out, or until the view is as dark as it was taken.
 * If a little does for all, T is a constant. The gain itself rolls off what is left.
 */
#include "core/buffer.h"
#include "ops/quantiles.h"
#include "stitch/light/light.h"

/* Gains are logarithms of factors on samples, so a stop is about 0.31. */
#define MOST_DARKENING 0.4
#define MOST_IF_CLIPPED 0.15 /* for a view whose white would turn grey */
#define MOST_FOR_ALL 0.11
#define NEGLIGIBLE 0.004

#define WHITE 0.965F
#define HIGHLIGHTS 0.95 /* the quantile of the samples round a node */
#define CLIPPED_SHARE 0.05
#define REACH 1.5 /* of w, in radii of the view's footprint */

enum { SIDE = 9, NODES = SIDE * SIDE, STEPS = 16 };
enum { SPARED_NODES = 1 }; /* of a view, which may burn: a lamp, or the sun's reflection */

struct eased_view {
    struct vector point[NODES];
    float headroom[NODES]; /* the greatest T */
    double t;
};

static struct sampling node_sampling(const struct view *view)
{
    return (struct sampling){{-0.5, -0.5},
                             (double)max_size(view->width, view->height) / (SIDE - 1)};
}

static struct point node_pixel(const struct view *view, size_t node)
{
    const size_t row = node / SIDE;
    return to_full_size(node_sampling(view), (struct point){(double)(node % SIDE), (double)row});
}

static double lowest_easing(const struct view *view)
{
    return fmin(-log(view->gain[1]), 0);
}

static bool is_clipped(const struct small_picture *t)
{
    size_t count = 0;
    for (size_t y = 0; y < t->height; y++)
        for (size_t x = 0; x < t->width; x++)
            count += small_row(t, y, 1)[x] > CLIPPED_LEVEL;
    return (double)count > CLIPPED_SHARE * (double)small_area(t);
}

static float headroom_at(const struct scene *scene, size_t index, struct point pixel)
{
    const struct view *view = &scene->views[index];
    const struct small_picture *t = &view->thumbnail;
    const struct point p = from_full_size(t->sampling, pixel);
    const size_t radius = ceil_div(max_size(t->width, t->height), 2 * (size_t)(SIDE - 1));
    const size_t step = radius / 8 + 1;
    const struct span columns = span_around((size_t)fmax(p.x, 0), radius, t->width);
    const struct span rows = span_around((size_t)fmax(p.y, 0), radius, t->height);
    const float correction = (float)log(view_correction(scene, index, pixel));
    float lights[16 * 16], gains[3];
    size_t count = 0;
    for (size_t c = 0; c < 3; c++)
        gains[c] = (float)log(view->gain[c]) + correction;
    for (size_t y = rows.first; y < rows.end; y += step) {
        for (size_t x = columns.first; x < columns.end && count < COUNT(lights); x += step) {
            lights[count] = -INFINITY;
            for (size_t c = 0; c < 3; c++) {
                const float v = small_row(t, y, c)[x];
                if (v > 0 && v < WHITE)
                    lights[count] = fmaxf(lights[count], log_light(scene->response, v) + gains[c]);
            }
            count++;
        }
    }
    return count ? fmaxf(log_light(scene->response, WHITE) -
                             sorted_quantile(lights, count, HIGHLIGHTS),
                         (float)lowest_easing(view))
                 : INFINITY;
}

static void ease_nodes(const struct scene *scene, const struct footprint *footprints,
                       const struct eased_view *list, size_t view, float easing[NODES])
{
    double sum[NODES] = {0}, total[NODES] = {0};
    for (size_t i = 0; i < scene->count; i++) {
        const double reach = REACH * footprints[i].radius;
        if (footprint_distance(&footprints[i], footprints[view].centre) >
            reach + footprints[view].radius)
            continue;
        for (size_t k = 0; k < NODES; k++) {
            const double r = footprint_distance(&footprints[i], list[view].point[k]) / reach;
            const double near = fmax(1 - r * r, 0), weight = near * near * near * near;
            sum[k] += weight * list[i].t;
            total[k] += weight;
        }
    }
    for (size_t k = 0; k < NODES; k++)
        easing[k] = (float)(total[k] > 0 ? sum[k] / total[k] : list[view].t);
}

/* By how much a view's highlights are too bright. */
static double excess_of(const struct eased_view *view, const float easing[NODES])
{
    float excess[NODES];
    for (size_t k = 0; k < NODES; k++)
        excess[k] = easing[k] - view->headroom[k];
    sorted_quantile(excess, NODES, 0);
    return fmax(excess[NODES - 1 - SPARED_NODES], 0);
}

/* Returns whether any t is other than 0. */
static bool begin_easing(const struct scene *scene, struct eased_view *list)
{
    static const float none[NODES];
    double for_all = 0;
    for (size_t i = 0; i < scene->count; i++) {
        for (size_t k = 0; k < NODES; k++) {
            const struct point pixel = node_pixel(&scene->views[i], k);
            list[i].point[k] = scene_point(scene, view_ray(scene, i, pixel));
            list[i].headroom[k] = headroom_at(scene, i, pixel);
        }
        list[i].t = -log(scene->views[i].gain[1]) -
                    (is_clipped(&scene->views[i].thumbnail) ? MOST_IF_CLIPPED : MOST_DARKENING);
        for_all = fmin(fmax(for_all, excess_of(&list[i], none)), MOST_FOR_ALL);
        buffer_page_out_all(scene->job);
    }
    bool any = false;
    for (size_t i = 0; i < scene->count; i++) {
        list[i].t = fmax(-for_all, list[i].t);
        any = any || fabs(list[i].t) > NEGLIGIBLE;
    }
    return any;
}

bool scene_fit_to_display(struct scene *scene)
{
    pyr_job *job = scene->job;
    if (!scene->response.has_white || scene->agrees)
        return job_ok(job);
    const struct footprint *footprints = scene_footprints(scene);
    struct scope *scope = scope_begin(job);
    struct eased_view *list = job_alloc(job, scene->count, sizeof *list);
    scope_leave(scope);
    double worst = list && begin_easing(scene, list) ? INFINITY : 0;
    for (size_t i = 0; worst > 0 && i < scene->count; i++) {
        scene->views[i].easing = small_picture_new(job, (struct size){SIDE, SIDE}, 1);
        scene->views[i].easing.sampling = node_sampling(&scene->views[i]);
    }
    for (size_t step = 0; list && step < STEPS && worst > NEGLIGIBLE && job_ok(job); step++) {
        worst = 0;
        for (size_t i = 0; i < scene->count; i++)
            ease_nodes(scene, footprints, list, i, scene->views[i].easing.samples);
        for (size_t i = 0; i < scene->count; i++) {
            /* By half, since its neighbours may share the highlight. */
            const double excess = excess_of(&list[i], scene->views[i].easing.samples);
            const double lower = fmin(excess / 2, list[i].t - lowest_easing(&scene->views[i]));
            list[i].t -= fmax(lower, 0);
            worst = fmax(worst, lower);
        }
    }
    scope_end(scope);
    return job_ok(job);
}
