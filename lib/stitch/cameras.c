/*
 * Refines the chained cameras by bundle adjustment. The first rounds forgive large errors, so that
 * the gap in a full turn is spread over all its pairs; the later ones discount them. Pairs that the
 * rest contradict, such as two windows that look alike, are dropped.
 *
 * The model starts as a rotation for each view, with one focal length and one term of distortion
 * for each lens. A richer one is taken only if it fits much better, since a parameter that the
 * points do not fix bends the parts of a picture that overlap nothing.
 */
#include <string.h>

#include "stitch/chain.h"

/* Weighted errors, which are about pixels of the reduced pictures. */
#define FIRST_SCALE 30.0
#define MIDDLE_SCALE 4.0
#define FINAL_SCALE 0.7
#define WRONG_ERROR 8.0

#define STATED_FOCAL_RANGE 1.25 /* EXIF that is off by more is about some other crop */

struct model {
    enum sharing zoom, fine_distortion, shift;
    double most_cost; /* at which it is taken, as a share of the best so far */
};

static const struct model models[] = {
    {PARAMETER_PER_LENS, PARAMETER_FIXED, PARAMETER_FIXED, 1},
    {PARAMETER_PER_LENS, PARAMETER_PER_LENS, PARAMETER_PER_LENS, 0.93},
    /* Focusing changes the focal length a little. */
    {PARAMETER_PER_CAMERA, PARAMETER_PER_LENS, PARAMETER_PER_LENS, 0.8},
    /* Cropping and stabilisers move the centre; this also takes up some parallax. */
    {PARAMETER_PER_CAMERA, PARAMETER_PER_LENS, PARAMETER_PER_CAMERA, 0.7},
};

/* A lens's shift turns with the camera, so it is common only to views that are held alike. */
static bool lenses_are_held_alike(const struct survey *survey)
{
    for (size_t i = 0; i < survey->count; i++) {
        const struct view *view = &survey->views[i],
                          *first = &survey->views[survey->priors[i].lens];
        if (view->width != first->width || view->orientation != first->orientation)
            return false;
    }
    return true;
}

static double adjust(const struct survey *survey, const struct model *model, double outlier_scale)
{
    struct bundle bundle = {.job = survey->job,
                            .cameras = survey->cameras,
                            .priors = survey->priors,
                            .count = survey->count,
                            .pairs = survey->pairs,
                            .pair_count = survey->pair_count,
                            .outlier_scale = outlier_scale};
    enum sharing *sharing = bundle.sharing;
    sharing[CAMERA_TURN_Z] = PARAMETER_RELATIVE;
    if (survey->flat) {
        sharing[CAMERA_ZOOM] = sharing[CAMERA_SHIFT_X] = sharing[CAMERA_SHIFT_Y] =
            PARAMETER_RELATIVE;
        return bundle_adjust(&bundle);
    }
    sharing[CAMERA_TURN_X] = sharing[CAMERA_TURN_Y] = PARAMETER_RELATIVE;
    sharing[CAMERA_ZOOM] = model->zoom;
    sharing[CAMERA_B] = PARAMETER_PER_LENS;
    sharing[CAMERA_A] = sharing[CAMERA_C] = model->fine_distortion;
    if (model->shift != PARAMETER_PER_LENS || lenses_are_held_alike(survey))
        sharing[CAMERA_SHIFT_X] = sharing[CAMERA_SHIFT_Y] = model->shift;
    return bundle_adjust(&bundle);
}

static void set_priors(const struct survey *survey)
{
    for (size_t i = 0; i < survey->count && !survey->flat; i++) {
        const struct camera *camera = &survey->cameras[i];
        const double ratio = survey->views[i].stated_focal / camera->focal;
        const bool stated = ratio < STATED_FOCAL_RANGE && ratio > 1 / STATED_FOCAL_RANGE;
        struct camera_prior *prior = &survey->priors[i];
        prior->focal = stated ? survey->views[i].stated_focal : camera->focal;
        prior->spread[CAMERA_ZOOM] = stated ? 0.03 : 0.3;
        prior->spread[CAMERA_A] = 0.005;
        prior->spread[CAMERA_B] = 0.02;
        prior->spread[CAMERA_C] = 0.02;
        prior->spread[CAMERA_SHIFT_X] = 0.02 * camera_half_diagonal(camera);
        prior->spread[CAMERA_SHIFT_Y] = prior->spread[CAMERA_SHIFT_X];
    }
}

