/*
 * The kinds of lens, without their distortion. Each takes a ray, in the camera's own axes, to its
 * ideal place u, in pixels from the optical axis. For a given ray, u is proportional to the focal
 * length. Cameras, their derivatives and the Hugin project know no more of a lens than its row.
 */
#ifndef GEOMETRY_LENS_H
#define GEOMETRY_LENS_H

#include "geometry/rotation.h"

enum lens_kind { LENS_RECTILINEAR, LENS_KINDS };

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

#endif
