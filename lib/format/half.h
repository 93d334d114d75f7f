/* IEEE 754 half floats: a sign, 5 bits of exponent biased by 15, and 10 bits of fraction. */
#ifndef FORMAT_HALF_H
#define FORMAT_HALF_H

#include "kernel/maths.h"

#define LARGEST_HALF 65504.0F

/* An infinite half becomes `infinity`, with its sign. NaN stays. */
static inline float float_of_half(uint32_t half, float infinity)
{
    const uint32_t magnitude = half & 0x7fff;
    const float value = magnitude < 0x400     ? (float)magnitude * 0x1p-24F
                        : magnitude < 0x7c00  ? float_of((magnitude << 13) + (112u << 23))
                        : magnitude == 0x7c00 ? infinity
                                              : NAN;
    return half & 0x8000 ? -value : value;
}

/* Rounds to the nearest, with ties to even. What is too large becomes the largest half. */
static inline uint32_t half_of_float(float value)
{
    const uint32_t sign = bits_of(value) >> 16 & 0x8000;
    const float magnitude = fabsf(value) < LARGEST_HALF ? fabsf(value) : LARGEST_HALF;
    if (magnitude < 0x1p-14F) /* the floats from 1/2 are as far apart as the subnormal halves */
        return sign | (bits_of(magnitude + 0.5F) - bits_of(0.5F));
    const uint32_t bits = bits_of(magnitude) - (112u << 23);
    return sign | (bits + 0xfff + (bits >> 13 & 1)) >> 13;
}

#endif
