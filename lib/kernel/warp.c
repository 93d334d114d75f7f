/*
 * The loops of a warp. Gathers are slow, so the samplers take one pixel at a time, and fill a
 * vector with its taps, which are adjacent in memory. Bytes are filtered across in exact integers,
 * two taps at a time, and then down in floats.
 */
#include "kernel/warp.h"

#include "kernel/vector.h"

#if defined(__AVX2__) && LANES > 1
#include <immintrin.h>
#define WIDE_BYTES
#endif

static const float BYTE_SCALE = 1.F / (UINT8_MAX * WARP_UNIT);

static void spread(float *out, const float *upper, const float *lower, float down, size_t side,
                   size_t cells)
{
    static const float ramp[WARP_SPREAD] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    const float per_pixel = 1 / (float)side;
    float left = upper[0] + down * (lower[0] - upper[0]);
    for (size_t cell = 1; cell <= cells; cell++, out += side) {
        const float right = upper[cell] + down * (lower[cell] - upper[cell]);
        const float step = (right - left) * per_pixel;
        for (size_t i = 0; i < WARP_SPREAD; i += LANES)
            store(out + i, left + load(ramp + i) * step);
        left = right;
    }
}

static void place(const struct warp_places *places, int32_t y_range[2], const float *x,
                  const float *y, const size_t size[2], bool clip, size_t count)
{
    const float right = (float)size[0] - 1, bottom = (float)size[1] - 1;
    const float slack = clip ? 0.5F : INFINITY;
    const int32_t last_inner = ((int32_t)size[0] - 2) * WARP_PHASES - 1;
    int32_t *const to_x = places->x, *const to_y = places->y;
    float *const covered = places->covered;
    uint8_t *const special = places->special;
    int32_t least = INT32_MAX, greatest = 0;
    EACH (i, blocks(count)) {
        const int32_t inside = (x[i] >= -slack) & (x[i] <= right + slack) & (y[i] >= -slack) &
                               (y[i] <= bottom + slack);
        const int32_t across = (int32_t)(clamp(x[i], 0, right) * WARP_PHASES + 0.5F);
        const int32_t down = (int32_t)(clamp(y[i], 0, bottom) * WARP_PHASES + 0.5F);
        const int32_t low = down | ((inside - 1) & INT32_MAX), high = down & -inside;
        to_x[i] = across;
        to_y[i] = down;
        covered[i] = (float)inside;
        special[i] = (uint8_t)((inside ^ 1) | (across < WARP_PHASES) | (across > last_inner));
        least = low < least ? low : least;
        greatest = high > greatest ? high : greatest;
    }
    y_range[0] = least;
    y_range[1] = greatest;
}

INLINE size_t whole(int32_t place)
{
    return (uint32_t)place / WARP_PHASES;
}

INLINE size_t phase(int32_t place)
{
    return (uint32_t)place % WARP_PHASES;
}

#ifdef WIDE_BYTES
/* One pixel's channels: the share of its two left columns, then that of its two right ones. */
INLINE __m256 pixel_halves(const struct warp_source *source, int32_t x, int32_t y, size_t channels)
{
    const __m256i pairs =
        channels == 3 ? _mm256_setr_epi8(0, -1, 3, -1, 1, -1, 4, -1, 2, -1, 5, -1, -1, -1, -1, -1,
                                         6, -1, 9, -1, 7, -1, 10, -1, 8, -1, 11, -1, -1, -1, -1, -1)
                      : _mm256_setr_epi64x(0x80018000, 0, 0x80038002, 0);
    const __m256i across = _mm256_load_si256((const __m256i *)source->filter->paired[phase(x)]);
    const float *down = source->filter->weight[phase(y)];
    const void *const *rows = source->rows + whole(y);
    const size_t at = (whole(x) - WARP_MARGIN) * channels;
    __m256 term[WARP_TAPS];
    UNROLLED (j, WARP_TAPS) {
        const __m128i taps = _mm_loadu_si128((const __m128i *)((const uint8_t *)rows[j] + at));
        const __m256i words = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(taps), pairs);
        term[j] = _mm256_cvtepi32_ps(_mm256_madd_epi16(words, across)) * down[j];
    }
    return (term[0] + term[1]) + (term[2] + term[3]);
}

