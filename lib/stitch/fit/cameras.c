/*
 * Refines the initial cameras by bundle adjustment. The first rounds tolerate large errors, so that
 * the gap in a full turn is spread over all its pairs; the later ones discount them. Pairs that the
 * rest contradict, such as two windows that look alike, are dropped.
 */
#include <stdlib.h>
#include <string.h>

#include "stitch/fit/fit.h"

#define DIGITAL_MISS 0.015 /* photographs seldom match so closely */

double adjust_cameras(const struct scene *scene, const struct camera_model *model,
                      double outlier_scale)
{
    struct bundle bundle = {.job = scene->job,
                            .cameras = scene->cameras,
                            .priors = scene->priors,
                            .count = scene->count,
                            .pairs = scene->pairs,
                            .pair_count = scene->pair_count,
                            .outlier_scale = outlier_scale};
    memcpy(bundle.sharing, model->sharing, sizeof bundle.sharing);
    return bundle_adjust(&bundle);
}

struct camera *copy_of_cameras(const struct scene *scene)
{
    return job_copy(scene->job, scene->cameras, scene->count * sizeof *scene->cameras);
}

/* Moves a pair from beyond the scene's count to the end of those that count. */
static void take_pair(struct scene *scene, size_t p)
{
    const struct view_pair pair = scene->pairs[p];
    scene->pairs[p] = scene->pairs[scene->pair_count];
    scene->pairs[scene->pair_count++] = pair;
}

/* Of the pairs from the scene's count up to `count`, takes those that connect some views. */
static void take_bridges(struct scene *scene, size_t count)
{
    size_t *labels = job_alloc(scene->job, scene->count, sizeof *labels);
    if (!labels)
        return;
    scene_label_groups(scene, labels);
    for (size_t p = scene->pair_count; p < count; p++) {
        if (labels[scene->pairs[p].a] != labels[scene->pairs[p].b]) {
            take_pair(scene, p);
            scene_label_groups(scene, labels);
        }
    }
}

void select_pairs(struct scene *scene, size_t count, double share)
{
    scene->pair_count = 0;
    for (size_t p = 0; p < count; p++)
        if (pair_agrees(scene, &scene->pairs[p], share))
            take_pair(scene, p);
    take_bridges(scene, count);
}

static int closest_first(const void *left, const void *right)
{
    const struct view_pair *a = left, *b = right;
    const int orders[] = {compare_numbers(a->miss, b->miss),
                          compare_numbers((double)a->a, (double)b->a),
                          compare_numbers((double)a->b, (double)b->b)};
    return first_order(orders, COUNT(orders));
}

void select_closest_pairs(struct scene *scene)
{
    const size_t count = scene->pair_count;
    double *least = job_alloc(scene->job, scene->count, sizeof *least);
    if (!least)
        return;
    qsort(scene->pairs, count, sizeof *scene->pairs, closest_first);
    for (size_t p = count; p--;)
        least[scene->pairs[p].a] = least[scene->pairs[p].b] = scene->pairs[p].miss;
    scene->pair_count = 0;
    for (size_t p = 0; p < count; p++) {
        const struct view_pair *pair = &scene->pairs[p];
        const double own = fmin(least[pair->a], least[pair->b]);
        if (own > DIGITAL_MISS || !is_far_closer(own, pair->miss))
            take_pair(scene, p);
    }
    qsort(scene->pairs + scene->pair_count, count - scene->pair_count, sizeof *scene->pairs,
          closest_first);
    take_bridges(scene, count);
}

double settle_cameras(struct scene *scene, const struct camera_model *model)
{
    const size_t verified = scene->pair_count;
    select_pairs(scene, verified, ROUGHLY);
    adjust_cameras(scene, model, FIRST_SCALE);
    select_pairs(scene, verified, ROUGHLY); /* with less drift, more may agree */
    return adjust_cameras(scene, model, MIDDLE_SCALE);
}

/* Outliers of the homography that the cameras explain become inliers. */
static void add_inliers(const struct scene *scene)
{
    for (struct view_pair *pair = scene->pairs; pair < scene->pairs + scene->pair_count; pair++) {
        for (size_t i = pair->inliers; i < pair->count; i++) {
            const struct correspondence point = pair->points[i];
            if (bundle_squared_error(&scene->cameras[pair->a], &scene->cameras[pair->b], &point) <
                INLIER_ERROR * INLIER_ERROR) {
                pair->points[i] = pair->points[pair->inliers];
                pair->points[pair->inliers++] = point;
            }
        }
    }
}

double complete_pairs(struct scene *scene, const struct camera_model *model)
{
    const size_t known = scene->pair_count;
    if (!scene_add_predicted_pairs(scene))
        return INFINITY;
    if (scene->pair_count > known)
        adjust_cameras(scene, model, MIDDLE_SCALE);
    adjust_cameras(scene, model, FINAL_SCALE);
    if (scene->options.flat)
        select_pairs(scene, scene->pair_count, WITHIN_PARALLAX / 4);
    add_inliers(scene);
    return adjust_cameras(scene, model, FINAL_SCALE);
}

bool scene_fit_cameras(struct scene *scene)
{
    (scene->options.flat ? fit_flat_cameras : fit_turning_cameras)(scene);
    if (job_ok(scene->job))
        select_pairs(scene, scene->pair_count, WITHIN_PARALLAX);
    return job_ok(scene->job);
}
