/*
 * Interleaving by byte shuffles, which compilers do not find. Each half of a vector takes four
 * pixels; their bytes lie in one to four chunks of 16, and a mask for each chunk and channel moves
 * them to or from 32-bit lanes. These return the pixels that they did, and leave the rest.
 */
#ifndef KERNEL_SAMPLE_AVX2_H
#define KERNEL_SAMPLE_AVX2_H

#include <immintrin.h>

#include "kernel/sample.h"
#include "kernel/vector.h"

enum { CHUNK = 16, HALF = 4, PIXELS = 2 * HALF, NOTHING = 0x80 };

/* The bytes to unpack are seldom in cache, and a CPU's own prefetch stops at each page. */
enum { AHEAD = 4096, CACHE_LINE = 64 };

struct geometry {
    size_t bytes;  /* of a sample */
    size_t half;   /* bytes of four pixels */
    size_t chunks; /* that they lie in */
    bool reversed; /* big-endian */
};

INLINE struct geometry geometry_of(enum sample_type type, size_t channels)
{
    const size_t bytes = type == SAMPLE_8 ? 1 : type <= SAMPLE_16BE ? 2 : 4;
    const size_t half = HALF * channels * bytes;
    return (struct geometry){bytes, half, (half + CHUNK - 1) / CHUNK,
                             type == SAMPLE_16BE || type == SAMPLE_FLOAT_BE};
}

/* Where in four pixels byte `lane_byte` of channel c's lanes lies. A lone byte is read twice. */
INLINE size_t place_of(struct geometry g, size_t c, size_t lane_byte)
{
    const size_t byte = lane_byte % 4 % g.bytes;
    return lane_byte / 4 * (g.half / HALF) + c * g.bytes + (g.reversed ? g.bytes - 1 - byte : byte);
}

INLINE __m256i shuffle_mask(struct geometry g, size_t c, size_t chunk, bool unpacking)
{
    const size_t used = unpacking && g.bytes == 1 ? 2 : g.bytes; /* bytes of a lane */
    uint8_t mask[CHUNK];
    memset(mask, NOTHING, sizeof mask);
    UNROLLED (i, CHUNK) {
        const size_t place = place_of(g, c, i);
        if (i % 4 < used && place / CHUNK == chunk)
            mask[unpacking ? i : place % CHUNK] = (uint8_t)(unpacking ? place % CHUNK : i);
    }
    return _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)mask));
}

/* Chunks may run past their pixels, so the last few pixels are left. */
INLINE bool has_room(struct geometry g, size_t x, size_t count)
{
    return (x + HALF) * (g.half / HALF) + g.chunks * CHUNK <= count * (g.half / HALF);
}

INLINE size_t unpack_wide(float *planes, size_t stride, const uint8_t *in,
                          const struct coding *coding, size_t count, enum sample_type type,
                          size_t channels, bool is_signed)
{
    const struct geometry g = geometry_of(type, channels);
    const __m256 zero = _mm256_set1_ps(coding->zero), step = _mm256_set1_ps(1 / coding->unit);
    __m256i mask[4][4];
    UNROLLED (i, channels * g.chunks)
        mask[i % channels][i / channels] = shuffle_mask(g, i % channels, i / channels, true);

    size_t x = 0;
    for (; has_room(g, x, count); x += PIXELS, in += 2 * g.half) {
        __m256i chunk[4];
        UNROLLED (line, (2 * g.half + CACHE_LINE - 1) / CACHE_LINE)
            __builtin_prefetch(in + AHEAD + line * CACHE_LINE);
        UNROLLED (k, g.chunks)
            chunk[k] = _mm256_loadu2_m128i((const void *)(in + g.half + k * CHUNK),
                                           (const void *)(in + k * CHUNK));
        UNROLLED (c, channels) {
            __m256i lanes = _mm256_setzero_si256();
            UNROLLED (k, g.chunks)
                lanes |= _mm256_shuffle_epi8(chunk[k], mask[c][k]);
            __m256 v = _mm256_castsi256_ps(lanes);
            if (g.bytes < 4 && is_signed)
                v = (_mm256_cvtepi32_ps(lanes) - zero) * step;
            else if (g.bytes < 4)
                v = _mm256_cvtepi32_ps(lanes) * step;
            _mm256_storeu_ps(planes + c * stride + x, v);
        }
    }
    return x;
}

/* Eight pixels of 8-bit samples, which take one chunk in each half. */
INLINE __m256i load_pixels(struct geometry g, const uint8_t *in)
{
    __builtin_prefetch(in + AHEAD);
    return _mm256_loadu2_m128i((const void *)(in + g.half), (const void *)in);
}

