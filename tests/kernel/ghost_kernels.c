/* The kernels that find and replace ghosts, against their formulas. */
#include <math.h>

#include "harness.h"
#include "kernel/ghost.h"

static double within(double v, double low, double high)
{
    return fmin(fmax(v, low), high);
}

static void check_extremes(struct trial *t)
{
    const float *rows[3];
    for (size_t i = 0; i < COUNT(rows); i++)
        rows[i] = input_floats(t, rounded_size(t) + 2, 0, 1) + 1;
    float *least = result_row(t), *greatest = result_row(t);
    ghost_kernels_for(t->isa)->extremes(least, greatest, rows, t->size);
    for (size_t x = 0; x < t->size; x++) {
        float low = 1, high = 0;
        for (size_t i = 0; i < 9; i++) {
            low = fminf(low, (rows[i / 3] - 1)[x + i % 3]);
            high = fmaxf(high, (rows[i / 3] - 1)[x + i % 3]);
        }
        EXPECT(t, least[x] == low && greatest[x] == high, "are not the extremes");
    }
}

/* With the curve b = 1.5 a, whose difference is 0.4 times the mean. */
static double range_gap(double a_low, double a_high, double b_low, double b_high)
{
    return 0.8 * fmax(b_low - 1.5 * a_high, 1.5 * a_low - b_high);
}

static void check_mismatch(struct trial *t)
{
    struct curve difference;
    for (size_t i = 0; i <= CURVE_STEPS; i++)
        difference.at[i] = 0.4F * (float)i / CURVE_STEPS;
    struct neighbourhood pair[2];
    for (size_t i = 0; i < COUNT(pair); i++) {
        pair[i].here = input_floats(t, rounded_size(t), 0, 1);
        pair[i].least = input_floats(t, rounded_size(t), 0, 1);
        pair[i].greatest = input_floats(t, rounded_size(t), 0, 1);
    }
    float *out = result_row(t);
    for (size_t x = 0; x < rounded_size(t); x++)
        out[x] = 0.1F;
    ghost_kernels_for(t->isa)->mismatch(out, pair, &difference, t->size);
    const struct neighbourhood a = pair[0], b = pair[1];
    for (size_t x = 0; x < t->size; x++) {
        const double lone = fmax(range_gap(a.here[x], a.here[x], b.least[x], b.greatest[x]),
                                 range_gap(a.least[x], a.greatest[x], b.here[x], b.here[x]));
        const double apart = range_gap(a.least[x], a.greatest[x], b.least[x], b.greatest[x]);
        EXPECT(t, fabs(out[x] - fmax(fmax(apart, LONE_MISMATCH * lone), 0.1)) < 1e-3,
               "is not the formula");
    }
}

static void check_mend(struct trial *t)
{
    const float *frame = input_floats(t, rounded_size(t), 0, 1);
    struct mending m;
    m.guide = input_floats(t, rounded_size(t), 0.8F, 1.1F);
    m.exposed = input_floats(t, rounded_size(t), 0, 1);
    m.moved = input_floats(t, rounded_size(t), 0, 1);
    m.occluded = input_floats(t, rounded_size(t), 0, 1);
    m.excess = input_floats(t, rounded_size(t), 0, 0.5F);
    float *out = memcpy(result_row(t), frame, rounded_size(t) * sizeof *frame);
    ghost_kernels_for(t->isa)->mend(out, &m, t->size);
    for (size_t x = 0; x < t->size; x++) {
        const double p = m.exposed[x] + fmax(m.guide[x] - 1, 0);
        const double clipped =
            within((m.guide[x] - CLIPPING_STARTS) / (CLIPPING_ENDS - CLIPPING_STARTS), 0, 1);
        const double excess =
            (1 - m.occluded[x]) * within(frame[x] - p, 0, 1) + m.occluded[x] * m.excess[x];
        const double exact = (1 - m.moved[x]) * frame[x] + m.moved[x] * (p + clipped * excess);
        EXPECT(t, fabs(out[x] - exact) < 1e-5, "is not the formula");
    }
}

int main(void)
{
    compare_at_all_sizes("extremes", check_extremes, NULL);
    compare_at_all_sizes("mismatch", check_mismatch, NULL);
    compare_at_all_sizes("mend", check_mend, NULL);
    return verdict();
}