static bool is_within(const struct survey *survey, const struct view_pair *pair, size_t point,
                      double error)
{
    return bundle_squared_error(&survey->cameras[pair->a], &survey->cameras[pair->b],
                                &pair->points[point]) < error * error;
}

static bool pair_fits(const struct survey *survey, const struct view_pair *pair)
{
    size_t near = 0;
    for (size_t i = 0; i < pair->inliers; i++)
        near += is_within(survey, pair, i, WRONG_ERROR);
    return 3 * near > pair->inliers;
}

/* Moves the pairs that pass a test, of the first `count`, to the front. Returns their number. */
static size_t partition_pairs(struct survey *survey, size_t count,
                              bool (*passes)(const struct survey *, const struct view_pair *))
{
    size_t kept = 0;
    for (size_t p = 0; p < count; p++) {
        const struct view_pair pair = survey->pairs[p];
        if (passes(survey, &pair)) {
            survey->pairs[p] = survey->pairs[kept];
            survey->pairs[kept++] = pair;
        }
    }
    return kept;
}

/* Keeps the pairs that pass a test, and those without which the panorama would fall apart. */
static void select_pairs(struct survey *survey, size_t count, size_t *labels,
                         bool (*passes)(const struct survey *, const struct view_pair *))
{
    survey->pair_count = partition_pairs(survey, count, passes);
    survey_label_groups(survey, labels);
    for (size_t p = survey->pair_count; p < count; p++) {
        const struct view_pair pair = survey->pairs[p];
        if (labels[pair.a] != labels[pair.b]) {
            survey->pairs[p] = survey->pairs[survey->pair_count];
            survey->pairs[survey->pair_count++] = pair;
            survey_label_groups(survey, labels);
        }
    }
}

/* Spare points that the cameras explain become inliers. */
static void admit_spares(const struct survey *survey)
{
    for (struct view_pair *pair = survey->pairs; pair < survey->pairs + survey->pair_count;
         pair++) {
        for (size_t i = pair->inliers; i < pair->count; i++) {
            const struct correspondence point = pair->points[i];
            if (is_within(survey, pair, i, INLIER_ERROR)) {
                pair->points[i] = pair->points[pair->inliers];
                pair->points[pair->inliers++] = point;
            }
        }
    }
}

static void choose_model(const struct survey *survey)
{
    const size_t size = survey->count * sizeof *survey->cameras;
    double least = adjust(survey, &models[0], FINAL_SCALE);
    struct camera *best = job_copy(survey->job, survey->cameras, size);
    if (!best)
        return;
    for (size_t m = 1; m < COUNT(models) && !survey->flat; m++) {
        const double cost = adjust(survey, &models[m], FINAL_SCALE);
        if (cost < models[m].most_cost * least) {
            least = cost;
            memcpy(best, survey->cameras, size);
        }
    }
    memcpy(survey->cameras, best, size);
}

static void warn_of_misfits(const struct survey *survey)
{
    for (const struct view_pair *p = survey->pairs; p < survey->pairs + survey->pair_count; p++)
        if (!pair_fits(survey, p))
            job_warn(survey->job, survey->views[p->b].name, "lines up badly with %s; %s",
                     survey->views[p->a].name,
                     survey->flat ? "they differ by more than a turn, a scale and a shift"
                                  : "the camera may have moved between them");
}

bool survey_cameras(struct survey *survey)
{
    size_t *labels = job_alloc(survey->job, survey->count, sizeof *labels);
    if (!labels || !chain_cameras(survey))
        return false;
    set_priors(survey);
    const size_t verified = survey->pair_count;
    select_pairs(survey, verified, labels, pair_roughly_agrees);
    adjust(survey, &models[0], FIRST_SCALE);
    select_pairs(survey, verified, labels, pair_roughly_agrees); /* those that drift kept out */
    adjust(survey, &models[0], MIDDLE_SCALE);
    const size_t known = survey->pair_count;
    if (!survey_predicted_pairs(survey))
        return false;
    if (survey->pair_count > known)
        adjust(survey, &models[0], MIDDLE_SCALE);
    adjust(survey, &models[0], FINAL_SCALE);
    admit_spares(survey);
    choose_model(survey);
    select_pairs(survey, survey->pair_count, labels, pair_fits);
    warn_of_misfits(survey);
    return job_ok(survey->job);
}
