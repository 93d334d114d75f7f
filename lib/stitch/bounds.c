/* A view's extremes lie on its outline, unless it holds a pole. The outline is sampled. */
#include "stitch/panorama.h"

enum { STEPS = 128 }; /* along each side */

static struct vector outline_ray(const struct camera *camera, int index)
{
    const int side = index / STEPS;
    const double along = (double)(index % STEPS) / STEPS;
    const double x[] = {along, 1, 1 - along, 0}, y[] = {0, along, 1, 1 - along};
    return camera_ray(camera, (struct point){x[side] * (double)camera->width - 0.5,
                                             y[side] * (double)camera->height - 0.5});
}

struct bounds bounds_on_sphere(const struct camera *camera)
{
    const struct vector centre = camera_ray(camera, camera_centre(camera));
    const double middle = atan2(centre.x, centre.z);
    struct bounds bounds = EMPTY_BOUNDS;
    for (int i = 0; i < 4 * STEPS; i++) {
        const struct vector ray = outline_ray(camera, i);
        const double x = middle + remainder(atan2(ray.x, ray.z) - middle, 2 * PI);
        const double y = atan2(ray.y, sqrt(ray.x * ray.x + ray.z * ray.z));
        bounds = bounds_with_point(bounds, (struct point){x, y});
    }
    for (int pole = -1; pole <= 1; pole += 2)
        if (camera_sees(camera, (struct vector){0, pole, 0}, -1))
            bounds = (struct bounds){-PI, PI, fmin(bounds.top, pole * PI / 2),
                                     fmax(bounds.bottom, pole * PI / 2)};
    return bounds;
}

struct bounds bounds_on_plane(const struct camera *camera)
{
    struct bounds bounds = EMPTY_BOUNDS;
    for (int i = 0; i < 4 * STEPS; i++) {
        const struct vector ray = outline_ray(camera, i);
        const double x = atan2(ray.x, fmax(ray.z, 0)), y = atan2(ray.y, fmax(ray.z, 0));
        bounds = bounds_with_point(bounds, (struct point){x, y});
    }
    return bounds;
}

/* From one longitude rightward to another: from 0, below 2 pi. */
static double arc(double from, double to)
{
    return to - from - 2 * PI * floor((to - from) / (2 * PI));
}

bool middle_longitude(const struct bounds *view_bounds, size_t count, double *longitude)
{
    double widest = 0;
    for (size_t i = 0; i < count; i++) {
        const double edge = view_bounds[i].right + 1e-9;
        double gap = 2 * PI;
        for (const struct bounds *e = view_bounds; e < view_bounds + count; e++)
            gap = arc(e->left, edge) <= e->right - e->left ? 0 : fmin(gap, arc(edge, e->left));
        if (gap > widest) {
            widest = gap;
            *longitude = edge + gap / 2 + PI;
        }
    }
    return widest > 0;
}
