/* Plain loops for the compiler to vectorise; burst.h has the formulas. */
#include "kernel/burst.h"

#include "kernel/vector.h"

static void power(float *out, const float *band, size_t stride, size_t planes, size_t count)
{
    if (planes == 1) {
        EACH (x, blocks(count))
            out[x] = band[x] * band[x];
        return;
    }
    EACH (x, blocks(count)) {
        const float r = band[x], g = band[stride + x], b = band[2 * stride + x];
        out[x] = r * r + g * g + b * b;
    }
}

static void split_power(float *out, const float *band, size_t stride, size_t count)
{
    EACH (x, blocks(count)) {
        const float r = band[x], g = band[stride + x], b = band[2 * stride + x];
        const float mean = (r + g + b) * (1 / 3.F);
        out[x] = 3 * mean * mean;
        out[stride + x] =
            (r - mean) * (r - mean) + (g - mean) * (g - mean) + (b - mean) * (b - mean);
    }
}

static void trust(float *out, const float *power_of, const float *noise, size_t count)
{
    EACH (x, blocks(count)) {
        const float excess = REJECTION * clamp(power_of[x] / noise[x] - NOISY_POWER, 0, 1e6F);
        out[x] = 1 / (1 + excess + excess * excess);
    }
}

static void shrink(float *band, const float *gains, size_t stride, size_t count)
{
    EACH (x, blocks(count)) {
        const float r = band[x], g = band[stride + x], b = band[2 * stride + x];
        const float mean = (r + g + b) * (1 / 3.F), grey = gains[x] * mean;
        const float of_rest = gains[stride + x];
        band[x] = grey + of_rest * (r - mean);
        band[stride + x] = grey + of_rest * (g - mean);
        band[2 * stride + x] = grey + of_rest * (b - mean);
    }
}

const struct burst_kernels TABLE(burst) = {
    .power = power,
    .split_power = split_power,
    .trust = trust,
    .shrink = shrink,
};
