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

/*
 * The kernels below move samples between lanes. That is cheap only within four, and a dot product's
 * lanes fix the order of its sum, so they use vectors of four in every instruction set.
 */
typedef float quad __attribute__((vector_size(4 * sizeof(float))));

INLINE quad load_quad(const float *from)
{
    quad q;
    memcpy(&q, from, sizeof q);
    return q;
}

INLINE void store_quad(float *to, quad q)
{
    memcpy(to, &q, sizeof q);
}

#if defined(__clang__)
#define PICK(a, b, i, j, k, l) __builtin_shufflevector(a, b, i, j, k, l)
#else
typedef int32_t quad_index __attribute__((vector_size(sizeof(quad))));
#define PICK(a, b, i, j, k, l) __builtin_shuffle(a, b, (quad_index){i, j, k, l})
#endif

INLINE quad evens(quad a, quad b)
{
    return PICK(a, b, 0, 2, 4, 6);
}

INLINE quad odds(quad a, quad b)
{
    return PICK(a, b, 1, 3, 5, 7);
}

static void reduce(float *out, const float *in, const float *w, size_t count)
{
    const float centre = w[0], near = w[1], far = w[2];
    for (size_t x = 0; x < count; x += 4, in += 8) {
        const quad before[] = {load_quad(in - 2), load_quad(in + 2)};
        const quad here[] = {load_quad(in), load_quad(in + 4)};
        const quad after = evens(before[1], load_quad(in + 6));
        store_quad(out + x, centre * evens(here[0], here[1]) +
                                near * (odds(before[0], before[1]) + odds(here[0], here[1])) +
                                far * (evens(before[0], before[1]) + after));
    }
}

INLINE void expand_phases(float *out, const float *base, const float *in, const float *w,
                          size_t count, bool add)
{
    const float centre = w[0], near = w[1], far = w[2];
    for (size_t x = 0; x < count; x += 8, in += 4) {
        const quad here = load_quad(in), next = load_quad(in + 1);
        const quad on = centre * here + far * (load_quad(in - 1) + next);
        const quad between = near * (here + next);
        const quad low = PICK(on, between, 0, 4, 1, 5), high = PICK(on, between, 2, 6, 3, 7);
        store_quad(out + x, add ? load_quad(base + x) + low : low);
        store_quad(out + x + 4, add ? load_quad(base + x + 4) + high : high);
    }
}

static void expand(float *out, const float *base, const float *in, const float *w, size_t count)
{
    if (base)
        expand_phases(out, base, in, w, count, true);
    else
        expand_phases(out, NULL, in, w, count, false);
}

/* a0 + a1, a2 + a3, b0 + b1, b2 + b3 */
INLINE quad add_pairs(quad a, quad b)
{
    return evens(a, b) + odds(a, b);
}

/* Planes are done together, so that each weight is loaded once. */
INLINE void resample_planes(float *out, size_t out_stride, const float *in, size_t in_stride,
                            const struct taps *taps, size_t count, size_t planes)
{
    const size_t pitch = taps->pitch;
    const int32_t *first = taps->first;
    const float *w = taps->weight;
    for (size_t x = 0; x < count; x += 4) {
        quad sum[4][3];
        const float *from[4];
        UNROLLED (i, 4) {
            from[i] = in + first[x + i];
            UNROLLED (c, planes)
                sum[i][c] = load_quad(w + i * pitch) * load_quad(from[i] + c * in_stride);
        }
        for (size_t k = TAP_GROUP; k < pitch; k += TAP_GROUP)
            UNROLLED (i, 4)
                UNROLLED (c, planes)
                    sum[i][c] +=
                        load_quad(w + i * pitch + k) * load_quad(from[i] + c * in_stride + k);
        w += 4 * pitch;
        UNROLLED (c, planes)
            store_quad(out + c * out_stride + x,
                       add_pairs(add_pairs(sum[0][c], sum[1][c]), add_pairs(sum[2][c], sum[3][c])));
    }
}

static void resample(float *out, size_t out_stride, const float *in, size_t in_stride,
                     size_t planes, const struct taps *taps, size_t count)
{
    for (; planes >= 3; planes -= 3, out += 3 * out_stride, in += 3 * in_stride)
        resample_planes(out, out_stride, in, in_stride, taps, count, 3);
    for (; planes; planes--, out += out_stride, in += in_stride)
        resample_planes(out, out_stride, in, in_stride, taps, count, 1);
}

const struct filter_kernels TABLE(filter) = {weigh, even, odd, reduce, expand, resample};
