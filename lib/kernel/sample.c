/*
 * Converts between interleaved samples and planes of floats, by the rule in sample.h. With AVX2,
 * sample_avx2.h does the bulk of a row, and the loops here finish it with the same arithmetic.
 */
#include "kernel/sample.h"

#include "kernel/vector.h"

#if defined(__AVX2__) && LANES > 1
#include "kernel/sample_avx2.h"
#define WIDE(call) (call)
#else
#define WIDE(call) 0
#endif

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "pyr needs a little-endian system");

/* The loops below are written once, and compiled for each constant type and channel count. */

INLINE bool is_float(enum sample_type type)
{
    return type == SAMPLE_FLOAT_LE || type == SAMPLE_FLOAT_BE;
}

INLINE uint32_t read_sample(const uint8_t *in, size_t i, enum sample_type type)
{
    if (type == SAMPLE_8)
        return in[i] * 257U;
    if (is_float(type)) {
        uint32_t word;
        memcpy(&word, in + 4 * i, sizeof word);
        return type == SAMPLE_FLOAT_BE ? __builtin_bswap32(word) : word;
    }
    uint16_t half;
    memcpy(&half, in + 2 * i, sizeof half);
    return type == SAMPLE_16BE ? __builtin_bswap16(half) : half;
}

INLINE void write_sample(uint8_t *out, size_t i, uint32_t sample, enum sample_type type)
{
    if (type == SAMPLE_8) {
        out[i] = (uint8_t)sample;
    } else if (is_float(type)) {
        const uint32_t word = type == SAMPLE_FLOAT_BE ? __builtin_bswap32(sample) : sample;
        memcpy(out + 4 * i, &word, sizeof word);
    } else {
        const uint16_t half =
            type == SAMPLE_16BE ? __builtin_bswap16((uint16_t)sample) : (uint16_t)sample;
        memcpy(out + 2 * i, &half, sizeof half);
    }
}

INLINE void unpack_as(float *planes, size_t stride, const uint8_t *in, const struct coding *coding,
                      size_t count, enum sample_type type, size_t channels)
{
    const float zero = coding->zero, step = 1 / coding->unit;
    const size_t done =
        WIDE(zero != 0 && !is_float(type)
                 ? unpack_wide(planes, stride, in, coding, count, type, channels, true)
                 : unpack_wide(planes, stride, in, coding, count, type, channels, false));
    EACH (i, count - done) {
        const size_t x = done + i;
        for (size_t c = 0; c < channels; c++) {
            const uint32_t sample = read_sample(in, x * channels + c, type);
            planes[c * stride + x] =
                is_float(type) ? float_of(sample) : ((float)(int32_t)sample - zero) * step;
        }
    }
}

INLINE void pack_as(uint8_t *out, const float *planes, size_t stride, const struct coding *coding,
                    size_t count, enum sample_type type, size_t channels)
{
    const float unit = coding->unit, bias = coding->zero + 0.5F;
    const float top = type == SAMPLE_8 ? UINT8_MAX : UINT16_MAX;
    const size_t done = WIDE(pack_wide(out, planes, stride, coding, count, type, channels));
    EACH (i, count - done) {
        const size_t x = done + i;
        for (size_t c = 0; c < channels; c++) {
            const float v = planes[c * stride + x];
            const uint32_t sample =
                is_float(type) ? bits_of(v) : (uint32_t)(int32_t)clamp(v * unit + bias, 0, top);
            write_sample(out, x * channels + c, sample, type);
        }
    }
}

#define BY_CHANNELS(function, type, ...)                        \
    (coding->channels == 1   ? function(__VA_ARGS__, (type), 1) \
     : coding->channels == 2 ? function(__VA_ARGS__, (type), 2) \
     : coding->channels == 3 ? function(__VA_ARGS__, (type), 3) \
                             : function(__VA_ARGS__, (type), 4))

