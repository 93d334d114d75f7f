/* The exposure kernel, against its formula. */
#include <math.h>

#include "harness.h"
#include "kernel/gain.h"

static void check_expose(struct trial *t)
{
    const float keep_white = *(const float *)t->detail, k = 0.9F;
    const float *in = input_floats(t, rounded_size(t), -0.1F, 1.1F);
    const float *gain = input_floats(t, rounded_size(t), 0.5F, 2);
    float *out = result_row(t);
    gain_kernels_for(t->isa)->expose(out, in, gain, k, keep_white, t->size);
    for (size_t x = 0; x < t->size; x++) {
        const double g = k * gain[x];
        const double exact =
            g * in[x] + keep_white * fmin(fmax(1 - g, 0), g / 2) * pow(fmin(in[x], 1), 32);
        EXPECT(t, fabs(out[x] - exact) < 1e-5, "is not the formula");
    }
}

static double under_shoulder(double v)
{
    return v / pow(1 - SHOULDER * pow(v, 4), 0.25);
}

static void check_expose_softly(struct trial *t)
{
    const float *in = input_floats(t, rounded_size(t), 0, 1.1F);
    const float *gain = input_floats(t, rounded_size(t), 0.5F, 2);
    float *out = result_row(t);
    gain_kernels_for(t->isa)->expose_softly(out, in, gain, 0.9F, t->size);
    for (size_t x = 0; x < t->size; x++) {
        const double wanted = 0.9 * gain[x] * under_shoulder(fmin(in[x], 1));
        EXPECT(t, fabs(under_shoulder(out[x]) - wanted) <= 1e-3 * wanted,
               "is not a gain under the shoulder");
    }
}

int main(void)
{
    compare_at_all_sizes("expose", check_expose, &(float){0});
    compare_at_all_sizes("expose, keeping white", check_expose, &(float){1});
    compare_at_all_sizes("expose softly", check_expose_softly, NULL);
    return verdict();
}
