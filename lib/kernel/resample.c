/*
 * Each output is a dot product with tabled weights. With a row in each lane, that takes no sum
 * across lanes, and one weight serves a whole vector. Every fourth tap goes to the same one of four
 * partial sums, which are added as (s0 + s1) + (s2 + s3).
 */
#include "kernel/resample.h"

#include "kernel/sample.h"
#include "kernel/vector.h"

/*
 * A vector is one or two quarters of four lanes, each of which is transposed by itself. A column
 * takes one such vector, or two in turn. IN_QUARTERS repeats a shuffle in each quarter.
 */
#if LANES >= 8
#include <immintrin.h>
enum { WIDTH = 8 };
#define OF(k) ((k) + (k) / 4 * 4)
#define IN_QUARTERS(a, b, c, d) \
    OF(a), OF(b), OF(c), OF(d), OF(a) + 4, OF(b) + 4, OF(c) + 4, OF(d) + 4
#define LOAD_ROWS(rows, at) \
    _mm256_loadu2_m128((const void *)((rows)[4] + (at)), (const void *)((rows)[0] + (at)))
#define STORE_ROWS(rows, at, v) _mm256_storeu2_m128((rows)[4] + (at), (rows)[0] + (at), v)
#else
enum { WIDTH = 4 };
#define IN_QUARTERS(a, b, c, d) a, b, c, d
#define LOAD_ROWS(rows, at) load_lanes((const void *)((rows)[0] + (at)))
#define STORE_ROWS(rows, at, v) store_lanes((rows)[0] + (at), v)
#endif

typedef float lanes __attribute__((vector_size(WIDTH * sizeof(float))));
typedef int32_t words __attribute__((vector_size(sizeof(lanes))));
LOAD_AND_STORE(lanes, load_lanes, store_lanes)

INLINE void transpose(lanes v[4])
{
    const lanes low = PICK(v[0], v[1], IN_QUARTERS(0, 4, 1, 5));
    const lanes high = PICK(v[0], v[1], IN_QUARTERS(2, 6, 3, 7));
    const lanes next_low = PICK(v[2], v[3], IN_QUARTERS(0, 4, 1, 5));
    const lanes next_high = PICK(v[2], v[3], IN_QUARTERS(2, 6, 3, 7));
    v[0] = PICK(low, next_low, IN_QUARTERS(0, 1, 4, 5));
    v[1] = PICK(low, next_low, IN_QUARTERS(2, 3, 6, 7));
    v[2] = PICK(high, next_high, IN_QUARTERS(0, 1, 4, 5));
    v[3] = PICK(high, next_high, IN_QUARTERS(2, 3, 6, 7));
}

static void transpose_floats(struct column *out, size_t step, const float *const *restrict rows,
                             size_t at, size_t count)
{
    for (size_t r = 0; r < COLUMN_ROWS; r += WIDTH) {
        for (size_t i = 0; i < count; i += 4) {
            lanes v[4];
            UNROLLED (k, 4)
                v[k] = LOAD_ROWS(rows + r + k, at + i);
            transpose(v);
            UNROLLED (k, 4)
                store_lanes(out[(i + k) * step].row + r, v[k]);
        }
    }
}

/* Byte `index` of each word, times 257. */
INLINE words doubled_byte(words v, size_t index)
{
#if LANES >= 8
    const words first_twice = (words){0, 4, 8, 12, 0, 4, 8, 12} * 0x101 - 0x7f800000;
    return (words)_mm256_shuffle_epi8((__m256i)v, (__m256i)(first_twice + 0x101 * (int32_t)index));
#else
    const words byte = v >> (int32_t)(8 * index) & UINT8_MAX;
    return byte | byte << 8;
#endif
}

