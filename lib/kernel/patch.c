/* Every sum runs down the patch's columns and then across them, whatever the vectors' width. */
#include "kernel/patch.h"

#include <math.h>

#include "kernel/vector.h"

enum { INNER_AREA = PATCH_AREA - 2 * PATCH_SIDE }; /* without the first and the last row */
enum { VECTORS = PATCH_SIDE / LANES };

/* Below this share of their mean, the variations of samples are rounding errors. */
#define FLAT 1e-5F

INLINE float dot(const float *a, const float *b, size_t count)
{
    vec sum[VECTORS];
    UNROLLED (v, VECTORS)
        sum[v] = load(a + v * LANES) * load(b + v * LANES);
    for (size_t at = PATCH_SIDE; at < count; at += PATCH_SIDE)
        UNROLLED (v, VECTORS)
            sum[v] += load(a + at + v * LANES) * load(b + at + v * LANES);
    float column[PATCH_SIDE], quarter[4];
    memcpy(column, sum, sizeof column);
    UNROLLED (i, 4)
        quarter[i] = (column[i] + column[i + 8]) + (column[i + 4] + column[i + 12]);
    return (quarter[0] + quarter[2]) + (quarter[1] + quarter[3]);
}

/* Subtracts the mean. Returns the standard deviation, or 0 if it is not to be trusted. */
INLINE float centre(float *out, const float *in)
{
    EACH (i, PATCH_AREA)
        out[i] = 1.F / PATCH_AREA;
    const float mean = dot(in, out, PATCH_AREA);
    EACH (i, PATCH_AREA)
        out[i] = in[i] - mean;
    const float deviation = sqrtf(dot(out, out, PATCH_AREA) / PATCH_AREA);
    return deviation > FLAT * fabsf(mean) && deviation < INFINITY ? deviation : 0;
}

static bool sums(struct patch_sums *out, const float *a, const float *b)
{
    static const float inner[PATCH_SIDE] = {0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0};
    _Alignas(64) float mean[PATCH_AREA], half[PATCH_AREA]; /* (a + b) / 2 and (a - b) / 2 */
    _Alignas(64) float term[PATCH_TERMS][INNER_AREA], across[INNER_AREA], down[INNER_AREA];
    out->deviation[0] = centre(mean, a);
    out->deviation[1] = centre(half, b);
    if (out->deviation[0] == 0 || out->deviation[1] == 0)
        return false;
    const float gain_a = 0.5F / out->deviation[0], gain_b = 0.5F / out->deviation[1];
    EACH (i, PATCH_AREA) {
        const float p = gain_a * mean[i], q = gain_b * half[i];
        mean[i] = p + q;
        half[i] = p - q;
    }
    for (size_t row = 0; row < INNER_AREA; row += PATCH_SIDE) {
        for (size_t x = 0; x < PATCH_SIDE; x += LANES) {
            const size_t i = row + x;
            const float *m = mean + PATCH_SIDE + i, *h = half + PATCH_SIDE + i;
            const vec one = load(inner + x), here = one * load(m);
            const vec left = load(m - 1), right = load(m + 1);
            const vec above = load(m - PATCH_SIDE), below = load(m + PATCH_SIDE);
            store(term[TERM_ONE] + i, one);
            store(term[TERM_MEAN] + i, here);
            store(term[TERM_SQUARE] + i, here * here);
            store(term[TERM_LAPLACIAN] + i, one * ((left + right) + (above + below)) - 4 * here);
            store(term[TERM_DX] + i, 0.5F * one * (right - left));
            store(term[TERM_DY] + i, 0.5F * one * (below - above));
            store(term[TERM_DIFFERENCE] + i, 2 * one * load(h));
            store(across + i, 0.5F * one * (load(h + 1) - load(h - 1)));
            store(down + i, 0.5F * one * (load(h + PATCH_SIDE) - load(h - PATCH_SIDE)));
        }
    }
    for (size_t i = 0; i < PATCH_TERMS; i++)
        for (size_t j = i; j < PATCH_TERMS; j++)
            out->product[i][j] = out->product[j][i] = dot(term[i], term[j], INNER_AREA);
    out->disagreement = dot(across, across, INNER_AREA) + dot(down, down, INNER_AREA);
    return true;
}

const struct patch_kernels TABLE(patch) = {sums};
