/*
 * People tilt a camera up and down, but seldom roll it. So the cameras' horizontal axes h lie near
 * one plane, and the vertical is its normal (Brown and Lowe 2007): the eigenvector of M = sum h h'
 * with the least eigenvalue. If the views span a narrow angle, that plane is ill defined. One step
 * of inverse iteration from the cameras' own mean vertical d serves both cases:
 *
 *     down = inverse(M + k n I) d
 *
 * Scans are only turned, so that on average they are upright.
 */
#include "stitch/scene.h"

#define REGULARISATION 0.003 /* k: the variance of yaw, in radians, below which d prevails */
#define SIDEWAYS 0.7071      /* the sine of 45 degrees */

static const struct vector right = {1, 0, 0}, down = {0, 1, 0}, forward = {0, 0, 1};

/* The vertical of the view that is most like the others. One that lies on its side is not. */
static struct vector typical_down(const struct scene *scene)
{
    const struct vector sum = sum_of_axes(scene, down);
    struct vector best = rotate(&scene->cameras[0].rotation, down);
    for (size_t i = 1; i < scene->count; i++) {
        const struct vector own = rotate(&scene->cameras[i].rotation, down);
        best = vector_dot(own, sum) > vector_dot(best, sum) + 1e-9 ? own : best;
    }
    return best;
}

/* Given a rough vertical, tells which views lie on their sides, and returns a better one. */
static struct vector refine_down(const struct scene *scene, struct vector rough)
{
    const double k = REGULARISATION * (double)scene->count;
    struct matrix moments = {{k, 0, 0, 0, k, 0, 0, 0, k}};
    struct vector sum = {0};
    for (size_t i = 0; i < scene->count; i++) {
        const struct vector x = rotate(&scene->cameras[i].rotation, right);
        const struct vector y = rotate(&scene->cameras[i].rotation, down);
        const bool sideways = fabs(vector_dot(x, rough)) > SIDEWAYS;
        const struct vector h = sideways ? y : x, v = sideways ? x : y;
        const double entries[] = {h.x, h.y, h.z};
        for (size_t e = 0; e < 9; e++)
            moments.m[e] += entries[e / 3] * entries[e % 3];
        sum = vector_add_scaled(sum, vector_dot(v, rough) < 0 ? -1 : 1, v);
    }
    return matrix_invert(&moments, &moments) ? vector_unit(rotate(&moments, sum)) : rough;
}

/* Each scan's vertical counts as whichever quarter turn of it is nearest the typical one. */
static struct vector mean_scan_down(const struct scene *scene, struct vector typical)
{
    struct vector sum = {0};
    for (size_t i = 0; i < scene->count; i++) {
        struct vector own = rotate(&scene->cameras[i].rotation, down);
        own.z = 0;
        for (int turns = 0; turns < 3 && vector_dot(own, typical) < SIDEWAYS; turns++)
            own = vector_cross(forward, own);
        sum = vector_add_scaled(sum, 1, own);
    }
    return vector_unit(sum);
}

void scene_level_horizon(struct scene *scene)
{
    const struct vector typical = typical_down(scene);
    const struct vector vertical = scene->options.flat
                                       ? mean_scan_down(scene, typical)
                                       : refine_down(scene, refine_down(scene, typical));
    const struct vector first_right = rotate(&scene->cameras[0].rotation, right);
    const struct vector ahead =
        scene->options.flat ? forward : vector_unit(vector_cross(first_right, vertical));
    const struct matrix rotation = rotation_facing(ahead, vertical);
    scene_turn(scene, &rotation);
}