/* Calls function(..., type, channels) with the members of `coding` as constants. */
#define SPECIALISED(function, ...)                                                           \
    (coding->type == SAMPLE_8          ? BY_CHANNELS(function, SAMPLE_8, __VA_ARGS__)        \
     : coding->type == SAMPLE_16LE     ? BY_CHANNELS(function, SAMPLE_16LE, __VA_ARGS__)     \
     : coding->type == SAMPLE_16BE     ? BY_CHANNELS(function, SAMPLE_16BE, __VA_ARGS__)     \
     : coding->type == SAMPLE_FLOAT_LE ? BY_CHANNELS(function, SAMPLE_FLOAT_LE, __VA_ARGS__) \
                                       : BY_CHANNELS(function, SAMPLE_FLOAT_BE, __VA_ARGS__))

static void unpack(float *planes, size_t stride, const uint8_t *in, const struct coding *coding,
                   size_t count)
{
    SPECIALISED(unpack_as, planes, stride, in, coding, count);
}

/* Only an exponent of all ones carries into the sign when it is raised by 1. */
static bool all_finite(const float *line, size_t count)
{
    const uint32_t exponent = 0x7f800000, exponent_step = 0x00800000;
    uint32_t carries = 0;
    EACH (i, count)
        carries |= (bits_of(line[i]) & exponent) + exponent_step;
    return !(carries >> 31);
}

static void pack(uint8_t *out, const float *planes, size_t stride, const struct coding *coding,
                 size_t count)
{
    SPECIALISED(pack_as, out, planes, stride, coding, count);
}

/* planes = sign a + scale b, where b is bytes. Changing a sign rounds nothing. */
INLINE void sum_as(float *planes, size_t stride, struct term a, float sign, const uint8_t *b,
                   float scale, size_t count, size_t channels)
{
    const size_t done = WIDE(sum_wide(planes, stride, a, sign, b, scale, count, channels));
    EACH (i, count - done) {
        const size_t x = done + i;
        for (size_t c = 0; c < channels; c++) {
            const size_t at = x * channels + c;
            const float first = a.bytes
                                    ? (float)(int32_t)read_sample(a.bytes, at, SAMPLE_8) * BYTE_STEP
                                    : sign * a.planes[c * stride + x];
            planes[c * stride + x] = first + (float)(int32_t)read_sample(b, at, SAMPLE_8) * scale;
        }
    }
}

static void sum(float *planes, size_t stride, const struct term terms[2], bool subtracts,
                size_t channels, size_t count)
{
    const bool swaps = !terms[1].bytes;
    const struct term a = terms[swaps];
    const uint8_t *b = terms[!swaps].bytes;
    const float sign = subtracts && swaps ? -1 : 1,
                scale = subtracts && !swaps ? -BYTE_STEP : BYTE_STEP;
    if (channels == 1)
        sum_as(planes, stride, a, sign, b, scale, count, 1);
    else
        sum_as(planes, stride, a, sign, b, scale, count, 3);
}

/* Rounding ties up would brighten a pyramid by an eighth of a step a level. */
INLINE uint8_t quarter(int sum)
{
    return (uint8_t)((uint16_t)(sum + 1 + (sum >> 2 & 1)) >> 2);
}

INLINE void halve_as(uint8_t *out, const uint8_t *a, const uint8_t *b, size_t count,
                     size_t channels)
{
    const size_t done = channels == 3 ? WIDE(halve_wide(out, a, b, count)) / 2 : 0;
    EACH (i, count / 2 - done) {
        UNROLLED (c, channels) {
            const size_t at = 2 * (done + i) * channels + c;
            out[(done + i) * channels + c] =
                quarter(a[at] + a[at + channels] + b[at] + b[at + channels]);
        }
    }
    for (size_t c = 0, at = (count - 1) * channels; count % 2 && c < channels; c++, at++)
        out[count / 2 * channels + c] = quarter(2 * (a[at] + b[at]));
}

static void halve(uint8_t *out, const uint8_t *a, const uint8_t *b, size_t channels, size_t count)
{
    if (channels == 1)
        halve_as(out, a, b, count, 1);
    else
        halve_as(out, a, b, count, 3);
}

const struct sample_kernels TABLE(sample) = {unpack, all_finite, pack, sum, halve};
