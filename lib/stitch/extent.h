/* How far views reach, in radians: x to the right and y downward, from the world's z axis. */
#ifndef STITCH_EXTENT_H
#define STITCH_EXTENT_H

#include "geometry/camera.h"

struct extent {
    double left, right, top, bottom;
};

/* Longitudes and latitudes. The former may pass pi; round a pole, they span 2 pi. */
struct extent extent_on_sphere(const struct camera *camera);

/*
 * The angles whose tangents are x / z and y / z. They reach pi / 2 if the view leaves that plane.
 */
struct extent extent_on_plane(const struct camera *camera);

struct extent extent_union(struct extent a, struct extent b);

/* Finds the longitude opposite the widest gap between the views. False if there is no gap. */
bool extent_middle(const struct extent *extents, size_t count, double *longitude);

#endif
