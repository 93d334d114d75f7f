/*
 * Merging the bands of a burst. A band has one plane or three, `stride` apart. Counts are rounded
 * up to a multiple of PLANE_BLOCK. An output may be an input of the same shape.
 */
#ifndef KERNEL_BURST_H
#define KERNEL_BURST_H

#include "kernel/point.h"

/* Noise alone seldom reaches this many times its usual power. */
#define NOISY_POWER 1.3F
#define REJECTION 4.F

struct burst_kernels {
    /* The sum of the squares of the planes. */
    void (*power)(float *out, const float *band, size_t stride, size_t planes, size_t count);
    /* Two planes of the power of three: that of their mean in each, and that of the rest. */
    void (*split_power)(float *out, const float *band, size_t stride, size_t count);
    /* 1 / (1 + e + e^2), for e = REJECTION max(power / noise - NOISY_POWER, 0). */
    binary_kernel *trust;
    /* Multiplies the mean of three planes by gains[0], and the rest by gains[1]. */
    void (*shrink)(float *band, const float *gains, size_t stride, size_t count);
};

KERNEL_FAMILY(burst)

#endif
