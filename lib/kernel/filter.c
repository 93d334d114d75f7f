/*
 * One-dimensional convolutions, from which the separable filters are made. Symmetric and
 * antisymmetric filters add or subtract each pair of samples first, which halves the products.
 * REDUCE computes only the samples that it keeps, and EXPAND only the taps that meet a sample (the
 * polyphase forms).
 *
 * Borders are the caller's concern: every sample that a formula in filter.h names must be readable.
 */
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

INLINE void paired_step(float *restrict out, const float *const *restrict rows, size_t at,
                        const float *restrict w, size_t radius, size_t sums, bool is_even)
{
    vec sum[2 * SUMS];
    for (size_t i = 0; i < sums; i++)
        sum[i] = is_even ? w[0] * load(rows[0] + at + i * LANES) : (vec){0};
    for (size_t k = 1; k <= radius; k++) {
        const float *ahead = rows[k] + at, *behind = *(rows - k) + at;
        for (size_t i = 0; i < sums; i++) {
            const vec a = load(ahead + i * LANES), b = load(behind + i * LANES);
            sum[i] += w[k] * (is_even ? a + b : a - b);
        }
    }
    for (size_t i = 0; i < sums; i++)
        store(out + i * LANES, sum[i]);
}

/* A wide filter takes double steps, to share the fetching of each weight and row address. */
INLINE void paired(float *out, const float *const *rows, size_t at, const float *w, size_t radius,
                   size_t count, bool is_even)
{
    size_t x = 0;
    for (; radius > 4 && x + STEP < count; x += 2 * (size_t)STEP)
        paired_step(out + x, rows, at + x, w, radius, 2 * (size_t)SUMS, is_even);
    for (; x < count; x += STEP)
        paired_step(out + x, rows, at + x, w, radius, SUMS, is_even);
}

/* A constant radius keeps the weights and the rows' addresses in registers. */
INLINE void paired_by_radius(float *out, const float *const *rows, size_t at, const float *w,
                             size_t radius, size_t count, bool is_even)
{
    if (radius == 1)
        paired(out, rows, at, w, 1, count, is_even);
    else if (radius == 2)
        paired(out, rows, at, w, 2, count, is_even);
    else if (radius == 3)
        paired(out, rows, at, w, 3, count, is_even);
    else if (radius == 4)
        paired(out, rows, at, w, 4, count, is_even);
    else
        paired(out, rows, at, w, radius, count, is_even);
}

static void even(float *out, const float *const *rows, size_t at, const float *w, size_t radius,
                 size_t count)
{
    paired_by_radius(out, rows, at, w, radius, count, true);
}

static void odd(float *out, const float *const *rows, size_t at, const float *w, size_t radius,
                size_t count)
{
    paired_by_radius(out, rows, at, w, radius, count, false);
}

/*
 * REDUCE and EXPAND move samples between lanes. BY_TWOS counts k, k + 2, ... across two runs, and
 * IN_TURN takes from them in turn, from k on. AVX2 does that cheaply only within each half of a
 * vector, so there both act on halves, and MEND_ORDER swaps the middle quarters once to make up.
 */
#define BY_TWOS_4(k) (k), (k) + 2, (k) + 4, (k) + 6
#define IN_TURN_4(k) (k), (k) + RUN, (k) + 1, (k) + RUN + 1
#if LANES == 16
enum { RUN = 16 };
#define BY_TWOS(k) BY_TWOS_4(k), BY_TWOS_4((k) + 8), BY_TWOS_4((k) + 16), BY_TWOS_4((k) + 24)
#define IN_TURN(k) IN_TURN_4(k), IN_TURN_4((k) + 2), IN_TURN_4((k) + 4), IN_TURN_4((k) + 6)
#define MEND_ORDER(v) (v)
#elif LANES == 8
#include <immintrin.h>
enum { RUN = 8 };
#define BY_TWOS(k) (k), (k) + 2, (k) + 8, (k) + 10, (k) + 4, (k) + 6, (k) + 12, (k) + 14
#define IN_TURN(k) IN_TURN_4((k) / 2), IN_TURN_4((k) / 2 + 4)
#define MEND_ORDER(v) ((run)_mm256_permute4x64_pd((__m256d)(v), _MM_SHUFFLE(3, 1, 2, 0)))
#else
enum { RUN = 4 };
#define BY_TWOS BY_TWOS_4
#define IN_TURN IN_TURN_4
#define MEND_ORDER(v) (v)
#endif

