/*
 * Refines the initial cameras by bundle adjustment. The first rounds tolerate large errors, so that
 * the gap in a full turn is spread over all its pairs; the later ones discount them. Pairs that the
 * rest contradict, such as two windows that look alike, are dropped.
 *
 * The model starts as a rotation for each view, with one focal length and one term of distortion
 * for each lens. A richer one is taken only if it fits much better, since a parameter that the
 * points do not fix bends the parts of a picture that overlap nothing.
 */
#include <string.h>

#include "stitch/scene.h"

/* Weighted errors, which are about pixels of the reduced pictures. */
#define FIRST_SCALE 30.0
#define MIDDLE_SCALE 4.0
#define FINAL_SCALE 0.7
#define WRONG_ERROR 8.0

#define STATED_FOCAL_RANGE 1.25 /* if EXIF is off by more, the picture was cropped */

struct camera_model {
    enum sharing zoom, fine_distortion, shift;
    double most_cost; /* at which it is taken, as a share of the best so far */
};

static const struct camera_model models[] = {
    {PARAMETER_PER_LENS, PARAMETER_FIXED, PARAMETER_FIXED, 1},
    {PARAMETER_PER_LENS, PARAMETER_PER_LENS, PARAMETER_PER_LENS, 0.93},
    /* Focusing changes the focal length a little. */
    {PARAMETER_PER_CAMERA, PARAMETER_PER_LENS, PARAMETER_PER_LENS, 0.8},
    /* Cropping and stabilisers move the centre; this also absorbs some parallax. */
    {PARAMETER_PER_CAMERA, PARAMETER_PER_LENS, PARAMETER_PER_CAMERA, 0.7},
};

/* A lens's shift turns with the camera, so it is common only to views of one orientation. */
static bool lenses_have_one_orientation(const struct scene *scene)
{
    for (size_t i = 0; i < scene->count; i++) {
        const struct view *view = &scene->views[i], *first = &scene->views[scene->priors[i].lens];
        if (view->width != first->width || view->orientation != first->orientation)
            return false;
    }
    return true;
}

static double adjust(const struct scene *scene, const struct camera_model *model,
                     double outlier_scale)
{
    struct bundle bundle = {.job = scene->job,
                            .cameras = scene->cameras,
                            .priors = scene->priors,
                            .count = scene->count,
                            .pairs = scene->pairs,
                            .pair_count = scene->pair_count,
                            .outlier_scale = outlier_scale};
    enum sharing *sharing = bundle.sharing;
    sharing[CAMERA_TURN_Z] = PARAMETER_RELATIVE;
    if (scene->flat) {
        sharing[CAMERA_ZOOM] = sharing[CAMERA_SHIFT_X] = sharing[CAMERA_SHIFT_Y] =
            PARAMETER_RELATIVE;
        return bundle_adjust(&bundle);
    }
    sharing[CAMERA_TURN_X] = sharing[CAMERA_TURN_Y] = PARAMETER_RELATIVE;
    sharing[CAMERA_ZOOM] = model->zoom;
    sharing[CAMERA_B] = PARAMETER_PER_LENS;
    sharing[CAMERA_A] = sharing[CAMERA_C] = model->fine_distortion;
    if (model->shift != PARAMETER_PER_LENS || lenses_have_one_orientation(scene))
        sharing[CAMERA_SHIFT_X] = sharing[CAMERA_SHIFT_Y] = model->shift;
    return bundle_adjust(&bundle);
}

static void set_priors(const struct scene *scene)
{
    for (size_t i = 0; i < scene->count && !scene->flat; i++) {
        const struct camera *camera = &scene->cameras[i];
        const double ratio = scene->views[i].stated_focal / camera->focal;
        const bool stated = ratio < STATED_FOCAL_RANGE && ratio > 1 / STATED_FOCAL_RANGE;
        struct camera_prior *prior = &scene->priors[i];
        prior->focal = stated ? scene->views[i].stated_focal : camera->focal;
        prior->spread[CAMERA_ZOOM] = stated ? 0.03 : 0.3;
        prior->spread[CAMERA_A] = 0.005;
        prior->spread[CAMERA_B] = 0.02;
        prior->spread[CAMERA_C] = 0.02;
        prior->spread[CAMERA_SHIFT_X] = 0.02 * camera_half_diagonal(camera);
        prior->spread[CAMERA_SHIFT_Y] = prior->spread[CAMERA_SHIFT_X];
    }
}

