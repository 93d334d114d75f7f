/* Working on the neighbourhoods of a small picture, and turning the result back into rows. */
#ifndef MEASURE_SMALL_ROWS_H
#define MEASURE_SMALL_ROWS_H

#include "measure/small_picture.h"

/* A kept copy in the current scope, which may outlast the picture. NULL on failure. */
struct rows *small_picture_kept(pyr_job *job, const struct small_picture *picture);

/* The samples within a radius of one, along a side. */
static inline struct span span_around(size_t centre, size_t radius, size_t side)
{
    return (struct span){centre - min_size(centre, radius), min_size(centre + radius + 1, side)};
}

#endif
