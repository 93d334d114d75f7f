/*
 * Views from one position whose exposures differ are a bracket. Gains cannot match them, since each
 * has lost one end of the range, so they are fused into the best exposed one. The cameras line them
 * up. The result waits in a temporary file.
 *
 * For scene light they are merged instead, all with one camera curve, so that neighbours agree.
 */
#include <stdlib.h>
#include <string.h>

#include "fuse/radiance/radiance.h"
#include "graph/fold.h"
#include "graph/scheduler.h"
#include "ops/quantiles.h"
#include "ops/warp.h"
#include "stitch/match/match.h"

/* Motions, as shares of the longer side. */
#define SAME_POSITION 0.07
#define FARTHEST_DRIFT 0.17

/* Ratios of samples: any at all, half a stop, and over a stop. */
#define ANY_STEP 1.04
#define SMALL_STEP 1.14
#define LARGE_STEP 1.38

#define STILL 0.15 /* pixels; a view that moves less is not resampled */
#define BEST_BRIGHTNESS 0.42F

enum { MOST_EXPOSURES = 16, PROBES = 3 };

struct bracket {
    const struct scene *scene;
    size_t views[MOST_EXPOSURES], count; /* the first gives the geometry */
};

static double greatest_motion(const struct scene *scene, size_t a, size_t b)
{
    double square = 0;
    for (size_t i = 0; i < (size_t)PROBES * PROBES; i++) {
        const struct point from = grid_centre(&scene->cameras[a], i, PROBES);
        struct point to;
        square = view_transfer(scene, a, b, from, &to) ? fmax(square, squared_distance(from, to))
                                                       : INFINITY;
    }
    return sqrt(square);
}

static double factor_of(double ratio)
{
    return fmax(ratio, 1 / ratio);
}

/* A hand may drift far within a bracket, but then only a large step tells that from a pan. */
static bool belongs_to(const struct bracket *bracket, size_t index)
{
    const struct scene *scene = bracket->scene;
    const struct view *view = &scene->views[index], *first = &scene->views[bracket->views[0]];
    for (size_t i = 0; i < bracket->count; i++)
        if (!(factor_of(view->brightness / scene->views[bracket->views[i]].brightness) > ANY_STEP))
            return false;
    const double motion = greatest_motion(scene, bracket->views[0], index) /
                          (double)max_size(view->width, view->height);
    if (view->width != first->width || view->height != first->height || motion > FARTHEST_DRIFT)
        return false;
    const struct view_mapping mapping = mapping_of_fit(scene, bracket->views[0], index);
    const struct testimony t = testimony_of(&mapping);
    const double step =
        factor_of(testimony_count(t) > 0 ? t.gain : view->brightness / first->brightness);
    return step > (motion < SAME_POSITION ? SMALL_STEP : LARGE_STEP);
}

struct lining_up {
    const struct scene *scene;
    size_t first, own;
};

static bool place_in_own(const void *context, struct point pixel, struct point *place)
{
    const struct lining_up *l = context;
    return view_transfer(l->scene, l->first, l->own, pixel, place);
}

static const pyr_image *lined_up_picture(const pyr_frames *frames, size_t index)
{
    const struct bracket *bracket = frames->state;
    const struct lining_up l = {bracket->scene, bracket->views[0], bracket->views[index]};
    const pyr_image *picture = view_picture(l.scene, &l.scene->views[l.own]);
    if (!picture)
        return NULL;
    const struct warp warp = {.width = picture->width,
                              .height = picture->height,
                              .mapping = place_in_own,
                              .context = job_copy(frames->job, &l, sizeof l),
                              .coverage = true,
                              .radiance = !image_has_white(picture)};
    pyr_image *result =
        !index || greatest_motion(l.scene, l.first, l.own) < STILL
            ? image_copy(picture, picture->kind)
            : picture_like(picture, rows_warp(rows_prefer_bytes(picture->level[0]), &warp));
    if (result)
        result->metadata.position = (struct canvas_position){0};
    return result;
}

static const pyr_frames *lined_up(const struct bracket *bracket)
{
    return frames_new(bracket->scene->job, bracket->count, lined_up_picture, bracket);
}

/* NULL if there is no curve to recover. It belongs to the current scope. */
static const struct camera_response *common_response(const struct scene *scene,
                                                     const struct bracket *brackets, size_t count)
{
    pyr_job *job = scene->job;
    if (count == scene->count || scene->space.light == LIGHT_SCENE)
        return NULL;
    struct camera_response *response = job_alloc(job, 1, sizeof *response);
    struct scope *scope = scope_begin(job);
    struct bracket_survey *surveys = job_alloc(job, count, sizeof *surveys);
    struct frame_stack stack = {0};
    size_t surveyed = 0;
    for (const struct bracket *b = brackets; b < brackets + count && job_ok(job); b++)
        if (b->count > 1 && frame_stack_open(&stack, lined_up(b)))
            survey_bracket(&surveys[surveyed++], &stack, NULL);
    if (job_ok(job))
        calibrate(response, &stack.traits.model, surveys, surveyed);
    scope_end(scope);
    return response;
}

