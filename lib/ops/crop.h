/* Cropping, padding and magnifying, which move pixels without changing them. */
#ifndef OPS_CROP_H
#define OPS_CROP_H

#include "graph/rows.h"

/* The width x height pixels from (x, y) on, taken from the border where they lie outside. */
struct rows *rows_crop(struct rows *in, ptrdiff_t x, ptrdiff_t y, size_t width, size_t height,
                       enum pyr_border border);

/* Each pixel as a square of this side. */
struct rows *rows_magnify(struct rows *in, size_t zoom);

#endif
