/*
 * Projection follows the formula in camera.h. Its inverse solves the radial polynomial by Newton's
 * method. A camera is plausible if that polynomial rises steadily out to the picture's corners.
 */
#include "geometry/camera.h"

#define LEAST_SLOPE 0.3 /* slope of the distorted radius, on a plausible picture */

enum { NEWTON_STEPS = 12, PLAUSIBILITY_SAMPLES = 16 };

/* The derivative of the distorted radius by the ideal one. */
static double radial_slope(struct distortion distortion, double r)
{
    return distortion.factor + r * distortion.slope;
}

/* Solves r x factor(r) = distorted by Newton's method. */
static double ideal_radius(const struct camera *camera, double distorted)
{
    double r = distorted;
    for (int i = 0; i < NEWTON_STEPS; i++) {
        const struct distortion distortion = camera_distortion(camera, r);
        const double error = r * distortion.factor - distorted;
        if (fabs(error) < 1e-10)
            break;
        r -= error / fmax(radial_slope(distortion, r), LEAST_SLOPE);
    }
    return r;
}

struct point camera_undistort(const struct camera *camera, struct point pixel)
{
    const struct point centre = camera_centre(camera);
    const double x = pixel.x - centre.x - camera->shift.x, y = pixel.y - centre.y - camera->shift.y;
    const double distorted = sqrt(x * x + y * y) / camera_radius_unit(camera);
    const double scale = distorted > 0 ? ideal_radius(camera, distorted) / distorted : 1;
    return (struct point){x * scale, y * scale};
}

struct vector camera_ray(const struct camera *camera, struct point pixel)
{
    const struct point u = camera_undistort(camera, pixel);
    const struct vector own = lenses[camera->lens].ray(u, camera->focal);
    return vector_unit(seen_from_origin(camera, rotate(&camera->rotation, own)));
}

bool camera_distort(const struct camera *camera, struct point u, struct point *pixel)
{
    const double r = sqrt(u.x * u.x + u.y * u.y) / camera_radius_unit(camera);
    const struct distortion distortion = camera_distortion(camera, r);
    const struct point centre = camera_centre(camera);
    *pixel = (struct point){centre.x + camera->shift.x + u.x * distortion.factor,
                            centre.y + camera->shift.y + u.y * distortion.factor};
    /* A polynomial that has turned back may rise again, but by then its factor is small. */
    return radial_slope(distortion, r) > 0 && distortion.factor > 0.5;
}

bool camera_project(const struct camera *camera, struct vector ray, struct point *pixel)
{
    struct point u;
    const struct vector own = rotate_back(&camera->rotation, seen_from(camera, ray));
    return lenses[camera->lens].place(own, camera->focal, &u) && camera_distort(camera, u, pixel);
}

bool camera_sees(const struct camera *camera, struct vector ray, double margin)
{
    struct point pixel;
    return camera_project(camera, ray, &pixel) && camera_contains(camera, pixel, margin);
}

bool camera_is_plausible(const struct camera *camera)
{
    const double shift = fabs(camera->shift.x) + fabs(camera->shift.y);
    const double edge =
        camera->image_circle > 0 ? camera->image_circle : camera_half_diagonal(camera);
    const double corner = (edge + shift) / camera_radius_unit(camera);
    const double farthest = 1.05 * ideal_radius(camera, corner);
    for (int i = 0; i <= PLAUSIBILITY_SAMPLES; i++) {
        const double r = farthest * i / PLAUSIBILITY_SAMPLES;
        if (!(radial_slope(camera_distortion(camera, r), r) > LEAST_SLOPE))
            return false;
    }
    return camera->focal > 0 && isfinite(camera->focal) && camera->position.z < 1;
}
