/* The part of the reference that all frames cover. */
#ifndef ALIGN_COMMON_AREA_H
#define ALIGN_COMMON_AREA_H

#include "geometry/point.h"
#include "ops/layers.h"

/* For each row of the reference, the columns that are covered so far. */
struct common_area {
    size_t height;
    struct span *row;
};

/* The whole of a reference. Its rows are NULL if the job has failed. */
struct common_area common_area_new(pyr_job *job, size_t width, size_t height);

/* Keeps what a motion takes into a frame of this size. Returns whether anything is left. */
bool common_area_restrict(const struct common_area *area, const struct matrix *motion, size_t width,
                          size_t height);

/* The upright rectangle in it that has the most pixels. */
struct rectangle common_area_rectangle(const struct common_area *area);

#endif
