/* The exposure kernel, against its formula. */
#include <math.h>

#include "harness.h"
#include "kernel/gain.h"

static void check_whiteness(struct trial *t)
{
    const float *red = input_floats(t, rounded_size(t), 0.3F, 1.1F);
    const float *green = input_floats(t, rounded_size(t), 0.9F, 1.1F);
    const float *blue = input_floats(t, rounded_size(t), 0.9F, 1.1F);
    float *out = result_row(t);
    gain_kernels_for(t->isa)->whiteness(out, red, green, blue, t->size);
    for (size_t x = 0; x < t->size; x++)
        EXPECT(t, fabs(out[x] - pow(fmin(fmin(red[x], green[x]), fmin(blue[x], 1)), 16)) < 2e-5,
               "is not the formula");
}

/* The hyperbola leaves the line at the knee with slope 1, and reaches 1 where the line has `top`.
 */
static double rolled_off(double v, double top)
{
    const double knee = 1 - fmin(top - 1, WIDEST_KNEE), slope = (top - knee) / (1 - knee);
    const double t = (v - knee) / (top - knee);
    return top > 1 && v > knee ? knee + (1 - knee) * slope * t / (1 + (slope - 1) * t) : v;
}

static void check_expose(struct trial *t)
{
    const float offset = *(const float *)t->detail, k = 0.9F;
    const float *in = input_floats(t, rounded_size(t), -0.1F, 1.1F);
    const float *gain = input_floats(t, rounded_size(t), 0.5F, 2);
    const float *white = input_floats(t, rounded_size(t), 0, 1);
    float *out = result_row(t);
    gain_kernels_for(t->isa)->expose(out, in, gain, k, white, offset, t->size);
    for (size_t x = 0; x < t->size; x++) {
        const double g = k * gain[x], top = g * (1 + offset) - offset;
        const double lifted = g * (in[x] + offset * fmin(fmax(in[x] / TOE_END, 0), 1));
        const double plain = lifted < 0                  ? lifted
                             : lifted > TOE_END + offset ? lifted - offset
                                                         : lifted * TOE_END / (TOE_END + offset);
        const double exact = rolled_off(plain, top) + fmin(fmax(1 - top, 0), g / 3) * white[x];
        EXPECT(t, fabs(out[x] - exact) < 1e-5, "is not the formula");
    }
}

static void check_expose_openly(struct trial *t)
{
    const float *in = input_floats(t, rounded_size(t), -1, 9);
    const float *gain = input_floats(t, rounded_size(t), 0.5F, 2);
    float *out = result_row(t);
    gain_kernels_for(t->isa)->expose_openly(out, in, gain, 0.9F, t->size);
    for (size_t x = 0; x < t->size; x++)
        EXPECT(t, fabs(out[x] - 0.9 * gain[x] * in[x]) < 1e-5, "is not the product");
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
    compare_at_all_sizes("expose, with a toe", check_expose, &(float){TOE_OFFSET});
    compare_at_all_sizes("whiteness", check_whiteness, NULL);
    compare_at_all_sizes("expose openly", check_expose_openly, NULL);
    compare_at_all_sizes("expose softly", check_expose_softly, NULL);
    return verdict();
}
