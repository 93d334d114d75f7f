/* Exposure that varies along a row. Counts are rounded up to a multiple of PLANE_BLOCK. */
#ifndef KERNEL_GAIN_H
#define KERNEL_GAIN_H

#include "kernel/dispatch.h"

/* At 1, white would stand for infinite light, and darkening would magnify the noise below it. */
#define SHOULDER 0.95F

struct gain_kernels {
    /*
     * With g = k gain, out = g in + keep_white clamp(1 - g, 0, g / 2) min(in, 1)^32. If keep_white
     * is 1, clipped highlights do not turn grey while g is 2/3 or more. `out` may be `in`.
     */
    void (*expose)(float *out, const float *in, const float *gain, float k, float keep_white,
                   size_t count);
    /*
     * The gain g = k gain under a tone curve with a shoulder, where a sample v up to 1 stands for
     * v / (1 - SHOULDER v^4)^(1/4). So out = g v / (1 + SHOULDER (g^4 - 1) v^4)^(1/4).
     */
    void (*expose_softly)(float *out, const float *in, const float *gain, float k, size_t count);
};

KERNEL_FAMILY(gain)

#endif
