/* Exposure that varies along a row; gain.h has the formulas. */
#include "kernel/gain.h"

#include "kernel/vector.h"

static void whiteness(float *out, const float *red, const float *green, const float *blue,
                      size_t count)
{
    EACH (x, blocks(count)) {
        /* Below one half the power is nothing, and would only pass through slow denormals. */
        const float v = smaller(smaller(red[x], green[x]), smaller(blue[x], 1));
        const float high = v > 0.5F ? v : 0, p2 = high * high, p4 = p2 * p2, p8 = p4 * p4;
        out[x] = p8 * p8;
    }
}

static void expose(float *out, const float *in, const float *gain, float k, const float *white,
                   float offset, size_t count)
{
    const float lifted_end = 1 / (TOE_END + offset);
    EACH (x, blocks(count)) {
        const float v = in[x], g = k * gain[x];
        const float lifted = g * (v + offset * clamp(v * (1 / TOE_END), 0, 1));
        const float plain = lifted - offset * clamp(lifted * lifted_end, 0, 1);
        const float excess = (g - 1) * (1 + offset);
        const float room = clamp(excess, 1e-6F, WIDEST_KNEE), over = larger(plain - (1 - room), 0);
        const float squeeze = over * larger(excess, 0), span = room * (room + larger(excess, 0));
        out[x] = plain - over * squeeze / (span + squeeze) + clamp(-excess, 0, g / 3) * white[x];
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

static void expose_openly(float *out, const float *in, const float *gain, float k, size_t count)
{
    EACH (x, blocks(count))
        out[x] = k * gain[x] * in[x];
}

const struct gain_kernels TABLE(gain) = {whiteness, expose, expose_softly, expose_openly};
