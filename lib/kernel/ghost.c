/* Plain loops for the compiler to vectorise; ghost.h has the formulas. */
#include "kernel/ghost.h"

#include "kernel/vector.h"

static void extremes(float *least, float *greatest, const float *const rows[3], size_t count)
{
    const float *above = rows[0] - 1, *here = rows[1] - 1, *below = rows[2] - 1;
    EACH (x, blocks(count)) {
        float low = here[x + 1], high = low;
        UNROLLED (i, 3) {
            low = smaller(smaller(above[x + i], here[x + i]), smaller(below[x + i], low));
            high = larger(larger(above[x + i], here[x + i]), larger(below[x + i], high));
        }
        least[x] = low;
        greatest[x] = high;
    }
}

/* The nearest step of the curve is exact enough for a threshold. */
INLINE float gap(const float *difference, float a, float b)
{
    return b - a - difference[(int32_t)(clamp(a + b, 0, 2) * (CURVE_STEPS / 2.F) + 0.5F)];
}

static void mismatch(float *out, const struct neighbourhood pair[2], const struct curve *difference,
                     size_t count)
{
    const struct neighbourhood a = pair[0], b = pair[1];
    const float *d = difference->at;
    EACH (x, blocks(count)) {
        const float apart =
            larger(gap(d, a.greatest[x], b.least[x]), -gap(d, a.least[x], b.greatest[x]));
        const float of_a = larger(gap(d, a.here[x], b.least[x]), -gap(d, a.here[x], b.greatest[x]));
        const float of_b = larger(gap(d, a.greatest[x], b.here[x]), -gap(d, a.least[x], b.here[x]));
        out[x] = larger(larger(apart, LONE_MISMATCH * larger(of_a, of_b)), out[x]);
    }
}

static void mend(float *frame, const struct mending *from, size_t count)
{
    const struct mending m = *from;
    const float slope = 1 / (CLIPPING_ENDS - CLIPPING_STARTS);
    EACH (x, blocks(count)) {
        const float guide = m.guide[x], predicted = m.exposed[x] + (guide - clamp(guide, 0, 1));
        const float clipped = clamp((guide - CLIPPING_STARTS) * slope, 0, 1);
        const float own = clamp(frame[x] - predicted, 0, 1);
        const float excess = own + m.occluded[x] * (m.excess[x] - own);
        frame[x] += m.moved[x] * (predicted + clipped * excess - frame[x]);
    }
}

const struct ghost_kernels TABLE(ghost) = {
    .extremes = extremes, .mismatch = mismatch, .mend = mend};
