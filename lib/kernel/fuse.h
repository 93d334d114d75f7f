/*
 * Functions of one pixel for fusing frames. Counts are rounded up to a multiple of PLANE_BLOCK.
 * `out` may be an input of the same shape.
 */
#ifndef KERNEL_FUSE_H
#define KERNEL_FUSE_H

#include "kernel/point.h"

enum { CURVE_STEPS = 256 };

/* A function on 0..1 that is linear between these samples, and constant outside. */
struct curve {
    float at[CURVE_STEPS + 1];
};

/* Smaller overshoots count as this, which keeps their fourth powers from underflowing. */
#define LEAST_OVERSHOOT 1e-3F

/* With an excess e beyond white, the shoulder starts at 1 - SHOULDER_LENGTH e. */
#define SHOULDER_LENGTH 1.5F

struct fuse_kernels {
    unary_kernel *equals;      /* 1 where the sample is k, else 0 */
    unary_kernel *fourth_root; /* times k */

    void (*look_up)(float *out, const float *in, const struct curve *curve, size_t count);
    /*
     * The second difference along the middle row, plus that across the three rows. It reads one
     * sample beyond each end of the middle row, and so may not write over it.
     */
    void (*laplacian)(float *out, const float *above, const float *here, const float *below,
                      size_t count);
    /*
     * Two planes: the fourth powers of how far the highest of three planes lies above 1, and the
     * lowest below 0. Any grey (r + 2 g + b) / 4 is taken off the second, since one dark channel of
     * a bright colour hides no detail. Each is at most 1/3. If `step` is 0 there is one plane.
     */
    void (*overshoot)(float *above, float *below, const float *colour, size_t step, size_t count);
    /* Bends -below..1 + above into 0..1, by a parabola at each end. Between them it is exact. */
    void (*shoulder)(float *out, const float *in, const float *above, const float *below,
                     size_t count);
};

KERNEL_FAMILY(fuse)

#endif
