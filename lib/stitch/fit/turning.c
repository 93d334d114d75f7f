/*
 * A camera that turns on one spot. The model starts as a rotation for each view, with one focal
 * length and one term of distortion for each lens. A richer one is taken only if it fits much
 * better, since a parameter that the points do not fix bends the parts of a picture that overlap
 * nothing. The same goes for a fisheye, which is tried if an ordinary lens fits badly.
 */
#include <string.h>

#include "stitch/fit/fit.h"

#define STATED_FOCAL_RANGE 1.25 /* if EXIF is off by more, the picture was cropped */
#define GOOD_LOSS 0.5           /* of all points, at MIDDLE_SCALE */
#define STRONG_BARREL (-0.03)   /* Hugin's b */
#define FISHEYE_LOSS 0.7        /* at which a fisheye is taken, as a share of the other's */
#define NARROWEST_FISHEYE 0.8   /* radians from the centre to a corner */

static const struct richer_model {
    enum sharing zoom, fine_distortion, shift;
    double most_loss; /* at which it is taken, as a share of the best so far */
} models[] = {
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

static struct camera_model model_of(const struct scene *scene, size_t index)
{
    const struct richer_model *richer = &models[index];
    const enum sharing shift =
        richer->shift != PARAMETER_PER_LENS || lenses_have_one_orientation(scene) ? richer->shift
                                                                                  : PARAMETER_FIXED;
    return (struct camera_model){{[CAMERA_TURN_X] = PARAMETER_RELATIVE,
                                  [CAMERA_TURN_Y] = PARAMETER_RELATIVE,
                                  [CAMERA_TURN_Z] = PARAMETER_RELATIVE,
                                  [CAMERA_ZOOM] = richer->zoom,
                                  [CAMERA_A] = richer->fine_distortion,
                                  [CAMERA_B] = PARAMETER_PER_LENS,
                                  [CAMERA_C] = richer->fine_distortion,
                                  [CAMERA_SHIFT_X] = shift,
                                  [CAMERA_SHIFT_Y] = shift}};
}

static void set_priors(const struct scene *scene)
{
    for (size_t i = 0; i < scene->count; i++) {
        const struct camera *camera = &scene->cameras[i];
        const double ratio = scene->views[i].stated_focal / camera->focal;
        const bool stated = ratio < STATED_FOCAL_RANGE && ratio > 1 / STATED_FOCAL_RANGE &&
                            camera->lens == LENS_RECTILINEAR;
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

/* Gives the scene cameras, and a list of pairs, of its own. */
static bool settle_with_lens(struct scene *scene, enum lens_kind lens)
{
    scene->pairs = job_copy(scene->job, scene->pairs, scene->pair_count * sizeof *scene->pairs);
    if (!scene->pairs || !find_initial_cameras(scene, lens))
        return false;
    set_priors(scene);
    const struct camera_model model = model_of(scene, 0);
    return isfinite(settle_cameras(scene, &model));
}

/*
 * The mean loss of all points of all the given pairs, after a fit to them. Through a wide lens, the
 * inliers of a homography are only a patch.
 */
static double loss_of_all_points(struct scene scene, size_t pair_count)
{
    struct scope *scope = scope_begin(scene.job);
    scene.cameras = copy_of_cameras(&scene);
    scene.pairs = job_copy(scene.job, scene.pairs, pair_count * sizeof *scene.pairs);
    scene.pair_count = pair_count;
    for (size_t p = 0; scene.pairs && p < pair_count; p++)
        scene.pairs[p].inliers = scene.pairs[p].count;
    const struct camera_model model = model_of(&scene, 0);
    const double loss = adjust_cameras(&scene, &model, MIDDLE_SCALE);
    scope_end(scope);
    return loss;
}

static void choose_lens(struct scene *scene)
{
    const size_t verified = scene->pair_count;
    struct scene fisheye = *scene;
    const enum pyr_lens wanted = scene->options.lens;
    if (!settle_with_lens(scene, wanted == PYR_LENS_FISHEYE ? LENS_FISHEYE : LENS_RECTILINEAR) ||
        wanted != PYR_LENS_AUTO)
        return;
    const double loss = loss_of_all_points(*scene, verified);
    if ((loss < GOOD_LOSS && scene->cameras->distortion[1] > STRONG_BARREL) ||
        !settle_with_lens(&fisheye, LENS_FISHEYE))
        return;
    if (camera_half_diagonal(fisheye.cameras) > NARROWEST_FISHEYE * fisheye.cameras->focal &&
        loss_of_all_points(fisheye, verified) < FISHEYE_LOSS * loss)
        *scene = fisheye;
}

void fit_turning_cameras(struct scene *scene)
{
    choose_lens(scene);
    if (!job_ok(scene->job))
        return;
    const struct camera_model first = model_of(scene, 0);
    double least = complete_pairs(scene, &first);
    struct camera *best = copy_of_cameras(scene);
    for (size_t m = 1; best && m < COUNT(models); m++) {
        const struct camera_model model = model_of(scene, m);
        const double loss = adjust_cameras(scene, &model, FINAL_SCALE);
        if (loss < models[m].most_loss * least) {
            least = loss;
            memcpy(best, scene->cameras, scene->count * sizeof *best);
        }
    }
    scene->cameras = best;
}
