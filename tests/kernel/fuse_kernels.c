/* The kernels of kernel/fuse.h: every instruction set against the scalar one, and the maths. */
#include <math.h>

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
    float *same = result_row(t), *root = result_row(t);
    kernel->equals(same, in, in[0], t->size);
    kernel->fourth_root(root, in, 3, t->size);
    for (size_t x = 0; x < t->size; x++) {
        const double v = in[x];
        EXPECT(t, near(same[x], in[x] == in[0]), "equals");
        EXPECT(t, near(root[x], 3 * pow(v, 0.25)), "fourth root");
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
        in[x] = x % 3 == 0 ? 1 + above[x] : x % 3 == 1 ? -below[x] : 0.5F;
    fuse_kernels_for(t->isa)->shoulder(out, in, above, below, t->size);
    for (size_t x = 0; x < t->size; x++)
        EXPECT(t, near(out[x], fmin(fmax(in[x], 0), 1)),
               "the ends go to 0 and 1; the middle stays");
}

int main(void)
{
    compare_at_all_sizes("functions", functions, NULL);
    compare_at_all_sizes("look_up", look_up, NULL);
    compare_at_all_sizes("laplacian", laplacian, NULL);
    compare_at_all_sizes("overshoot", overshoot, NULL);
    compare_at_all_sizes("shoulder", shoulder, NULL);
    return verdict();
}
