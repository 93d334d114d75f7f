/* Bundle adjustment: fits all cameras at once to the points that their pictures share. */
#ifndef GEOMETRY_BUNDLE_H
#define GEOMETRY_BUNDLE_H

#include "geometry/camera.h"

/* Two pictures that overlap. A point's weight is 1 over the square of its expected error. */
struct view_pair {
    size_t a, b;
    struct correspondence *points;
    size_t count;
    size_t inliers; /* the first so many points, which alone are fitted */
    double miss;    /* how unlike the pixels are, from 0 up; the fit does not use it */
};

enum sharing {
    PARAMETER_FIXED,
    PARAMETER_PER_LENS,   /* cameras with the same lens change alike */
    PARAMETER_PER_CAMERA, /* each changes by itself */
    PARAMETER_RELATIVE    /* likewise, but for the first camera, which anchors the others */
};

/* What is known about a camera beforehand. */
struct camera_prior {
    size_t lens;  /* the first camera that has the same one */
    double focal; /* in pixels */
    /* The expected distance of each parameter from that, or from 0. If 0, nothing is known. */
    double spread[CAMERA_PARAMETERS];
};

/* It is fastest if the cameras of each pair have numbers that are close together. */
struct bundle {
    pyr_job *job;
    struct camera *cameras;
    const struct camera_prior *priors;
    size_t count;
    const struct view_pair *pairs;
    size_t pair_count;
    enum sharing sharing[CAMERA_PARAMETERS];
    double outlier_scale; /* the weighted error at which a point counts half */
};

/* Improves the cameras. Returns the mean loss of a point; or infinity, if the job has failed. */
double bundle_adjust(const struct bundle *bundle);

/* The weighted square of the distance between a point in B and where the cameras put it. */
double bundle_squared_error(const struct camera *a, const struct camera *b,
                            const struct correspondence *point);

#endif
