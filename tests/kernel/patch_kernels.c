/* Each variant of the patch kernel against the scalar one, and all against the maths. */
#include <math.h>

#include "harness.h"
#include "kernel/patch.h"

static void normalise(double *out, const float *in)
{
    double mean = 0, variance = 0;
    for (size_t i = 0; i < PATCH_AREA; i++)
        mean += (double)in[i] / PATCH_AREA;
    for (size_t i = 0; i < PATCH_AREA; i++)
        variance += pow(in[i] - mean, 2) / PATCH_AREA;
    for (size_t i = 0; i < PATCH_AREA; i++)
        out[i] = (in[i] - mean) / sqrt(variance);
}

static void check_sums(struct trial *t)
{
    const float *a = input_floats(t, PATCH_AREA, 0, 1), *b = input_floats(t, PATCH_AREA, 2, 5);
    struct patch_sums *sums = result(t, sizeof *sums, 0);
    EXPECT(t, patch_kernels_for(t->isa)->sums(sums, a, b), "refuses noise");

    double p[PATCH_AREA], q[PATCH_AREA], mean[PATCH_AREA], half[PATCH_AREA];
    double product[PATCH_TERMS][PATCH_TERMS] = {{0}}, disagreement = 0;
    normalise(p, a);
    normalise(q, b);
    for (size_t i = 0; i < PATCH_AREA; i++) {
        mean[i] = (p[i] + q[i]) / 2;
        half[i] = (p[i] - q[i]) / 2;
    }
    for (size_t y = 1; y + 1 < PATCH_SIDE; y++) {
        for (size_t x = 1; x + 1 < PATCH_SIDE; x++) {
            const double *m = mean + y * PATCH_SIDE + x, *h = half + y * PATCH_SIDE + x;
            const double term[] = {1,
                                   *m,
                                   *m * *m,
                                   m[-1] + m[1] + m[-PATCH_SIDE] + m[PATCH_SIDE] - 4 * *m,
                                   (m[1] - m[-1]) / 2,
                                   (m[PATCH_SIDE] - m[-PATCH_SIDE]) / 2,
                                   2 * *h};
            for (size_t i = 0; i < PATCH_TERMS; i++)
                for (size_t j = 0; j < PATCH_TERMS; j++)
                    product[i][j] += term[i] * term[j];
            disagreement += (pow(h[1] - h[-1], 2) + pow(h[PATCH_SIDE] - h[-PATCH_SIDE], 2)) / 4;
        }
    }
    for (size_t i = 0; i < PATCH_TERMS; i++)
        for (size_t j = 0; j < PATCH_TERMS; j++)
            EXPECT(t, fabs(sums->product[i][j] - product[i][j]) < 0.01, "has a wrong product");
    EXPECT(t, fabs(sums->disagreement - disagreement) < 0.01, "has the wrong disagreement");
}

static void check_refusals(struct trial *t)
{
    float *noise = input_floats(t, PATCH_AREA, 0, 1), *holed = input_floats(t, PATCH_AREA, 0, 1);
    const float *flat = input_floats(t, PATCH_AREA, 0.3F, 0.3F);
    struct patch_sums sums;
    holed[t->size] = NAN;
    EXPECT(t, !patch_kernels_for(t->isa)->sums(&sums, noise, flat), "takes a flat patch");
    EXPECT(t, !patch_kernels_for(t->isa)->sums(&sums, holed, noise), "takes NaN");
}

int main(void)
{
    compare_at_all_sizes("patch sums", check_sums, NULL); /* the size only seeds the samples */
    compare_at_all_sizes("patch refusals", check_refusals, NULL);
    return verdict();
}
