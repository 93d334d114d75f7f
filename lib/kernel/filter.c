#include "kernel/filter.h"

#include "kernel/vector.h"

/* Sums in flight at once: enough to hide the latency of an add. They fit in a block. */
enum { SUMS = LANES > 8 ? 2 : 4, STEP = SUMS * LANES };

static void weigh(float *out, const float *const *rows, size_t at, const float *w, size_t taps,
                  size_t count)
{
    for (size_t x = 0; x < count; x += STEP) {
        vec sum[SUMS];
        for (size_t i = 0; i < SUMS; i++)
            sum[i] = w[0] * load(rows[0] + at + x + i * LANES);
        for (size_t k = 1; k < taps; k++)
            for (size_t i = 0; i < SUMS; i++)
                sum[i] += w[k] * load(rows[k] + at + x + i * LANES);
        for (size_t i = 0; i < SUMS; i++)
            store(out + x + i * LANES, sum[i]);
    }
}

INLINE void paired(float *restrict out, const float *const *restrict rows, size_t at,
                   const float *restrict w, size_t radius, size_t count, bool is_even)
{
    for (size_t x = 0; x < count; x += STEP) {
        vec sum[SUMS];
        for (size_t i = 0; i < SUMS; i++)
            sum[i] = is_even ? w[0] * load(rows[0] + at + x + i * LANES) : (vec){0};
        for (size_t k = 1; k <= radius; k++) {
            const float *ahead = rows[k] + at + x, *behind = *(rows - k) + at + x;
            for (size_t i = 0; i < SUMS; i++) {
                const vec a = load(ahead + i * LANES), b = load(behind + i * LANES);
                sum[i] += w[k] * (is_even ? a + b : a - b);
            }
        }
        for (size_t i = 0; i < SUMS; i++)
            store(out + x + i * LANES, sum[i]);
    }
}

static void even(float *out, const float *const *rows, size_t at, const float *w, size_t radius,
                 size_t count)
{
    /* The radii of REDUCE and EXPAND are worth unrolling. */
    if (radius == 1)
        paired(out, rows, at, w, 1, count, true);
    else if (radius == 2)
        paired(out, rows, at, w, 2, count, true);
    else
        paired(out, rows, at, w, radius, count, true);
}

static void odd(float *out, const float *const *rows, size_t at, const float *w, size_t radius,
                size_t count)
{
    paired(out, rows, at, w, radius, count, false);
}

static void reduce(float *out, const float *in, const float *w, size_t count)
{
    const float centre = w[0], near = w[1], far = w[2];
    EACH (x, blocks(count)) {
        const float *p = in + 2 * x;
        out[x] = centre * p[0] + near * (p[-1] + p[1]) + far * (p[-2] + p[2]);
    }
}

INLINE void expand_phases(float *out, const float *base, const float *in, const float *w,
                          size_t count, bool add)
{
    const float centre = w[0], near = w[1], far = w[2];
    EACH (x, blocks(count) / 2) {
        const float *p = in + x;
        const float on = centre * p[0] + far * (p[-1] + p[1]), between = near * (p[0] + p[1]);
        const float first = add ? base[2 * x] + on : on;
        const float second = add ? base[2 * x + 1] + between : between;
        out[2 * x] = first;
        out[2 * x + 1] = second;
    }
}

static void expand(float *out, const float *base, const float *in, const float *w, size_t count)
{
    if (base)
        expand_phases(out, base, in, w, count, true);
    else
        expand_phases(out, NULL, in, w, count, false);
}

/* A dot product's lanes fix the order of its sum, so every instruction set uses the same four. */
typedef float quad __attribute__((vector_size(TAP_GROUP * sizeof(float))));

INLINE quad load_quad(const float *from)
{
    quad q;
    memcpy(&q, from, sizeof q);
    return q;
}

/* a0 + a1, a2 + a3, b0 + b1, b2 + b3 */
INLINE quad add_pairs(quad a, quad b)
{
    return (quad){a[0], a[2], b[0], b[2]} + (quad){a[1], a[3], b[1], b[3]};
}

static void resample(float *out, const float *in, const int32_t *first, const float *w, size_t taps,
                     size_t count)
{
    for (size_t x = 0; x < count; x += 4) {
        quad sum[4] = {{0}};
        for (size_t k = 0; k < taps; k += TAP_GROUP)
            for (size_t i = 0; i < 4; i++)
                sum[i] += load_quad(w + (x + i) * taps + k) * load_quad(in + first[x + i] + k);
        const quad sums = add_pairs(add_pairs(sum[0], sum[1]), add_pairs(sum[2], sum[3]));
        memcpy(out + x, &sums, sizeof sums);
    }
}

const struct filter_kernels TABLE(filter) = {weigh, even, odd, reduce, expand, resample};
