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

/* The powers of Mertens's three measures. */
struct exponents {
    float contrast, saturation, exposedness;
};

/* What enfuse's three measures count for, and the centre and sigma of its bell curve. */
struct shares {
    float exposure, saturation, contrast, optimum, width;
};

struct fuse_kernels {
    unary_kernel *equals;      /* 1 where the sample is k, else 0 */
    unary_kernel *fourth_root; /* times k */
    unary_kernel *limit;       /* clamped to -k..k */

    void (*look_up)(float *out, const float *in, const struct curve *curve, size_t count);
    /*
     * The second difference along the middle row, plus that across the three rows. It reads one
     * sample beyond each end of the middle row, and so may not write over it.
     */
    void (*laplacian)(float *out, const float *above, const float *here, const float *below,
                      size_t count);
    /*
     * Mertens's weight comes in two steps. The first gives the luma of three planes (or of one, if
     * `step` is 0), and `partial`: the powers of their standard deviation and of the product of
     * their exp(-(v - 0.5)^2 / 0.08). Unless all exponents are 1, that is a logarithm.
     */
    void (*colour_weight)(float *luma, float *partial, const float *colour, size_t step,
                          const struct exponents *p, size_t count);
    /* The second multiplies by the power of |the laplacian of `grey` - `less`|, which may be NULL.
     */
    void (*contrast_weight)(float *out, const float *const grey[3], const float *less,
                            const float *partial, const struct exponents *p, size_t count);
    /*
     * Two planes: the fourth powers of how far the highest of three planes lies above 1, and the
     * lowest below 0. Any grey (r + 2 g + b) / 4 is taken off the second, since one dark channel of
     * a bright colour hides no detail. Each is at most 1/3. If `step` is 0 there is one plane.
     */
    void (*overshoot)(float *above, float *below, const float *colour, size_t step, size_t count);
    /*
     * Bends -below..1 + above into 0..1, by a parabola at each end. Between them it is exact. It
     * works in place on three planes, or on one if `step` is 0.
     */
    void (*shoulder)(float *colour, size_t step, const float *above, const float *below,
                     size_t count);
    /*
     * What to add to v to hold it near a at both ends: lift(v, a) - lift(1 - v, 1 - a). The lift
     * starts at t = a / sqrt(1 + (a / knee)^2), or at a if that is negative. It is u^2 / (u + t /
     * 5) where v lies u below t, so v + lift stays above 0.8 t.
     */
    void (*hold)(float *out, const float *v, const float *a, float knee, size_t count);
    /*
     * enfuse's weight of three planes, or of one if `step` is 0: the shares times a bell curve of
     * their mean, their saturation as in HSL, and the root of `variance`.
     */
    void (*summed_weight)(float *out, const float *variance, const float *colour, size_t step,
                          const struct shares *shares, size_t count);
};

KERNEL_FAMILY(fuse)

#endif
