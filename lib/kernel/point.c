/*
 * Functions of one pixel, as plain loops for the compiler to vectorise; point.h has the formulas.
 * Powers and angles come from maths.h, since the C library's differ from one system to another.
 */
#include "kernel/point.h"

#include "kernel/vector.h"

/* Defines a kernel of two rows from its formula in a and b. */
#define BINARY(name, formula)                                                           \
    static void name(float *out, const float *first, const float *second, size_t count) \
    {                                                                                   \
        EACH (x, blocks(count)) {                                                       \
            const float a = first[x], b = second[x];                                    \
            out[x] = (formula);                                                         \
        }                                                                               \
    }

INLINE float power(float base, float exponent)
{
    return exp_2(exponent * log_2(base));
}

UNARY(scale, (k * v))
UNARY(offset, k + v)
UNARY(threshold, v - clamp(v, -k, k))
UNARY(quantize, nearest(v / k) * k)
UNARY(saturate, clamp(v, 0, k))
UNARY(exceeds, v > k ? 1.F : 0.F)
UNARY(logarithm, (k * log_2(v)))
UNARY(exponential, exp_2((k * v)))
UNARY(to_linear, v > 0.04045F ? power((v + 0.055F) * (1 / 1.055F), 2.4F) : v * (1 / 12.92F))
UNARY(to_srgb, v > 0.0031308F ? 1.055F * power(v, 1 / 2.4F) - 0.055F : v * 12.92F)

BINARY(add, a + b)
BINARY(subtract, a - b)
BINARY(multiply, (a * b))
BINARY(maximum, larger(a, b))
BINARY(minimum, smaller(a, b))
BINARY(divide, b > 0 ? a / b : 0)
BINARY(hypotenuse, sqrtf(a *a + b * b))
BINARY(angle, arctangent(b, a))

static void luma(float *out, const float *rgb, size_t stride, size_t count)
{
    EACH (x, blocks(count)) {
        const float r = rgb[x], g = rgb[stride + x], b = rgb[2 * stride + x];
        out[x] = luma_of(r, g, b);
    }
}

static void multiply_add(float *out, const float *a, const float *b, const float *c, size_t count)
{
    EACH (x, blocks(count))
        out[x] = a[x] + b[x] * c[x];
}

static void select_by_score(float *out, const float *a, const float *b, const float *score_a,
                            const float *score_b, size_t count)
{
    EACH (x, blocks(count)) {
        const float if_higher = a[x], otherwise = b[x];
        out[x] = score_a[x] > score_b[x] ? if_higher : otherwise;
    }
}

static void widen(struct range *range, const float *in, size_t count)
{
    float least[PLANE_BLOCK], greatest[PLANE_BLOCK];
    EACH (i, PLANE_BLOCK)
        least[i] = range->least, greatest[i] = range->greatest;
    for (size_t at = 0; at < count; at += PLANE_BLOCK) {
        EACH (i, min_size(count - at, PLANE_BLOCK)) {
            least[i] = smaller(in[at + i], least[i]);
            greatest[i] = larger(in[at + i], greatest[i]);
        }
    }
    for (size_t i = 0; i < PLANE_BLOCK; i++)
        *range =
            (struct range){smaller(least[i], range->least), larger(greatest[i], range->greatest)};
}

const struct point_kernels TABLE(point) = {
    .scale = scale,
    .offset = offset,
    .threshold = threshold,
    .quantize = quantize,
    .saturate = saturate,
    .exceeds = exceeds,
    .log_2 = logarithm,
    .exp_2 = exponential,
    .to_linear = to_linear,
    .to_srgb = to_srgb,
    .add = add,
    .subtract = subtract,
    .multiply = multiply,
    .maximum = maximum,
    .minimum = minimum,
    .divide = divide,
    .hypot = hypotenuse,
    .angle = angle,
    .luma = luma,
    .multiply_add = multiply_add,
    .select = select_by_score,
    .widen = widen,
};