INLINE size_t sum_wide(float *planes, size_t stride, struct term a, float sign, const uint8_t *b,
                       float scale, size_t count, size_t channels)
{
    const struct geometry g = geometry_of(SAMPLE_8, channels);
    __m256i mask[3];
    UNROLLED (c, channels)
        mask[c] = shuffle_mask(g, c, 0, true);
    size_t x = 0;
    for (; has_room(g, x, count); x += PIXELS) {
        const __m256i of_b = load_pixels(g, b + x * channels);
        const __m256i of_a = a.bytes ? load_pixels(g, a.bytes + x * channels) : of_b;
        UNROLLED (c, channels) {
            const __m256 first =
                a.bytes ? _mm256_cvtepi32_ps(_mm256_shuffle_epi8(of_a, mask[c])) * BYTE_STEP
                        : sign * _mm256_loadu_ps(a.planes + c * stride + x);
            _mm256_storeu_ps(planes + c * stride + x,
                             first +
                                 _mm256_cvtepi32_ps(_mm256_shuffle_epi8(of_b, mask[c])) * scale);
        }
    }
    return x;
}

/* For RGB. Each half of a vector makes two pixels, and stores two spare bytes after them. */
INLINE size_t halve_wide(uint8_t *out, const uint8_t *a, const uint8_t *b, size_t count)
{
    const struct geometry g = geometry_of(SAMPLE_8, 3);
    const __m256i pairs = _mm256_broadcastsi128_si256(
        _mm_setr_epi8(0, 3, 1, 4, 2, 5, 6, 9, 7, 10, 8, 11, -1, -1, -1, -1));
    const __m256i bytes = _mm256_set1_epi8(1), one = _mm256_set1_epi16(1);
    size_t x = 0;
    for (; has_room(g, x, count); x += PIXELS, out += g.half) {
        const __m256i sum = _mm256_add_epi16(
            _mm256_maddubs_epi16(_mm256_shuffle_epi8(load_pixels(g, a + 3 * x), pairs), bytes),
            _mm256_maddubs_epi16(_mm256_shuffle_epi8(load_pixels(g, b + 3 * x), pairs), bytes));
        const __m256i bias = _mm256_add_epi16(_mm256_srli_epi16(sum, 2) & one, one);
        const __m256i mean = _mm256_srli_epi16(_mm256_add_epi16(sum, bias), 2);
        const __m256i packed = _mm256_packus_epi16(mean, mean);
        _mm_storel_epi64((void *)out, _mm256_castsi256_si128(packed));
        _mm_storel_epi64((void *)(out + g.half / 2), _mm256_extracti128_si256(packed, 1));
    }
    return x;
}

INLINE size_t pack_wide(uint8_t *out, const float *planes, size_t stride,
                        const struct coding *coding, size_t count, enum sample_type type,
                        size_t channels)
{
    const struct geometry g = geometry_of(type, channels);
    const __m256 unit = _mm256_set1_ps(coding->unit), bias = _mm256_set1_ps(coding->zero + 0.5F);
    const __m256 top = _mm256_set1_ps(type == SAMPLE_8 ? UINT8_MAX : UINT16_MAX);
    __m256i mask[4][4];
    UNROLLED (i, channels * g.chunks)
        mask[i % channels][i / channels] = shuffle_mask(g, i % channels, i / channels, false);

    size_t x = 0;
    for (; has_room(g, x, count); x += PIXELS, out += 2 * g.half) {
        __m256i chunk[4] = {{0}};
        UNROLLED (c, channels) {
            const __m256 v = _mm256_loadu_ps(planes + c * stride + x);
            const __m256 clamped =
                _mm256_min_ps(_mm256_max_ps(v * unit + bias, _mm256_setzero_ps()), top);
            const __m256i lanes = g.bytes == 4 ? (__m256i)v : _mm256_cvttps_epi32(clamped);
            UNROLLED (k, g.chunks)
                chunk[k] |= _mm256_shuffle_epi8(lanes, mask[c][k]);
        }
        /* In order of address, since each store overwrites the spare end of the last. */
        UNROLLED (k, g.chunks)
            _mm_storeu_si128((void *)(out + k * CHUNK), _mm256_castsi256_si128(chunk[k]));
        UNROLLED (k, g.chunks)
            _mm_storeu_si128((void *)(out + g.half + k * CHUNK),
                             _mm256_extracti128_si256(chunk[k], 1));
    }
    return x;
}

#endif
