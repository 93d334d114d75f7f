/*
 * Cameras over a flat original. Each parameter that the pictures do not need would drift along a
 * strip, and bend or taper it. So the model is the least that fits about as well as the richest:
 * a shift, a turn, a scale, or a camera that also tilts; with or without one distortion for all.
 * The tilts are those of one real camera, which the overlaps fix against the original itself, so
 * they do not add up either.
 */
#include <string.h>

#include "stitch/fit/fit.h"

#define EXACT_LOSS 0.1  /* no richer model is tried for a smaller one */
#define LOSS_MARGIN 1.5 /* within which a lesser model fits as well */
#define LOSS_FLOOR 0.003
#define PAIR_MARGIN 1.0 /* pixels, by which a lesser model may move the points of any one pair */
#define WHOLE 0.25      /* of a reduced pixel; a shift that is so near a whole one is that */

enum freedom { SHIFT, TURN, SCALE, PERSPECTIVE };

static struct camera_model model_of(enum freedom freedom, bool distorts)
{
    const enum sharing tilt = freedom == PERSPECTIVE ? PARAMETER_PER_CAMERA : PARAMETER_FIXED;
    return (struct camera_model){
        {[CAMERA_MOVE_X] = PARAMETER_RELATIVE,
         [CAMERA_MOVE_Y] = PARAMETER_RELATIVE,
         [CAMERA_TURN_Z] = freedom >= TURN ? PARAMETER_RELATIVE : PARAMETER_FIXED,
         [CAMERA_MOVE_Z] = freedom >= SCALE ? PARAMETER_RELATIVE : PARAMETER_FIXED,
         [CAMERA_TURN_X] = tilt,
         [CAMERA_TURN_Y] = tilt,
         [CAMERA_ZOOM] = freedom == PERSPECTIVE ? PARAMETER_PER_LENS : PARAMETER_FIXED,
         [CAMERA_B] = distorts ? PARAMETER_PER_LENS : PARAMETER_FIXED}};
}

static void set_priors(const struct scene *scene)
{
    for (size_t i = 0; i < scene->count; i++) {
        struct camera_prior *prior = &scene->priors[i];
        prior->focal = scene->cameras[i].focal;
        prior->spread[CAMERA_ZOOM] = 0.3;
        prior->spread[CAMERA_B] = 0.02;
        prior->spread[CAMERA_TURN_X] = prior->spread[CAMERA_TURN_Y] = 0.15;
    }
}

/* The same camera with less freedom, above the point at which it looked. It keeps quarter turns. */
static struct camera restricted(struct camera camera, enum freedom freedom, bool distorts)
{
    if (!distorts)
        camera.distortion[1] = 0;
    if (freedom == PERSPECTIVE)
        return camera;
    const struct vector ray = camera_ray(&camera, camera_centre(&camera));
    camera.position =
        (struct vector){ray.x / ray.z, ray.y / ray.z, freedom >= SCALE ? camera.position.z : 0};
    struct vector x = vector_unit((struct vector){camera.rotation.m[0], camera.rotation.m[3], 0});
    if (freedom == SHIFT)
        x = fabs(x.x) > fabs(x.y) ? (struct vector){copysign(1, x.x), 0, 0}
                                  : (struct vector){0, copysign(1, x.y), 0};
    camera.rotation = (struct matrix){{x.x, -x.y, 0, x.y, x.x, 0, 0, 0, 1}};
    return camera;
}

/* The mean distance of a pair's points, each counted up to a limit. */
static double pair_error(const struct camera *cameras, const struct view_pair *pair)
{
    double sum = 0;
    for (const struct correspondence *c = pair->points; c < pair->points + pair->inliers; c++)
        sum += fmin(sqrt(bundle_squared_error(&cameras[pair->a], &cameras[pair->b], c)),
                    2 * INLIER_ERROR);
    return sum / (double)pair->inliers;
}

