/* Exposure that varies along a row. Counts are rounded up to a multiple of PLANE_BLOCK. */
#ifndef KERNEL_GAIN_H
#define KERNEL_GAIN_H

#include "kernel/dispatch.h"

/* At 1, white would stand for infinite light, and darkening would magnify the noise below it. */
#define SHOULDER 0.95F

/* Above its toe, an sRGB sample plus this offset is a power of the light. */
#define TOE_OFFSET 0.055F
#define TOE_END 0.04F

#define WIDEST_KNEE 0.2F

struct gain_kernels {
    /* The least of the three and 1, to the power 16. Were each channel by itself, hues would turn.
     */
    void (*whiteness)(float *out, const float *red, const float *green, const float *blue,
                      size_t count);
    /*
     * The gain g = k gain multiplies v + offset clamp(v / TOE_END, 0, 1), for a sample v. If white
     * would then pass 1, a hyperbola takes it there, from a knee that lies as far below 1, or at
     * most WIDEST_KNEE. If it would fall short, the whiteness makes that up, by at most g / 3, so
     * clipped highlights do not turn grey. In all of these, `out` may be `in`.
     */
    void (*expose)(float *out, const float *in, const float *gain, float k, const float *white,
                   float offset, size_t count);
    /*
     * The gain g = k gain under a tone curve with a shoulder, where a sample v up to 1 stands for
     * v / (1 - SHOULDER v^4)^(1/4). So out = g v / (1 + SHOULDER (g^4 - 1) v^4)^(1/4).
     */
    void (*expose_softly)(float *out, const float *in, const float *gain, float k, size_t count);
    /* out = k gain in, for samples that have no white. */
    void (*expose_openly)(float *out, const float *in, const float *gain, float k, size_t count);
};

KERNEL_FAMILY(gain)

#endif
