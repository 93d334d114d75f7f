/* Each variant of the mosaic's kernels against the scalar one, and that one against the maths. */
#include <math.h>

#include "harness.h"
#include "kernel/mosaic.h"

static float *zeros(struct trial *t, size_t count)
{
    return memset(result(t, count * sizeof(float), 0), 0, count * sizeof(float));
}

static void check_tally(struct trial *t)
{
    const size_t colours = *(const size_t *)t->detail, stride = rounded_size(t);
    const float *row = input_floats(t, (colours + 1) * stride, 0, 1.5F);
    float *sums = zeros(t, TALLY_PLANES * stride);
    mosaic_kernels_for(t->isa)->tally(sums, row, stride, colours, -1, t->size);
    for (size_t x = 0; x < t->size; x++) {
        const float alpha = fminf(row[colours * stride + x], 1), visible = ceilf(alpha);
        float expected[TALLY_PLANES] = {
            [TALLY_VISIBLE] = visible, [TALLY_OPAQUE] = floorf(alpha), [TALLY_ALPHA] = alpha};
        for (size_t c = 0; c < 3; c++)
            expected[TALLY_SLOPE] -= expected[c] = visible * row[c % colours * stride + x];
        for (size_t p = 0; p < TALLY_PLANES; p++)
            EXPECT(t, sums[p * stride + x] == expected[p], "differs from its definition");
    }
}

static void check_layer(struct trial *t, bool scales)
{
    const size_t colours = *(const size_t *)t->detail, n = t->size;
    const float *pixels = input_floats(t, (colours + 1) * n, 0, 1);
    const float *field = input_floats(t, 4 * n, 0, 1);
    float *out = zeros(t, (colours + 1) * n), *total = zeros(t, n);
    const struct layer_stretch layer = {pixels, field, n, n, colours, {0.5F, 1, 2}, scales};
    for (int twice = 0; twice < 2; twice++)
        mosaic_kernels_for(t->isa)->add_layer(out, n, total, &layer, n);
    for (size_t x = 0; x < n; x++) {
        const float alpha = pixels[colours * n + x], weight = field[3 * n + x] * alpha;
        EXPECT(t, total[x] == 2 * weight, "wrong weight");
        EXPECT(t, out[colours * n + x] == (weight > 0 ? alpha : 0), "wrong alpha");
        for (size_t c = 0; c < colours; c++) {
            const float colour = layer.gain[c] * pixels[c * n + x], by = field[c * n + x];
            EXPECT(t, out[c * n + x] == 2 * weight * (scales ? colour * by : colour + by),
                   "wrong colour");
        }
    }
}

static void check_add_layer(struct trial *t)
{
    check_layer(t, false);
}

static void check_add_scaled_layer(struct trial *t)
{
    check_layer(t, true);
}

int main(void)
{
    for (size_t colours = 1; colours <= 3; colours += 2) {
        compare_at_all_sizes("tally", check_tally, &colours);
        compare_at_all_sizes("add_layer", check_add_layer, &colours);
        compare_at_all_sizes("add_layer, scaled", check_add_scaled_layer, &colours);
    }
    return verdict();
}