/* Takes a lesser model if it fits as well as the scene's cameras do, in all and in each pair. */
static bool try_lesser(struct scene *scene, double loss, enum freedom freedom, bool distorts)
{
    struct scene lesser = *scene;
    struct scope *scope = scope_begin(scene->job);
    lesser.cameras = copy_of_cameras(scene);
    for (size_t i = 0; lesser.cameras && i < scene->count; i++)
        lesser.cameras[i] = restricted(lesser.cameras[i], freedom, distorts);
    const struct camera_model model = model_of(freedom, distorts);
    adjust_cameras(&lesser, &model, MIDDLE_SCALE);
    const double own = adjust_cameras(&lesser, &model, FINAL_SCALE);
    bool fits = lesser.cameras && own < LOSS_MARGIN * loss + LOSS_FLOOR;
    for (const struct view_pair *p = scene->pairs; fits && p < scene->pairs + scene->pair_count;
         p++)
        fits = pair_error(lesser.cameras, p) < pair_error(scene->cameras, p) + PAIR_MARGIN;
    if (fits)
        memcpy(scene->cameras, lesser.cameras, scene->count * sizeof *scene->cameras);
    scope_end(scope);
    return fits;
}

struct point camera_corner(const struct camera *camera)
{
    const bool sideways = camera->rotation.m[0] == 0;
    return (struct point){camera->focal * camera->position.x -
                              (double)(sideways ? camera->height : camera->width) / 2,
                          camera->focal * camera->position.y -
                              (double)(sideways ? camera->width : camera->height) / 2};
}

void camera_put_corner(struct camera *camera, struct point corner)
{
    const struct point now = camera_corner(camera);
    camera->position.x += (corner.x - now.x) / camera->focal;
    camera->position.y += (corner.y - now.y) / camera->focal;
}

static struct point shift_of(const struct camera *cameras, const struct view_pair *pair)
{
    const struct point a = camera_corner(&cameras[pair->a]), b = camera_corner(&cameras[pair->b]);
    return (struct point){b.x - a.x, b.y - a.y};
}

/* Rounds the shifts pair by pair, so that their small errors do not add up along a strip. */
static void try_whole_pixels(struct scene *scene)
{
    struct camera *whole = copy_of_cameras(scene);
    const struct tree_edge *tree = spanning_tree(scene);
    if (!whole || !tree)
        return;
    camera_put_corner(&whole[0], (struct point){0, 0});
    for (const struct tree_edge *edge = tree; edge + 1 < tree + scene->count; edge++) {
        const struct point shift =
            shift_of(scene->cameras, &(struct view_pair){.a = edge->from, .b = edge->to});
        const struct point from = camera_corner(&whole[edge->from]);
        camera_put_corner(&whole[edge->to], (struct point){round(from.x + round(shift.x)),
                                                           round(from.y + round(shift.y))});
    }
    for (const struct view_pair *p = scene->pairs; p < scene->pairs + scene->pair_count; p++)
        if (sqrt(squared_distance(shift_of(whole, p), shift_of(scene->cameras, p))) >
            WHOLE * scene->views[p->a].unit)
            return;
    scene->cameras = whole;
    scene->whole_pixels = true;
}

void fit_flat_cameras(struct scene *scene)
{
    scene->whole_pixels = false;
    select_closest_pairs(scene);
    if (!find_initial_cameras(scene, LENS_RECTILINEAR))
        return;
    set_priors(scene);
    struct camera_model model = model_of(SCALE, false);
    settle_cameras(scene, &model);
    enum freedom richest = SCALE;
    if (adjust_cameras(scene, &model, FINAL_SCALE) > EXACT_LOSS) {
        richest = PERSPECTIVE;
        model = model_of(PERSPECTIVE, true);
        settle_cameras(scene, &model);
    } else {
        model = model_of(SCALE, true);
    }
    const double loss = complete_pairs(scene, &model);
    for (enum freedom freedom = SHIFT; freedom <= richest && job_ok(scene->job); freedom++) {
        if (try_lesser(scene, loss, freedom, false)) {
            if (freedom == SHIFT)
                try_whole_pixels(scene);
            return;
        }
        if (freedom < richest && try_lesser(scene, loss, freedom, true))
            return;
    }
}
