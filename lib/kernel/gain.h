/* Exposure that varies along a row. Counts are rounded up to a multiple of PLANE_BLOCK. */
#ifndef KERNEL_GAIN_H
#define KERNEL_GAIN_H

#include "kernel/dispatch.h"

struct gain_kernels {
    /*
     * With g = k gain, out = g in + keep_white max(1 - g, 0) min(in, 1)^32. If keep_white is 1,
     * the second term stops clipped highlights from turning grey. `out` may be `in`.
     */
    void (*expose)(float *out, const float *in, const float *gain, float k, float keep_white,
                   size_t count);
    /*
     * The gain g = k gain under a tone curve with a shoulder, where a sample v below 1 stands for
     * v / (1 - v^4)^(1/4). So out = g v / (1 + (g^4 - 1) v^4)^(1/4), and white stays white.
     */
    void (*expose_softly)(float *out, const float *in, const float *gain, float k, size_t count);
};

KERNEL_FAMILY(gain)

#endif
