/* Fitting a motion to observations, some of which belong to things that moved by themselves. */
#ifndef ALIGN_FIT_H
#define ALIGN_FIT_H

#include "align/patches.h"
#include "geometry/motion.h"

struct observations {
    const struct observation *list;
    size_t count;
    struct point centre; /* of picture A */
    bool by_contrast;    /* weight the observations by their contrast too */
};

/*
 * Improves a motion from A to B, which is first made one of this model. Returns false, and leaves
 * it alone, if no observation is of any use.
 */
bool fit_motion(const struct observations *observed, enum motion model, struct matrix *motion);

/* The same, as a similarity unless a homography fits clearly better. */
bool fit_simplest_motion(const struct observations *observed, struct matrix *motion);

/* The median squared error, measured by the covariances; but at least 1. */
double median_squared_error(const struct observations *observed, const struct matrix *motion);

/* The root mean square of how far a motion moves the observed detail, across its edges. */
double fit_displacement(const struct observations *observed, const struct matrix *motion);

/* The motion of a model that is nearest to any motion around a point. Its last entry is 1. */
struct matrix simplified_motion(const struct matrix *motion, enum motion model, struct point at);

/* The farthest apart that two motions put a corner of a picture with this centre. */
double motion_distance(const struct matrix *a, const struct matrix *b, struct point centre);

#endif
