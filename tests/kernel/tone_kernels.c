/* The tone kernels, in each instruction set, against the scalar ones and the maths. */
#include <math.h>

#include "harness.h"
#include "kernel/maths.h"
#include "kernel/point.h"
#include "kernel/tone.h"

enum { GREYS = 6, STRIDE = 320 };

static const struct remapping remapping = {-0.3F, 1.2F, 20, 0, 0.2F, GREYS};

static const float *planes(struct trial *t)
{
    return input_floats(t, (size_t)(GREYS + 1) * STRIDE, 0, 1);
}

static void remap(struct trial *t)
{
    const size_t stride = rounded_size(t);
    const float *in = input_row(t, 0, 1);
    float *out = result(t, GREYS * stride * sizeof *out, 0);
    tone_kernels_for(t->isa)->remap(out, stride, in, &remapping, t->size);
    for (size_t i = 0; i < GREYS * t->size; i++) {
        const size_t k = i % GREYS, x = i / GREYS;
        const double d = in[x] - 0.2 * (double)k;
        EXPECT(t, fabs(out[k * stride + x] - d * (-0.3 + 1.2 * exp(-20 * d * d))) < 1e-3,
               "the formula");
    }
}

static void band(struct trial *t)
{
    const size_t width = ceil_div(t->size, 2);
    const float *above = planes(t), *on = planes(t), *below = planes(t), *fine = planes(t);
    const float *guide = input_row(t, -0.1F, 1.1F);
    const struct coarse_planes coarse = {
        {above, on, below},   {0.1F, 0.8F, 0.1F},  {0.8F, 0.5F, 0.1F}, STRIDE, width,
        (ptrdiff_t)width - 1, t->size % 2 ? 0 : -1};
    tone_kernels_for(t->isa)->band(result_row(t), guide, fine, STRIDE, &coarse, &remapping,
                                   t->size);
    tone_kernels_for(t->isa)->band(result_row(t), guide, NULL, 0, &coarse, &remapping, t->size);
}

static void relight(struct trial *t)
{
    const size_t n = rounded_size(t);
    const float *in = input_floats(t, 3 * n, 0, 1), *change = input_row(t, -0.5F, 0.5F);
    float *out = result(t, 3 * n * sizeof *out, 0);
    tone_kernels_for(t->isa)->relight(out, in, n, change, 1, t->size);
    for (size_t x = 0; x < t->size; x++) {
        const float r = out[x], g = out[n + x], b = out[2 * n + x];
        const float wanted = clamp(luma_of(in[x], in[n + x], in[2 * n + x]) + change[x], 0, 1);
        EXPECT(t, fabsf(luma_of(r, g, b) - wanted) < 1e-5F, "the luma");
        EXPECT(t, fminf(fminf(r, g), b) > -1e-5F && fmaxf(fmaxf(r, g), b) < 1 + 1e-5F, "the range");
        EXPECT(t,
               fabsf((r - g) * (in[2 * n + x] - in[n + x]) - (b - g) * (in[x] - in[n + x])) < 1e-5F,
               "the hue");
    }
}

static void curves(struct trial *t)
{
    const struct tone_kernels *kernel = tone_kernels_for(t->isa);
    const float *in = input_row(t, 0.01F, 4);
    float *core = result_row(t), *logarithm = result_row(t), *power = result_row(t),
          *shoulder = result_row(t);
    kernel->core(core, in, 2, t->size);
    point_kernels_for(t->isa)->log_2(logarithm, in, 3, t->size);
    point_kernels_for(t->isa)->exp_2(power, in, -2, t->size);
    kernel->shoulder(shoulder, in, 4, t->size);
    for (size_t x = 0; x < t->size; x++) {
        const double v = in[x];
        EXPECT(t,
               fabs(core[x] - v * v * v / (v * v + 4)) + fabs(logarithm[x] - 3 * log2(v)) +
                       fabs(power[x] - exp2(-2 * v)) +
                       fabs(shoulder[x] - v * (1 + v / 16) / (1 + v)) <
                   1e-5,
               "the formulas");
    }
}

int main(void)
{
    compare_at_all_sizes("remap", remap, NULL);
    compare_at_all_sizes("band", band, NULL);
    compare_at_all_sizes("relight", relight, NULL);
    compare_at_all_sizes("curves", curves, NULL);
    return verdict();
}
