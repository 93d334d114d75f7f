/* Layers: rows that have a rectangle on a canvas. */
#ifndef OPS_LAYERS_H
#define OPS_LAYERS_H

#include "core/plane.h"
#include "graph/rows.h"

/* Its rectangle has the size of its rows. */
struct layer {
    struct rows *rows;
    struct rows *weight; /* one channel of the same size; or NULL, for 1 */
    ptrdiff_t x, y;
};

/*
 * The sum of weight x rows over the layers, in order; zero where there is none. A row reads only
 * the layers that cross it, so time and memory follow the layers' own area. All layers have the
 * same channels. With PYR_WRAP_X what leaves the canvas at one side enters it at the other; with
 * PYR_ZERO it is cut off.
 */
struct rows *rows_sum_layers(const struct layer *layers, size_t count, size_t width, size_t height,
                             enum pyr_border border);

#endif