/* The result is in the traits' colour space, with 16 bits unless that is scene light. */
static const pyr_image *fuse_into_shelf(const struct bracket *bracket,
                                        const struct camera_response *response,
                                        const struct output_traits *traits, struct shelf *shelf)
{
    pyr_job *job = bracket->scene->job;
    const bool hdr = image_light(&traits->model) == LIGHT_SCENE;
    const struct layout layout = {.channels = output_traits_channels(traits),
                                  .type = hdr ? PYR_DEPTH_FLOAT : PYR_DEPTH_16,
                                  .big_endian = HOST_BIG_ENDIAN};
    struct scope *scope = scope_begin(job);
    const pyr_image *fused = fuse_with_response(
        lined_up(bracket), &(struct pyr_fuse){.bracket = true, .hdr = hdr, .no_align = true},
        response);
    fused = fused ? output_traits_conform(traits, fused) : NULL;
    struct rows *packed =
        fused ? map_keep(
                    rows_pack(rows_with_channels(fused->level[0], layout.channels), &layout, false))
              : NULL;
    struct rows *shelved = shelf_put_rows(shelf, packed);
    rows_discard(packed);
    scope_end(scope);
    return picture_like(&traits->model, rows_unpack(shelved, &layout, false, NULL));
}

static int by_views(const void *left, const void *right)
{
    const struct view_pair *a = left, *b = right;
    const int orders[] = {compare_numbers((double)a->a, (double)b->a),
                          compare_numbers((double)a->b, (double)b->b)};
    return first_order(orders, COUNT(orders));
}

/* The pairs between positions, each once. They have no points. */
static void merge_pairs(struct scene *merged, const struct scene *scene, const size_t *position)
{
    for (size_t p = 0; p < scene->pair_count; p++) {
        const size_t a = position[scene->pairs[p].a], b = position[scene->pairs[p].b];
        merged->pairs[p] = (struct view_pair){.a = min_size(a, b), .b = max_size(a, b)};
    }
    qsort(merged->pairs, scene->pair_count, sizeof *merged->pairs, by_views);
    merged->pair_count = 0;
    for (const struct view_pair *p = merged->pairs; p < merged->pairs + scene->pair_count; p++)
        if (p->a != p->b &&
            (!merged->pair_count || by_views(p, &merged->pairs[merged->pair_count - 1])))
            merged->pairs[merged->pair_count++] = *p;
}

/* Gives each view its position, and returns how many there are. */
static size_t find_brackets(const struct scene *scene, struct bracket *brackets, size_t *position)
{
    const struct footprint *footprints = scene_footprints(scene);
    const size_t most = scene->agrees ? 1 : MOST_EXPOSURES; /* a stage scan keeps its values */
    struct keyed *order = job_alloc(scene->job, scene->count, sizeof *order);
    if (!order)
        return 0;
    for (size_t i = 0; i < scene->count; i++) {
        order[i] = (struct keyed){i, fabsf(scene->views[i].brightness - BEST_BRIGHTNESS)};
        position[i] = SIZE_MAX;
    }
    sort_by_key(order, scene->count);
    size_t count = 0;
    for (size_t i = 0; i < scene->count; i++) {
        const size_t first = order[i].index;
        if (position[first] != SIZE_MAX)
            continue;
        struct bracket *bracket = &brackets[position[first] = count++];
        *bracket = (struct bracket){scene, {first}, 1};
        for (size_t k = i + 1; k < scene->count && bracket->count < most; k++) {
            const size_t other = order[k].index;
            if (position[other] == SIZE_MAX &&
                footprint_distance(&footprints[first], footprints[other].centre) <
                    footprints[first].radius / 2 &&
                belongs_to(bracket, other)) {
                position[other] = position[first];
                bracket->views[bracket->count++] = other;
            }
        }
    }
    return count;
}

bool scene_fuse_brackets(struct scene *merged, const struct scene *scene,
                         const struct output_traits *traits)
{
    pyr_job *job = scene->job;
    *merged = *scene;
    const bool hdr = scene->options.hdr;
    if (!hdr && (scene->agrees || !(scene->response.has_white || frames_are_raw(scene->frames))))
        return job_ok(job); /* other floats have lost nothing */
    struct bracket *brackets = job_alloc(job, scene->count, sizeof *brackets);
    size_t *position = job_alloc(job, scene->count, sizeof *position);
    const size_t count = position ? find_brackets(scene, brackets, position) : 0;
    if (!count || (count == scene->count && !hdr))
        return job_ok(job);
    job_stage(job, "fusing brackets");
    const struct camera_response *response = hdr ? common_response(scene, brackets, count) : NULL;
    struct shelf *shelf = shelf_new(job, 0);
    merged->count = count;
    merged->views = job_alloc(job, count, sizeof *merged->views);
    merged->cameras = job_alloc(job, count, sizeof *merged->cameras);
    merged->pairs = job_alloc(job, scene->pair_count, sizeof *merged->pairs);
    merged->priors = NULL;
    merged->agrees = scene->agrees && scene->options.columns;
    memset(merged->shading, 0, sizeof merged->shading);
    for (size_t i = 0; i < count && job_ok(job); i++) {
        struct view *view = &merged->views[i];
        *view = scene->views[brackets[i].views[0]];
        view->easing = (struct small_picture){0};
        merged->cameras[i] = scene->cameras[brackets[i].views[0]];
        view->gain[0] = view->gain[1] = view->gain[2] = 1;
        if ((brackets[i].count > 1 || response) &&
            (view->fused = fuse_into_shelf(&brackets[i], response, traits, shelf)))
            view_renew_thumbnail(merged, view, traits);
    }
    if (job_ok(job))
        merge_pairs(merged, scene, position);
    return job_ok(job) && scene_conform_thumbnails(merged, traits);
}
