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
    tone_kernels_for(t->isa)->relight(out, in, n, change, 1, 1, t->size);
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
          *bright = result_row(t);
    kernel->core(core, in, 2, t->size);
    point_kernels_for(t->isa)->log_2(logarithm, in, 3, t->size);
    point_kernels_for(t->isa)->exp_2(power, in, -2, t->size);
    kernel->brighten(bright, in, 2, t->size);
    for (size_t x = 0; x < t->size; x++) {
        const double v = in[x];
        EXPECT(
            t,
            fabs(core[x] - v * v * v / (v * v + 4)) + fabs(logarithm[x] - 3 * log2(v)) +
                    fabs(power[x] - exp2(-2 * v)) +
                    fabs(bright[x] -
                         (v < 0.35 ? 2 * v : 0.7 + 1 / (1 / (2 * v - 0.7) + 1 / 0.3 - 1 / 1.3))) <
                1e-5,
            "the formulas");
    }
}

static void spare_ends(struct trial *t)
{
    const float *change = input_row(t, -0.3F, 0.3F), *luma = input_row(t, 0, 1);
    float *out = result_row(t);
    tone_kernels_for(t->isa)->spare_ends(out, change, luma, 0.1F, 0.9F, t->size);
    for (size_t x = 0; x < t->size; x++) {
        const double room = END_SLOPE * fmax(change[x] > 0 ? luma[x] - 0.1 : 0.9 - luma[x], 0);
        EXPECT(t, fabs(out[x] - change[x] * room / hypot(room, change[x] + 1e-12)) < 1e-5,
               "the formula");
    }
}

/* Grey follows the formulas. A colour stays in range, and keeps the order of its channels. */
static void film(struct trial *t)
{
    static const struct film f = {2, 0.5F, 1.5F, 0.1F, 0.2F, 3, 40};
    const size_t n = rounded_size(t);
    const float *colour = input_floats(t, 3 * n, 0, 5), *luminance = input_row(t, 0.001F, 4);
    float *grey = result_row(t), *rgb = result(t, 3 * n * sizeof(float), 0);
    tone_kernels_for(t->isa)->film(grey, colour, 0, luminance, &f, t->size);
    tone_kernels_for(t->isa)->film(rgb, colour, n, luminance, &f, t->size);
    for (size_t x = 0; x < t->size; x++) {
        const double exposed = 2 * luminance[x];
        const double v = 1.5 * exposed * sqrt(exposed * (1 + TOE_LENGTH) / (exposed + TOE_LENGTH));
        const double shoulder = (v / (1 + v) + v / hypot(1, v)) / (0.75 + 3 / hypot(1, 3));
        const double expected = 0.9 * fmin(shoulder, 1) + 0.1 * log1p(v / 3) / log1p(40 / 3.0);
        EXPECT(t, fabs(grey[x] - expected) < 1e-5, "grey");
        for (size_t c = 0; c < 2; c++)
            EXPECT(t,
                   rgb[c * n + x] >= 0 && rgb[c * n + x] <= 1 &&
                       (rgb[c * n + x] - rgb[(c + 1) * n + x]) *
                               (colour[c * n + x] - colour[(c + 1) * n + x]) >
                           -1e-5F,
                   "colour");
    }
}

int main(void)
{
    compare_at_all_sizes("remap", remap, NULL);
    compare_at_all_sizes("band", band, NULL);
    compare_at_all_sizes("relight", relight, NULL);
    compare_at_all_sizes("curves", curves, NULL);
    compare_at_all_sizes("spare_ends", spare_ends, NULL);
    compare_at_all_sizes("film", film, NULL);
    return verdict();
}
