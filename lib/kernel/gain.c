/* Exposure that varies along a row; gain.h has the formula. */
#include "kernel/gain.h"

#include "kernel/vector.h"

static void expose(float *out, const float *in, const float *gain, float k, float keep_white,
                   size_t count)
{
    EACH (x, blocks(count)) {
        /* Below one half the power is nothing, and would only pass through slow denormals. */
        const float v = in[x], g = k * gain[x], high = v > 0.5F ? smaller(v, 1) : 0;
        const float p2 = high * high, p4 = p2 * p2, p8 = p4 * p4, p16 = p8 * p8;
        out[x] = g * v + keep_white * clamp(1 - g, 0, g / 2) * (p16 * p16);
    }
}

static void expose_softly(float *out, const float *in, const float *gain, float k, size_t count)
{
    EACH (x, blocks(count)) {
        const float v = clamp(in[x], -1, 1), plain = k * gain[x] * v;
        const float v2 = v * v, plain2 = plain * plain;
        out[x] = plain / sqrtf(sqrtf(1 + SHOULDER * (plain2 * plain2 - v2 * v2)));
    }
}

const struct gain_kernels TABLE(gain) = {expose, expose_softly};
