/* How far views reach, in radians: x to the right and y downward, from the world's z axis. */
#ifndef STITCH_BOUNDS_H
#define STITCH_BOUNDS_H

#include "geometry/camera.h"

/* Longitudes and latitudes. The former may pass pi; round a pole, they span 2 pi. */
struct bounds bounds_on_sphere(const struct camera *camera);

/*
 * The angles whose tangents are x / z and y / z. They reach pi / 2 if the view leaves that plane.
 */
struct bounds bounds_on_plane(const struct camera *camera);

/* Finds the longitude opposite the widest gap between the views. False if there is no gap. */
bool middle_longitude(const struct bounds *view_bounds, size_t count, double *longitude);

#endif