/* Eight pixels, transposed into planes. */
INLINE void eight_pixels(float *out, size_t stride, const struct warp_source *source,
                         const int32_t *x, const int32_t *y, size_t channels)
{
    __m256 pixel[4];
    UNROLLED (i, 4) {
        const __m256 a = pixel_halves(source, x[i], y[i], channels);
        const __m256 b = pixel_halves(source, x[i + 4], y[i + 4], channels);
        pixel[i] = _mm256_blend_ps(a, b, 0xf0) + _mm256_permute2f128_ps(a, b, 0x21);
    }
    const __m256 first = _mm256_unpacklo_ps(pixel[0], pixel[1]);
    const __m256 second = _mm256_unpacklo_ps(pixel[2], pixel[3]);
    _mm256_storeu_ps(out, _mm256_shuffle_ps(first, second, 0x44) * BYTE_SCALE);
    if (channels == 1)
        return;
    const __m256 blue = _mm256_shuffle_ps(_mm256_unpackhi_ps(pixel[0], pixel[1]),
                                          _mm256_unpackhi_ps(pixel[2], pixel[3]), 0x44);
    _mm256_storeu_ps(out + stride, _mm256_shuffle_ps(first, second, 0xee) * BYTE_SCALE);
    _mm256_storeu_ps(out + 2 * stride, blue * BYTE_SCALE);
}
#endif

INLINE void one_pixel(float *out, size_t stride, const struct warp_source *source, int32_t x,
                      int32_t y, size_t channels)
{
    const int16_t *across = source->filter->paired[phase(x)];
    const float *down = source->filter->weight[phase(y)];
    const void *const *rows = source->rows + whole(y);
    UNROLLED (c, channels) {
        float half[2];
        UNROLLED (h, 2) {
            float term[WARP_TAPS];
            UNROLLED (j, WARP_TAPS) {
                const uint8_t *tap =
                    (const uint8_t *)rows[j] + (whole(x) - WARP_MARGIN + 2 * h) * channels + c;
                term[j] =
                    (float)(tap[0] * across[8 * h] + tap[channels] * across[8 * h + 1]) * down[j];
            }
            half[h] = (term[0] + term[1]) + (term[2] + term[3]);
        }
        out[c * stride] = (half[0] + half[1]) * BYTE_SCALE;
    }
}

INLINE void bytes_of(float *out, size_t stride, struct warp_source source, const int32_t *x,
                     const int32_t *y, size_t count, size_t channels)
{
    size_t i = 0;
#ifdef WIDE_BYTES
    for (; i + 8 <= count; i += 8)
        eight_pixels(out + i, stride, &source, x + i, y + i, channels);
#endif
    for (; i < count; i++)
        one_pixel(out + i, stride, &source, x[i], y[i], channels);
}

static void bytes(float *out, size_t stride, const struct warp_source *source, const int32_t *x,
                  const int32_t *y, size_t count)
{
    if (source->channels == 3)
        bytes_of(out, stride, *source, x, y, count, 3);
    else
        bytes_of(out, stride, *source, x, y, count, 1);
}

LOAD_AND_STORE(quad, load_quad, store_quad)
_Static_assert(WARP_TAPS == 4, "a quad holds a row of taps");

INLINE float least_tap(const quad *taps)
{
    float column[WARP_TAPS];
    UNROLLED (i, WARP_TAPS)
        column[i] = smaller(smaller(taps[0][i], taps[1][i]), smaller(taps[2][i], taps[3][i]));
    return smaller(smaller(column[0], column[2]), smaller(column[1], column[3]));
}

INLINE void floats_of(float *out, size_t stride, struct warp_source source, const int32_t *x,
                      const int32_t *y, size_t count, bool bounded)
{
    for (size_t i = 0; i < count; i++) {
        const quad across = load_quad(source.filter->weight[phase(x[i])]);
        const quad down = load_quad(source.filter->weight[phase(y[i])]);
        const void *const *rows = source.rows + whole(y[i]);
        size_t at = whole(x[i]) - WARP_MARGIN;
        for (size_t c = 0; c < source.channels; c++, at += source.stride) {
            quad taps[WARP_TAPS];
            UNROLLED (j, WARP_TAPS)
                taps[j] = load_quad((const float *)rows[j] + at);
            const quad sum = across * ((taps[0] * down[0] + taps[1] * down[1]) +
                                       (taps[2] * down[2] + taps[3] * down[3]));
            const quad pairs = sum + (quad){sum[2], sum[3], sum[0], sum[1]};
            const float value = pairs[0] + pairs[1];
            out[c * stride + i] = bounded ? larger(value, least_tap(taps)) : value;
        }
    }
}

static void floats(float *out, size_t stride, const struct warp_source *source, const int32_t *x,
                   const int32_t *y, size_t count)
{
    if (source->channels == 1) /* as a constant, which removes a loop */
        floats_of(out, stride, (struct warp_source){source->filter, source->rows, 1, 0}, x, y,
                  count, false);
    else
        floats_of(out, stride, *source, x, y, count, false);
}

static void radiances(float *out, size_t stride, const struct warp_source *source, const int32_t *x,
                      const int32_t *y, size_t count)
{
    floats_of(out, stride, *source, x, y, count, true);
}

const struct warp_kernels TABLE(warp) = {spread, place, bytes, floats, radiances};
