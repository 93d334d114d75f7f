/* Cameras and their lenses. */
#ifndef GEOMETRY_CAMERA_H
#define GEOMETRY_CAMERA_H

#include <stddef.h>

#include "geometry/rotation.h"

/*
 * The kinds of lens, without their distortion. Each takes a ray, in the camera's own axes, to its
 * ideal place u, in pixels from the optical axis. For a given ray, u is proportional to the focal
 * length. Cameras, their derivatives and the Hugin project know no more of a lens than its row.
 */

enum lens_kind { LENS_RECTILINEAR, LENS_FISHEYE, LENS_KINDS };

/* A ray may have any length. */
struct lens {
    unsigned hugin_number; /* the f of a project's "i" line */
    bool (*place)(struct vector ray, double focal, struct point *u); /* false if it is not seen */
    struct vector (*ray)(struct point u, double focal);              /* the inverse */
    /* The derivatives of those two along d. The ray and u belong together. */
    struct point (*place_change)(struct vector ray, struct point u, double focal, struct vector d);
    struct vector (*ray_change)(struct point u, double focal, struct point d);
};

extern const struct lens lenses[LENS_KINDS];

/*
 * A camera that turns about its centre, with the distortion of Panorama Tools and Hugin. A ray
 * whose ideal place is u is seen at
 *
 *     pixel = centre + shift + u (a r^3 + b r^2 + c r + 1 - a - b - c)
 *
 * where r is |u| over half of the picture's shorter side.
 *
 * A flat original lies in the plane z = 1, and a ray stands for the point at which it meets that.
 * A camera may then leave the origin, as in Hugin's mosaics. A scan is a camera that looks along z.
 */

enum { DISTORTION_TERMS = 3 };

struct camera {
    size_t width, height;
    struct matrix rotation;              /* from its own axes to the world's */
    double focal;                        /* in pixels */
    double distortion[DISTORTION_TERMS]; /* a, b and c */
    struct point shift;                  /* Hugin's d and e */
    enum lens_kind lens;
    struct vector position; /* 0, unless the original is flat; z is below 1 */
    double image_circle;    /* the radius beyond which a fisheye's picture is black; or 0 */
};

/* The direction, in the world's axes, in which a camera sees a ray's point; and the reverse. */
static inline struct vector seen_from(const struct camera *camera, struct vector ray)
{
    return vector_add_scaled(ray, -ray.z, camera->position);
}

static inline struct vector seen_from_origin(const struct camera *camera, struct vector direction)
{
    return vector_add_scaled(direction, direction.z / (1 - camera->position.z), camera->position);
}

/* Pixels to a radian at the centre of the picture, or to a unit of a flat original. */
static inline double camera_scale(const struct camera *camera)
{
    return camera->focal / (1 - camera->position.z);
}

static inline struct point camera_centre(const struct camera *camera)
{
    return centre_of(camera->width, camera->height);
}

/* The length that is 1 in r. */
static inline double camera_radius_unit(const struct camera *camera)
{
    return (double)(camera->width < camera->height ? camera->width : camera->height) / 2;
}

static inline double camera_half_diagonal(const struct camera *camera)
{
    const double width = (double)camera->width, height = (double)camera->height;
    return sqrt(width * width + height * height) / 2;
}

/* Whether a place lies on the picture, at least `margin` pixels inside its outline. */
static inline bool camera_contains(const struct camera *camera, struct point p, double margin)
{
    const double radius = camera->image_circle - margin;
    return p.x >= margin - 0.5 && p.x <= (double)camera->width - 0.5 - margin &&
           p.y >= margin - 0.5 && p.y <= (double)camera->height - 0.5 - margin &&
           (camera->image_circle == 0 ||
            squared_distance(p, camera_centre(camera)) <= radius * radius);
}

/* The factor by which the distortion multiplies u, and the derivative of that factor by r. */
struct distortion {
    double factor, slope;
};

static inline struct distortion camera_distortion(const struct camera *camera, double r)
{
    const double a = camera->distortion[0], b = camera->distortion[1], c = camera->distortion[2];
    return (struct distortion){((a * r + b) * r + c) * r + 1 - a - b - c,
                               (3 * a * r + 2 * b) * r + c};
}

/* The pixel of an ideal place. False if it lies so far out that the polynomial has folded back. */
bool camera_distort(const struct camera *camera, struct point u, struct point *pixel);

/* The ideal place of a pixel. */
struct point camera_undistort(const struct camera *camera, struct point pixel);

/* The unit vector, in the world's axes, along which a pixel looks. */
struct vector camera_ray(const struct camera *camera, struct point pixel);

/* Where a ray of the world is seen, perhaps outside the picture. False if it is seen nowhere. */
bool camera_project(const struct camera *camera, struct vector ray, struct point *pixel);

/* Whether a ray is seen on the picture, at least `margin` pixels inside its outline. */
bool camera_sees(const struct camera *camera, struct vector ray, double margin);

/* Whether the distortion is gentle enough to be undone everywhere on the picture. */
bool camera_is_plausible(const struct camera *camera);

/* Projects a point from one camera's picture into another's, with the derivatives of the result. */

/* The small changes that a camera can undergo. */
enum camera_parameter {
    CAMERA_TURN_X, /* radians about the world's axes */
    CAMERA_TURN_Y,
    CAMERA_TURN_Z,
    CAMERA_ZOOM, /* the logarithm of the focal length */
    CAMERA_A,
    CAMERA_B,
    CAMERA_C,
    CAMERA_SHIFT_X, /* pixels */
    CAMERA_SHIFT_Y,
    CAMERA_MOVE_X, /* of its position */
    CAMERA_MOVE_Y,
    CAMERA_MOVE_Z,
    CAMERA_PARAMETERS
};

void camera_change(struct camera *camera, const double step[CAMERA_PARAMETERS]);

struct reprojection {
    struct point place;
    struct point by_source[CAMERA_PARAMETERS], by_target[CAMERA_PARAMETERS];
};

/* False if the target cannot see the point, as for camera_project. */
bool reproject(const struct camera *source, const struct camera *target, struct point pixel,
               struct reprojection *result);

#endif
