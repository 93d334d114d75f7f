/* Elementary functions in plain arithmetic: they vectorise, and give the same bits everywhere. */
#ifndef KERNEL_MATHS_H
#define KERNEL_MATHS_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "core/util.h"

#define INLINE static inline __attribute__((always_inline))
#define LN_2 0.693147180559945F

typedef float quad __attribute__((vector_size(4 * sizeof(float))));

/* With NaN first, these give their second argument. */
INLINE float larger(float a, float b)
{
    return a > b ? a : b;
}

INLINE float smaller(float a, float b)
{
    return a < b ? a : b;
}

INLINE float clamp(float x, float low, float high)
{
    return smaller(larger(x, low), high);
}

/* Rec. 709, in a form that is exact for greys. */
INLINE float luma_of(float r, float g, float b)
{
    return g + 0.2126F * (r - g) + 0.0722F * (b - g);
}

INLINE uint32_t bits_of(float x)
{
    uint32_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

INLINE float float_of(uint32_t bits)
{
    float x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* The nearest integer, ties to even. From 2^23 on, floats are integers. */
INLINE float nearest(float x)
{
    const float magic = copysignf(0x1p23F, x);
    return fabsf(x) < 0x1p23F ? (x + magic) - magic : x;
}

/* For x > 0. With x = m 2^e and m near 1, ln m = 2 artanh s, where s = (m - 1) / (m + 1). */
INLINE float log_2(float x)
{
    const uint32_t root_half = 0x3f3504f3, one = 0x3f800000, fraction = 0x007fffff;
    const uint32_t shifted = bits_of(x) + (one - root_half);
    const float e = (float)((int32_t)(shifted >> 23) - 127);
    const float m = float_of((shifted & fraction) + root_half);
    const float s = (m - 1) / (m + 1), t = s * s;
    return e + s * (2 / LN_2) * (1 + t * (1 / 3.F + t * (1 / 5.F + t * (1 / 7.F))));
}

/* 2^x = 2^k e^t with k the nearest integer; |t| < 0.35, so seven terms are exact to a float. */
INLINE float exp_2(float x)
{
    const float magic = 0x1.8p23F; /* adding it leaves k in the low bits */
    x = clamp(x, -126, 127);
    const float sum = x + magic, t = (x - (sum - magic)) * LN_2;
    const float tail = 1 / 24.F + t * (1 / 120.F + t * (1 / 720.F));
    return (1 + t * (1 + t * (1 / 2.F + t * (1 / 6.F + t * tail)))) *
           float_of((bits_of(sum) + 127) << 23);
}

/* In (-pi, pi], and 0 at the origin. Folds the angle to within pi/8 and sums the series. */
INLINE float arctangent(float y, float x)
{
    const float low = smaller(fabsf(x), fabsf(y)), high = larger(fabsf(x), fabsf(y));
    const bool steep = low > 0.41421356F * high;
    const float s = (steep ? low - high : low) / larger(steep ? low + high : high, 0x1p-126F);
    const float t = s * s, tail = 1 / 9.F - t * (1 / 11.F - t * (1 / 13.F));
    float angle = s * (1 - t * (1 / 3.F - t * (1 / 5.F - t * (1 / 7.F - t * tail))));
    angle = steep ? angle + (float)(PI / 4) : angle;
    angle = fabsf(y) > fabsf(x) ? (float)(PI / 2) - angle : angle;
    angle = x < 0 ? (float)PI - angle : angle;
    return y < 0 ? -angle : angle;
}

#endif
