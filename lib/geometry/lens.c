#include "geometry/camera.h"

/* u = focal (X, Y) / Z */
static bool rectilinear_place(struct vector ray, double focal, struct point *u)
{
    if (!(ray.z > 0))
        return false;
    const double scale = focal / ray.z;
    *u = (struct point){ray.x * scale, ray.y * scale};
    return true;
}

static struct vector rectilinear_ray(struct point u, double focal)
{
    return (struct vector){u.x, u.y, focal};
}

static struct point rectilinear_place_change(struct vector ray, struct point u, double focal,
                                             struct vector d)
{
    const double scale = 1 / ray.z;
    return (struct point){(focal * d.x - u.x * d.z) * scale, (focal * d.y - u.y * d.z) * scale};
}

static struct vector rectilinear_ray_change(struct point u, double focal, struct point d)
{
    (void)u, (void)focal;
    return (struct vector){d.x, d.y, 0};
}

const struct lens lenses[LENS_KINDS] = {
    [LENS_RECTILINEAR] = {0, rectilinear_place, rectilinear_ray, rectilinear_place_change,
                          rectilinear_ray_change},
};
