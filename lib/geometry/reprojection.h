/* Projects a point from one camera's picture into another's, with the derivatives of the result. */
#ifndef GEOMETRY_REPROJECTION_H
#define GEOMETRY_REPROJECTION_H

#include "geometry/camera.h"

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
