/* The mosaic's two loops over full-size pixels. Rows are `colours` planes (1 or 3), then alpha. */
#ifndef KERNEL_MOSAIC_H
#define KERNEL_MOSAIC_H

#include <stdbool.h>

#include "kernel/dispatch.h"

/* The planes of a tally. Pixels that are wholly transparent add nothing to any. */
enum tally_plane {
    TALLY_RED,
    TALLY_GREEN,
    TALLY_BLUE,
    TALLY_SLOPE,   /* sign x the sum of the three colours */
    TALLY_VISIBLE, /* the count of pixels */
    TALLY_OPAQUE,  /* and of those whose alpha is 1 */
    TALLY_ALPHA,
    TALLY_PLANES
};

/* A stretch of a layer's row, and the planes that say how it enters the mosaic. */
struct layer_stretch {
    const float *pixels;
    const float *field; /* what to add to each of three colours, then the weight */
    size_t pixel_stride, field_stride;
    size_t colours;
    float gain[3]; /* of each colour */
    bool scales;   /* the field multiplies each colour instead */
};

struct mosaic_kernels {
    /* Adds a row to a tally of its columns. Grey counts as three colours. Works in whole blocks. */
    void (*tally)(float *tally, const float *row, size_t stride, size_t colours, float sign,
                  size_t count);
    /*
     * For exactly `count` pixels, with w = weight x alpha: adds w (gain x colour + offset) to the
     * colours of `out` and w to `total`, and raises the alpha of `out` to the layer's.
     */
    void (*add_layer)(float *out, size_t stride, float *total, const struct layer_stretch *layer,
                      size_t count);
};

KERNEL_FAMILY(mosaic)

#endif
