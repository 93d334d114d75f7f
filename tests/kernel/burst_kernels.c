/* The kernels that merge a burst, against their formulas. */
#include <math.h>

#include "harness.h"
#include "kernel/burst.h"

static float *result_planes(struct trial *t, size_t planes)
{
    return result(t, planes * rounded_size(t) * sizeof(float), 0);
}

static void check_power(struct trial *t)
{
    const size_t stride = rounded_size(t);
    const float *band = input_floats(t, 3 * stride, -1, 1);
    float *one = result_row(t), *all = result_row(t), *parts = result_planes(t, 2);
    burst_kernels_for(t->isa)->power(one, band, stride, 1, t->size);
    burst_kernels_for(t->isa)->power(all, band, stride, 3, t->size);
    burst_kernels_for(t->isa)->split_power(parts, band, stride, t->size);
    for (size_t x = 0; x < t->size; x++) {
        const double r = band[x], g = band[stride + x], b = band[2 * stride + x];
        EXPECT(t, fabs(one[x] - r * r) + fabs(all[x] - (r * r + g * g + b * b)) < 1e-6, "is wrong");
        EXPECT(t, fabs(parts[x] - pow(r + g + b, 2) / 3) < 1e-6, "has the wrong grey");
        EXPECT(t, fabsf(parts[x] + parts[stride + x] - all[x]) < 1e-6F, "does not add up");
    }
}

static void check_trust(struct trial *t)
{
    const float *power = input_floats(t, rounded_size(t), 0, 3);
    const float *noise = input_floats(t, rounded_size(t), 0.5F, 1);
    float *out = result_row(t);
    burst_kernels_for(t->isa)->trust(out, power, noise, t->size);
    for (size_t x = 0; x < t->size; x++) {
        const double e = REJECTION * fmax(power[x] / noise[x] - NOISY_POWER, 0);
        EXPECT(t, fabs(out[x] - 1 / (1 + e + e * e)) < 1e-5, "is not the formula");
    }
}

static void check_shrink(struct trial *t)
{
    const size_t stride = rounded_size(t);
    const float *band = input_floats(t, 3 * stride, -1, 1);
    const float *gains = input_floats(t, 2 * stride, 0, 1);
    float *out = memcpy(result_planes(t, 3), band, 3 * stride * sizeof *band);
    burst_kernels_for(t->isa)->shrink(out, gains, stride, t->size);
    for (size_t i = 0; i < 3 * stride; i++) {
        const size_t x = i % stride;
        const double mean = ((double)band[x] + band[stride + x] + band[2 * stride + x]) / 3;
        EXPECT(t, fabs(out[i] - gains[x] * mean - gains[stride + x] * (band[i] - mean)) < 1e-6,
               "is not the formula");
    }
}

int main(void)
{
    compare_at_all_sizes("power", check_power, NULL);
    compare_at_all_sizes("trust", check_trust, NULL);
    compare_at_all_sizes("shrink", check_shrink, NULL);
    return verdict();
}
