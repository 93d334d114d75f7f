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

/* 2^x for x <= 0, to 4 parts in a million. Its chain of steps is half as long as exp_2's. */
INLINE float short_exp_2(float x)
{
    const float magic = 0x1.8p23F; /* adding it leaves the nearest integer in the low bits */
    x = larger(x, -125);
    const float sum = x + magic, t = x - (sum - magic), square = t * t;
    const float near = 1 + 0.69312420F * t, far = 0.24022349F + 0.05590643F * t;
    const float power = near + square * (far + 0.00966637F * square);
    return float_of(bits_of(power) + (bits_of(sum) << 23));
}

INLINE void exposure_weights(float *out, const float *edge, const float *rgb, size_t stride,
                             const float *p, size_t count, bool unit_powers)
{
    const float falloff = -1 / (2 * 0.2F * 0.2F * LN_2) / (stride ? 1.F : 3.F);
    const float p_contrast = p[0], p_saturation = p[1], p_exposure = p[2];
    /* Where all frames are flat, or grey, the other measures still decide. */
    const float least_measure = 1e-6F, least_weight = 1e-36F;
    EACH (x, blocks(count)) {
        const float r = rgb[x] - 0.5F, g = rgb[stride + x] - 0.5F, b = rgb[2 * stride + x] - 0.5F;
        const float spread = (r - g) * (r - g) + (g - b) * (g - b) + (b - r) * (b - r);
        const float contrast = fabsf(edge[x]) + least_measure;
        const float saturation = sqrtf(spread * (1 / 9.F)) + least_measure;
        const float log_exposure = (r * r + g * g + b * b) * falloff;
        const float weight =
            unit_powers ? contrast * saturation * short_exp_2(log_exposure)
                        : exp_2(p_contrast * log_2(contrast) + p_saturation * log_2(saturation) +
                                p_exposure * log_exposure);
        out[x] = weight + least_weight;
    }
}

static void exposure(float *out, const float *edge, const float *rgb, size_t stride, const float *p,
                     size_t count)
{
    if (p[0] == 1 && p[1] == 1 && p[2] == 1)
        exposure_weights(out, edge, rgb, stride, p, count, true);
    else
        exposure_weights(out, edge, rgb, stride, p, count, false);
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
    .exposure = exposure,
    .widen = widen,
};
