/* The part of a picture that is covered, and the largest upright rectangle in that part. */
#ifndef GEOMETRY_COVERAGE_H
#define GEOMETRY_COVERAGE_H

#include "geometry/motion.h"

/* Each row has room for `most_runs` runs of covered columns, which do not touch. */
struct coverage {
    size_t height, most_runs;
    struct span *runs; /* row by row, and from left to right; the unused ones are empty */
};

/* All of a picture is covered. The runs are NULL if the job has failed. */
struct coverage coverage_new(pyr_job *job, size_t width, size_t height, size_t most_runs);

/* Keeps what a motion takes into a frame of this size. Returns whether anything is left. */
bool coverage_restrict(const struct coverage *coverage, const struct matrix *motion, size_t width,
                       size_t height);

/* The covered rectangle with the most pixels; of equal ones, that which ends highest. */
struct rectangle largest_covered_rectangle(const struct coverage *coverage);

#endif
