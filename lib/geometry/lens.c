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

/*
 * The equidistant fisheye: a ray at an angle t from the axis lies at |u| = focal t. The distortion
 * turns that into any other fisheye, or an action camera.
 */
#define WIDEST_ANGLE 2.6 /* of t; straight behind the camera, the place would jump */
#define LEAST_ANGLE 1e-8 /* keeps the quotients below finite on the axis */

static bool fisheye_place(struct vector ray, double focal, struct point *u)
{
    const double off_axis = fmax(sqrt(ray.x * ray.x + ray.y * ray.y), LEAST_ANGLE * fabs(ray.z));
    const double angle = atan2(off_axis, ray.z), scale = focal * angle / off_axis;
    *u = (struct point){ray.x * scale, ray.y * scale};
    return angle < WIDEST_ANGLE && off_axis > 0;
}

static double fisheye_angle(struct point u, double focal)
{
    return fmax(sqrt(u.x * u.x + u.y * u.y) / focal, LEAST_ANGLE);
}

static struct vector fisheye_ray(struct point u, double focal)
{
    const double angle = fisheye_angle(u, focal), scale = sin(angle) / angle;
    return (struct vector){u.x * scale, u.y * scale, focal * cos(angle)};
}

/* In both, the part of d across the radius and the part along it have scales of their own. */
static struct point fisheye_place_change(struct vector ray, struct point u, double focal,
                                         struct vector d)
{
    const double angle = fisheye_angle(u, focal), length = sqrt(vector_dot(ray, ray));
    const struct point out = {u.x / (focal * angle), u.y / (focal * angle)};
    const double radial = out.x * d.x + out.y * d.y, across = angle / sin(angle);
    const double along = (cos(angle) - across) * radial - sin(angle) * d.z;
    return (struct point){focal / length * (across * d.x + along * out.x),
                          focal / length * (across * d.y + along * out.y)};
}

static struct vector fisheye_ray_change(struct point u, double focal, struct point d)
{
    const double angle = fisheye_angle(u, focal), across = sin(angle) / angle;
    const struct point out = {u.x / (focal * angle), u.y / (focal * angle)};
    const double radial = out.x * d.x + out.y * d.y, along = (cos(angle) - across) * radial;
    return (struct vector){across * d.x + along * out.x, across * d.y + along * out.y,
                           -sin(angle) * radial};
}

const struct lens lenses[LENS_KINDS] = {
    [LENS_RECTILINEAR] = {0, rectilinear_place, rectilinear_ray, rectilinear_place_change,
                          rectilinear_ray_change},
    [LENS_FISHEYE] = {3, fisheye_place, fisheye_ray, fisheye_place_change, fisheye_ray_change},
};
