/* The table of motion models: the ways in which points of picture A may map to picture B. */
#ifndef GEOMETRY_MOTION_H
#define GEOMETRY_MOTION_H

#include <stddef.h>

#include "geometry/point.h"

/* From the simplest to the most general; each includes those before it. */
enum motion { MOTION_SHIFT, MOTION_SIMILARITY, MOTION_HOMOGRAPHY, MOTION_COUNT };

enum { MOTION_LARGEST_SAMPLE = 4 };

/* A point of A, and where it is seen in B. */
struct correspondence {
    struct point a, b;
    double weight; /* of its squared error; a minimal fit ignores it */
};

/*
 * Both fits give a matrix whose last entry is 1. They return false, and leave it alone, if the
 * points do not fix it. They are well conditioned for coordinates of mean 0 and spread 1.
 */
struct motion_model {
    const char *name;
    size_t sample_size; /* the fewest correspondences that fix a motion: half of its unknowns */
    size_t dimensions;  /* that they must span: 0 for a point, 1 for a line, 2 for the plane */
    bool scales;        /* if not, A and B must be measured in the same unit */

    /* The motion through exactly `sample_size` correspondences. */
    bool (*fit_minimal)(const struct correspondence *sample, struct matrix *motion);

    /*
     * Minimises the weighted sum of squared distances in B. A model that is not linear takes one
     * Gauss-Newton step from the motion that it is given, so repeat the call until it converges.
     */
    bool (*fit_weighted)(const struct correspondence *list, size_t count, struct matrix *motion);
};

const struct motion_model *motion_model(enum motion motion);

#endif
