/* The kernels of kernel/fuse.h: every instruction set against the scalar one, and the maths. */
#include <math.h>
#include <string.h>

#include "harness.h"
#include "kernel/fuse.h"

static bool near(float value, double wanted)
{
    return fabs((double)value - wanted) <= 1e-5 * fmax(1, fabs(wanted));
}

static void functions(struct trial *t)
{
    const struct fuse_kernels *kernel = fuse_kernels_for(t->isa);
    const float *in = input_row(t, 0.01F, 4);
    float *same = result_row(t), *root = result_row(t), *limited = result_row(t);
    kernel->limit(limited, in, 2, t->size);
    kernel->equals(same, in, in[0], t->size);
    kernel->fourth_root(root, in, 3, t->size);
    for (size_t x = 0; x < t->size; x++) {
        const double v = in[x];
        EXPECT(t, near(same[x], in[x] == in[0]), "equals");
        EXPECT(t, near(root[x], 3 * pow(v, 0.25)), "fourth root");
        EXPECT(t, near(limited[x], fmin(v, 2)), "limit");
    }
}

static void look_up(struct trial *t)
{
    struct curve curve;
    for (size_t i = 0; i <= CURVE_STEPS; i++)
        curve.at[i] = (float)(i * i) / (CURVE_STEPS * CURVE_STEPS);
    const float *in = input_row(t, -0.2F, 1.2F);
    float *out = result_row(t);
    fuse_kernels_for(t->isa)->look_up(out, in, &curve, t->size);
    for (size_t x = 0; x < t->size; x++)
        EXPECT(t, near(out[x], pow(fmin(fmax(in[x], 0), 1), 2)), "follows the curve");
}

static void laplacian(struct trial *t)
{
    const float *above = input_row(t, 0, 1), *here = input_row(t, 0, 1),
                *below = input_row(t, 0, 1);
    float *out = result_row(t);
    fuse_kernels_for(t->isa)->laplacian(out, above, here, below, t->size);
    for (size_t x = 0; x < t->size; x++)
        EXPECT(t, near(out[x], above[x] + below[x] + (here - 1)[x] + here[x + 1] - 4.0 * here[x]),
               "the four neighbours, less four times the centre");
}

static void overshoot(struct trial *t)
{
    const size_t step = rounded_size(t);
    const float *rgb = input_floats(t, 3 * step, -0.3F, 1.3F);
    float *above = result_row(t), *below = result_row(t);
    fuse_kernels_for(t->isa)->overshoot(above, below, rgb, step, t->size);
    for (size_t x = 0; x < t->size; x++) {
        const double r = rgb[x], g = rgb[step + x], b = rgb[2 * step + x];
        EXPECT(t, near(above[x], pow(fmax(fmax(fmax(r, g), b) - 1, 0), 4)), "above white");
        const double lowest = fmin(fmin(r, g), b) + fmax((r + 2 * g + b) / 4, 0);
        EXPECT(t, near(below[x], pow(fmin(lowest, 0), 4)), "below black");
    }
}

static void shoulder(struct trial *t)
{
    const float *above = input_row(t, 0, 0.3F), *below = input_row(t, 0, 0.3F);
    float *in = input_row(t, 0, 1), *out = result_row(t);
    for (size_t x = 0; x < t->size; x++)
        out[x] = in[x] = x % 3 == 0 ? 1 + above[x] : x % 3 == 1 ? -below[x] : 0.5F;
    fuse_kernels_for(t->isa)->shoulder(out, 0, above, below, t->size);
    for (size_t x = 0; x < t->size; x++)
        EXPECT(t, near(out[x], fmin(fmax(in[x], 0), 1)),
               "the ends go to 0 and 1; the middle stays");
    const size_t step = rounded_size(t);
    float *rgb = input_floats(t, 3 * step, 0, 1), *blue = result_row(t);
    memcpy(rgb + 2 * step, in, t->size * sizeof *in);
    fuse_kernels_for(t->isa)->shoulder(rgb, step, above, below, t->size);
    memcpy(blue, rgb + 2 * step, t->size * sizeof *blue);
    for (size_t x = 0; x < t->size; x++)
        EXPECT(t, blue[x] == out[x], "colour is bent as grey is");
}

