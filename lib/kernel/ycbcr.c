/* The matrix of JFIF, in units of 2^-16. Chroma rounds a tie down, so that it stays below 256. */
#include "kernel/ycbcr.h"

#include "kernel/vector.h"

static const int32_t matrix[3][3] = {
    {19595, 38470, 7471}, {-11059, -21709, 32768}, {32768, -27439, -5329}};
static const int32_t offset[3] = {0x8000, 0x807fff, 0x807fff};

#if defined(__AVX2__) && LANES > 1
#include <immintrin.h>

/* Multiplying takes pairs of signed words: red with green, and blue with green again. */
INLINE __m256i pair_of(int32_t first, int32_t second)
{
    return _mm256_set1_epi32((int32_t)((uint32_t)second << 16 | (uint16_t)first));
}

/* A word holds -32768 but not 32768, so chroma is computed with its sign changed. */
INLINE __m256i component(size_t c, __m256i red_green, __m256i blue_green)
{
    const int32_t sign = c ? -1 : 1, green = sign * matrix[c][1];
    const __m256i sum = _mm256_add_epi32(
        _mm256_madd_epi16(red_green, pair_of(sign * matrix[c][0], green / 2)),
        _mm256_madd_epi16(blue_green, pair_of(sign * matrix[c][2], green - green / 2)));
    const __m256i start = _mm256_set1_epi32(offset[c]);
    return _mm256_srli_epi32(c ? _mm256_sub_epi32(start, sum) : _mm256_add_epi32(start, sum), 16);
}

/* Takes 32 pixels. Each half of a vector has four; the upper one loads them with 4 bytes before. */
INLINE void convert_run(uint8_t *const planes[3], const uint8_t *rgb, size_t x)
{
    const __m256i red_green =
        _mm256_setr_epi8(0, -1, 1, -1, 3, -1, 4, -1, 6, -1, 7, -1, 9, -1, 10, -1, /* upper: */
                         4, -1, 5, -1, 7, -1, 8, -1, 10, -1, 11, -1, 13, -1, 14, -1);
    const __m256i blue_green = _mm256_add_epi8(red_green, _mm256_set1_epi32(2));
    __m256i lanes[3][4];
    UNROLLED (i, 4) {
        const uint8_t *at = rgb + 3 * (x + 4 * i);
        const __m256i pixels = _mm256_loadu2_m128i((const void *)(at + 44), (const void *)at);
        UNROLLED (c, 3)
            lanes[c][i] = component(c, _mm256_shuffle_epi8(pixels, red_green),
                                    _mm256_shuffle_epi8(pixels, blue_green));
    }
    UNROLLED (c, 3)
        _mm256_storeu_si256((void *)(planes[c] + x),
                            _mm256_packus_epi16(_mm256_packus_epi32(lanes[c][0], lanes[c][1]),
                                                _mm256_packus_epi32(lanes[c][2], lanes[c][3])));
}

/* Returns the pixels that it did. The last run overlaps the one before. */
INLINE size_t convert_wide(uint8_t *const planes[3], const uint8_t *rgb, size_t count)
{
    enum { RUN = 32 };
    if (count < RUN)
        return 0;
    for (size_t x = 0; x < count; x += RUN)
        convert_run(planes, rgb, min_size(x, count - RUN));
    return count;
}
#else
#define convert_wide(planes, rgb, count) 0
#endif

static void from_rgb(uint8_t *const planes[3], const uint8_t *rgb, size_t count)
{
    uint8_t *const out[3] = {planes[0], planes[1], planes[2]};
    const size_t left = count - convert_wide(out, rgb, count);
    EACH (x, left)
        UNROLLED (c, 3)
            out[c][x] = (uint8_t)((matrix[c][0] * rgb[3 * x] + matrix[c][1] * rgb[3 * x + 1] +
                                   matrix[c][2] * rgb[3 * x + 2] + offset[c]) >>
                                  16);
}

static void subsample(uint8_t *out, const uint8_t *a, const uint8_t *b, size_t count)
{
    EACH (i, count / 2) {
        uint32_t upper, lower;
        memcpy(&upper, a + 4 * i, sizeof upper);
        memcpy(&lower, b + 4 * i, sizeof lower);
        const uint32_t bytes = 0xff00ff, biases = 0x20001;
        const uint32_t sums = (upper & bytes) + (upper >> 8 & bytes) + (lower & bytes) +
                              (lower >> 8 & bytes) + biases;
        const uint16_t means = (uint16_t)((sums >> 2 & 0xff) | (sums >> 10 & 0xff00));
        memcpy(out + 2 * i, &means, sizeof means);
    }
}

const struct ycbcr_kernels TABLE(ycbcr) = {from_rgb, subsample};