/* Four bytes move together as one word. */
static void transpose_bytes(struct column *out, const uint8_t *const *restrict rows, size_t at,
                            size_t count)
{
    for (size_t r = 0; r < COLUMN_ROWS; r += WIDTH) {
        for (size_t i = 0; i < count; i += 16) {
            lanes v[4];
            UNROLLED (k, 4)
                v[k] = LOAD_ROWS(rows + r + k, at + i);
            transpose(v);
            UNROLLED (k, 16)
                store_lanes(out[i + k].row + r,
                            __builtin_convertvector(doubled_byte((words)v[k / 4], k % 4), lanes) *
                                BYTE_STEP);
        }
    }
}

enum { TOGETHER = 3 }; /* channels that share each weight; their sums fill the registers */

/* Does `count` channels, of which the first is at `in` and at `plane` of the output. */
INLINE void apply_to(float *const *restrict rows, size_t plane, size_t stride, const float *in,
                     size_t channels, size_t count, struct taps taps, size_t x, size_t end)
{
    const size_t pixel = channels * COLUMN_ROWS;
    const int32_t origin = taps.first[x];
    for (const float *w = taps.weight + x * taps.pitch; x < end; x += 4) {
        lanes result[TOGETHER][4];
        for (size_t i = 0; i < 4; i++) {
            const float *from = in + (size_t)(taps.first[x + i] - origin) * pixel;
            const float *last = w + taps.pitch;
            lanes sum[TAP_GROUP][TOGETHER];
            UNROLLED (k, TAP_GROUP)
                UNROLLED (c, count)
                    sum[k][c] = w[k] * load_lanes(from + k * pixel + c * COLUMN_ROWS);
            while ((w += TAP_GROUP) < last) {
                from += TAP_GROUP * pixel;
                UNROLLED (k, TAP_GROUP)
                    UNROLLED (c, count)
                        sum[k][c] += w[k] * load_lanes(from + k * pixel + c * COLUMN_ROWS);
            }
            UNROLLED (c, count)
                result[c][i] = (sum[0][c] + sum[1][c]) + (sum[2][c] + sum[3][c]);
        }
        UNROLLED (c, count) {
            transpose(result[c]);
            UNROLLED (k, 4)
                STORE_ROWS(rows + k, (plane + c) * stride + x, result[c][k]);
        }
    }
}

static void apply(const struct resampled_rows *out, const struct column *in,
                  const struct taps *taps, size_t x, size_t end)
{
    const size_t channels = out->channels;
    for (size_t r = 0; r < COLUMN_ROWS; r += WIDTH) {
        float *const *rows = out->row + r;
        if (channels == TOGETHER)
            apply_to(rows, 0, out->stride, in->row + r, TOGETHER, TOGETHER, *taps, x, end);
        else if (channels == TOGETHER + 1)
            apply_to(rows, 0, out->stride, in->row + r, TOGETHER + 1, TOGETHER, *taps, x, end);
        for (size_t c = channels <= TOGETHER + 1 && channels >= TOGETHER ? TOGETHER : 0;
             c < channels; c++)
            apply_to(rows, c, out->stride, in[c].row + r, channels, 1, *taps, x, end);
    }
}

static void normalise(float *out, const float *sum, const float *missing, size_t count)
{
    EACH (x, blocks(count)) {
        const float mean = sum[x] / (1 - missing[x]);
        out[x] = missing[x] <= 0.5F ? mean : NAN;
    }
}

static void departure(float *share, const float *sharp, const float *soft, size_t count)
{
    EACH (x, blocks(count)) {
        const float own = fabsf(sharp[x] - soft[x]) / larger(fabsf(soft[x]), 1e-30F);
        share[x] = larger(smaller(own, 1), share[x]);
    }
}

static void fade(float *out, const float *sharp, const float *soft, const float *share,
                 size_t count)
{
    EACH (x, blocks(count)) {
        const float trust =
            smaller((RINGING_SHARE - share[x]) / (RINGING_SHARE - TRUSTED_SHARE), 1);
        const float mixed = soft[x] + trust * (sharp[x] - soft[x]);
        out[x] = trust > 0 ? mixed : soft[x];
    }
}

const struct resample_kernels TABLE(resample) = {transpose_floats, transpose_bytes, apply,
                                                 normalise,        departure,       fade};