static void hold(struct trial *t)
{
    const float *v = input_row(t, -0.5F, 1.5F), *a = input_row(t, 0, 1), *any = input_row(t, -9, 9);
    float *change = result_row(t), *none = result_row(t);
    fuse_kernels_for(t->isa)->hold(change, v, a, 0.25F, t->size);
    fuse_kernels_for(t->isa)->hold(none, any, any, 0.25F, t->size);
    for (size_t x = 0; x < t->size; x++) {
        const double held = v[x] + change[x], top = 1 - a[x];
        EXPECT(t, held > 0.8 * a[x] / hypot(1, 4 * a[x]) - 1e-5, "stays off black");
        EXPECT(t, 1 - held > 0.8 * top / hypot(1, 4 * top) - 1e-5, "stays off white");
        EXPECT(t, fabs(v[x] - 0.5) > 0.25 || change[x] == 0, "mid-tones stay");
        EXPECT(t, none[x] == 0, "equal values stay");
    }
}

static void product_weight(struct trial *t)
{
    const struct fuse_kernels *kernel = fuse_kernels_for(t->isa);
    const struct exponents *p = t->detail;
    const size_t step = rounded_size(t);
    const float *rgb = input_floats(t, 3 * step, 0, 1), *less = input_row(t, 0, 1);
    const float *const grey[] = {input_row(t, 0, 1), input_row(t, 3, 4), input_row(t, 0, 1)};
    float *luma = result_row(t), *partial = result_row(t), *out = result_row(t);
    kernel->colour_weight(luma, partial, rgb, step, p, t->size);
    kernel->contrast_weight(out, grey, less, partial, p, t->size);
    for (size_t x = 0; x < t->size; x++) {
        const double r = rgb[x], g = rgb[step + x], b = rgb[2 * step + x], mean = (r + g + b) / 3;
        const double edge =
            grey[0][x] + grey[2][x] + (grey[1] - 1)[x] + grey[1][x + 1] - 4.0 * grey[1][x];
        const double deviation = sqrt((r * r + g * g + b * b) / 3 - mean * mean);
        const double bell = exp(-(pow(r - 0.5, 2) + pow(g - 0.5, 2) + pow(b - 0.5, 2)) / 0.08);
        EXPECT(t, near(luma[x], 0.2126 * r + 0.7152 * g + 0.0722 * b), "luma");
        EXPECT(t,
               near(out[x], pow(fabs(edge - less[x]), p->contrast) *
                                pow(deviation + 1e-6, p->saturation) * pow(bell, p->exposedness)),
               "Mertens's weight");
    }
}

static void summed_weight(struct trial *t)
{
    const size_t step = rounded_size(t);
    const float *rgb = input_floats(t, 3 * step, 0.1F, 0.9F), *variance = input_row(t, 0, 0.2F);
    float *out = result_row(t);
    fuse_kernels_for(t->isa)->summed_weight(out, variance, rgb, step,
                                            &(struct shares){1, 0.5F, 0.25F, 0.4F, 0.3F}, t->size);
    for (size_t x = 0; x < t->size; x++) {
        const double r = rgb[x], g = rgb[step + x], b = rgb[2 * step + x];
        const double high = fmax(fmax(r, g), b), low = fmin(fmin(r, g), b);
        EXPECT(t,
               near(out[x], exp(-pow((r + g + b) / 3 - 0.4, 2) / 0.18) +
                                0.5 * (high - low) / fmin(high + low, 2 - high - low) +
                                0.25 * sqrt(variance[x])),
               "enfuse's weight");
    }
}

int main(void)
{
    compare_at_all_sizes("functions", functions, NULL);
    compare_at_all_sizes("look_up", look_up, NULL);
    compare_at_all_sizes("laplacian", laplacian, NULL);
    compare_at_all_sizes("overshoot", overshoot, NULL);
    compare_at_all_sizes("shoulder", shoulder, NULL);
    compare_at_all_sizes("hold", hold, NULL);
    compare_at_all_sizes("product_weight", product_weight, &(struct exponents){1, 1, 1});
    compare_at_all_sizes("product_weight", product_weight, &(struct exponents){0.5F, 2, 0.25F});
    compare_at_all_sizes("summed_weight", summed_weight, NULL);
    return verdict();
}