typedef float run __attribute__((vector_size(RUN * sizeof(float))));
LOAD_AND_STORE(run, load_run, store_run)

INLINE run evens(const float *from)
{
    return PICK(load_run(from), load_run(from + RUN), BY_TWOS(0));
}

INLINE run odds(const float *from)
{
    return PICK(load_run(from), load_run(from + RUN), BY_TWOS(1));
}

INLINE run reduce_run(const float *at, const float w[3])
{
    return MEND_ORDER(w[0] * evens(at) + w[1] * (odds(at - 2) + odds(at)) +
                      w[2] * (evens(at - 2) + evens(at + 2)));
}

static void reduce(float *restrict out, const float *in, const float *restrict w, size_t count)
{
    for (size_t x = 0; x < count; x += RUN)
        store_run(out + x, reduce_run(in + 2 * x, w));
}

/*
 * The vertical pass waits for memory and the horizontal one for arithmetic, so they overlap well.
 * The second follows far enough behind that the stores of the first have reached the cache.
 */
static size_t reduce_rows(float *restrict out, float *restrict line,
                          const float *const *restrict rows, size_t at, const float *restrict w,
                          size_t count)
{
    enum { LAG = 128 };
    size_t done = 0;
    for (size_t x = 0; x < count; x += 2 * (size_t)RUN) {
        UNROLLED (i, 2) {
            run v[5];
            UNROLLED (k, 5)
                v[k] = load_run(rows[k] + at + x + i * RUN);
            store_run(line + x + i * RUN,
                      w[0] * v[2] + w[1] * (v[3] + v[1]) + w[2] * (v[4] + v[0]));
        }
        if (x >= LAG) {
            store_run(out + done, reduce_run(line + 2 * done, w));
            done += RUN;
        }
    }
    return done / PLANE_BLOCK * PLANE_BLOCK;
}

INLINE void expand_phases(float *out, const float *base, const float *in, const float *w,
                          size_t count, bool add)
{
    const float centre = w[0], near = w[1], far = w[2];
    for (size_t x = 0; x < count; x += 2 * (size_t)RUN, in += RUN) {
        const run here = load_run(in), next = load_run(in + 1);
        const run on = MEND_ORDER(centre * here + far * (load_run(in - 1) + next));
        const run between = MEND_ORDER(near * (here + next));
        const run low = PICK(on, between, IN_TURN(0)), high = PICK(on, between, IN_TURN(RUN / 2));
        store_run(out + x, add ? load_run(base + x) + low : low);
        store_run(out + x + RUN, add ? load_run(base + x + RUN) + high : high);
    }
}

static void expand(float *out, const float *base, const float *in, const float *w, size_t count)
{
    if (base)
        expand_phases(out, base, in, w, count, true);
    else
        expand_phases(out, NULL, in, w, count, false);
}

/* Scaling first keeps the largest floats finite. */
static void mean_of_four(float *restrict out, const float *a, const float *b, size_t count)
{
    for (size_t x = 0; x < count; x += RUN, a += 2 * (size_t)RUN, b += 2 * (size_t)RUN)
        store_run(out + x, MEND_ORDER((0.25F * evens(a) + 0.25F * odds(a)) +
                                      (0.25F * evens(b) + 0.25F * odds(b))));
}

const struct filter_kernels TABLE(filter) = {weigh,       even,   odd,         reduce,
                                             reduce_rows, expand, mean_of_four};