static bool is_within(const struct scene *scene, const struct view_pair *pair, size_t point,
                      double error)
{
    return bundle_squared_error(&scene->cameras[pair->a], &scene->cameras[pair->b],
                                &pair->points[point]) < error * error;
}

static bool pair_fits(const struct scene *scene, const struct view_pair *pair)
{
    size_t near = 0;
    for (size_t i = 0; i < pair->inliers; i++)
        near += is_within(scene, pair, i, WRONG_ERROR);
    return 3 * near > pair->inliers;
}

/* Moves a pair from beyond the scene's count to the end of those that count. */
static void take_pair(struct scene *scene, size_t p)
{
    const struct view_pair pair = scene->pairs[p];
    scene->pairs[p] = scene->pairs[scene->pair_count];
    scene->pairs[scene->pair_count++] = pair;
}

/* Keeps the pairs that pass a test, and those without which the panorama would be disconnected. */
static void select_pairs(struct scene *scene, size_t count, size_t *labels,
                         bool (*passes)(const struct scene *, const struct view_pair *))
{
    scene->pair_count = 0;
    for (size_t p = 0; p < count; p++)
        if (passes(scene, &scene->pairs[p]))
            take_pair(scene, p);
    scene_label_groups(scene, labels);
    for (size_t p = scene->pair_count; p < count; p++) {
        if (labels[scene->pairs[p].a] != labels[scene->pairs[p].b]) {
            take_pair(scene, p);
            scene_label_groups(scene, labels);
        }
    }
}

/* Outliers of the homography that the cameras explain become inliers. */
static void add_inliers(const struct scene *scene)
{
    for (struct view_pair *pair = scene->pairs; pair < scene->pairs + scene->pair_count; pair++) {
        for (size_t i = pair->inliers; i < pair->count; i++) {
            const struct correspondence point = pair->points[i];
            if (is_within(scene, pair, i, INLIER_ERROR)) {
                pair->points[i] = pair->points[pair->inliers];
                pair->points[pair->inliers++] = point;
            }
        }
    }
}

static void choose_model(const struct scene *scene)
{
    const size_t size = scene->count * sizeof *scene->cameras;
    double least = adjust(scene, &models[0], FINAL_SCALE);
    struct camera *best = job_copy(scene->job, scene->cameras, size);
    if (!best)
        return;
    for (size_t m = 1; m < COUNT(models) && !scene->flat; m++) {
        const double cost = adjust(scene, &models[m], FINAL_SCALE);
        if (cost < models[m].most_cost * least) {
            least = cost;
            memcpy(best, scene->cameras, size);
        }
    }
    memcpy(scene->cameras, best, size);
}

static void warn_of_misfits(const struct scene *scene)
{
    for (const struct view_pair *p = scene->pairs; p < scene->pairs + scene->pair_count; p++)
        if (!pair_fits(scene, p))
            job_warn(scene->job, scene->views[p->b].name, "lines up badly with %s; %s",
                     scene->views[p->a].name,
                     scene->flat ? "they differ by more than a turn, a scale and a shift"
                                 : "the camera may have moved between them");
}

bool scene_fit_cameras(struct scene *scene)
{
    size_t *labels = job_alloc(scene->job, scene->count, sizeof *labels);
    if (!labels || !find_initial_cameras(scene))
        return false;
    set_priors(scene);
    const size_t verified = scene->pair_count;
    select_pairs(scene, verified, labels, pair_roughly_agrees);
    adjust(scene, &models[0], FIRST_SCALE);
    select_pairs(scene, verified, labels,
                 pair_roughly_agrees); /* with less drift, more may agree */
    adjust(scene, &models[0], MIDDLE_SCALE);
    const size_t known = scene->pair_count;
    if (!scene_add_predicted_pairs(scene))
        return false;
    if (scene->pair_count > known)
        adjust(scene, &models[0], MIDDLE_SCALE);
    adjust(scene, &models[0], FINAL_SCALE);
    add_inliers(scene);
    choose_model(scene);
    select_pairs(scene, scene->pair_count, labels, pair_fits);
    warn_of_misfits(scene);
    return job_ok(scene->job);
}
