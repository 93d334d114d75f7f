/* Plain loops for the compiler to vectorise; fuse.h has the formulas. */
#include "kernel/fuse.h"

#include "kernel/vector.h"

UNARY(equals, v == k ? 1.F : 0.F)
UNARY(fourth_root, (k * sqrtf(sqrtf(larger(v, 0)))))
UNARY(limit, clamp(v, -k, k))

static void look_up(float *out, const float *in, const struct curve *curve, size_t count)
{
    const float *at = curve->at;
    EACH (x, blocks(count)) {
        const float place = clamp(in[x], 0, 1) * CURVE_STEPS;
        const int32_t i = (int32_t)smaller(place, CURVE_STEPS - 1);
        out[x] = at[i] + (place - (float)i) * (at[i + 1] - at[i]);
    }
}

INLINE float laplacian_at(const float *above, const float *here, const float *below, size_t x)
{
    return (-2 * here[x] + ((here + 1)[x] + (here - 1)[x])) +
           (-2 * here[x] + (below[x] + above[x]));
}

static void laplacian(float *out, const float *above, const float *here, const float *below,
                      size_t count)
{
    EACH (x, blocks(count))
        out[x] = laplacian_at(above, here, below, x);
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

/* Where all frames are flat, or grey, the other measures still decide. */
static const float least_measure = 1e-6F;

INLINE bool all_ones(const struct exponents *p)
{
    return p->contrast == 1 && p->saturation == 1 && p->exposedness == 1;
}

INLINE void colour_weights(float *luma, float *partial, const float *colour, size_t step,
                           struct exponents p, size_t count, bool is_product)
{
    const float falloff = -1 / (2 * 0.2F * 0.2F * LN_2) / (step ? 1.F : 3.F);
    EACH (x, blocks(count)) {
        const float red = colour[x], green = colour[step + x], blue = colour[2 * step + x];
        const float r = red - 0.5F, g = green - 0.5F, b = blue - 0.5F;
        const float spread = (r - g) * (r - g) + (g - b) * (g - b) + (b - r) * (b - r);
        const float saturation = sqrtf(spread * (1 / 9.F)) + least_measure;
        const float log_exposure = (r * r + g * g + b * b) * falloff;
        luma[x] = luma_of(red, green, blue);
        partial[x] = is_product ? saturation * short_exp_2(log_exposure)
                                : p.saturation * log_2(saturation) + p.exposedness * log_exposure;
    }
}

static void colour_weight(float *luma, float *partial, const float *colour, size_t step,
                          const struct exponents *p, size_t count)
{
    if (all_ones(p))
        colour_weights(luma, partial, colour, step, *p, count, true);
    else
        colour_weights(luma, partial, colour, step, *p, count, false);
}

INLINE void contrast_weights(float *out, const float *const grey[3], const float *less,
                             const float *partial, float power, size_t count, bool is_product)
{
    const float *above = grey[0], *here = grey[1], *below = grey[2];
    const float least_weight = 1e-36F, most_octaves = 100; /* so that sums stay finite */
    EACH (x, blocks(count)) {
        const float edge = laplacian_at(above, here, below, x);
        const float contrast = fabsf(less ? edge - less[x] : edge) + least_measure;
        out[x] = least_weight +
                 (is_product ? contrast * partial[x]
                             : exp_2(smaller(power * log_2(contrast) + partial[x], most_octaves)));
    }
}

static void contrast_weight(float *out, const float *const grey[3], const float *less,
                            const float *partial, const struct exponents *p, size_t count)
{
    if (all_ones(p))
        contrast_weights(out, grey, less, partial, 1, count, true);
    else
        contrast_weights(out, grey, less, partial, p->contrast, count, false);
}

INLINE float fourth_power(float distance)
{
    const float d = clamp(distance, LEAST_OVERSHOOT, 1 / 3.F);
    return (d * d) * (d * d);
}

static void overshoot(float *above, float *below, const float *colour, size_t step, size_t count)
{
    EACH (x, blocks(count)) {
        const float r = colour[x], g = colour[step + x], b = colour[2 * step + x];
        above[x] = fourth_power(larger(larger(r, g), b) - 1);
        below[x] = fourth_power(-smaller(smaller(r, g), b) - larger(0.25F * (r + b) + 0.5F * g, 0));
    }
}

/* A parabola that is 0 at the knee, and `excess` at the excess. */
struct bend {
    float knee, length, curvature;
};

INLINE struct bend bend_for(float excess)
{
    const float length = (1 + SHOULDER_LENGTH) * excess;
    return (struct bend){SHOULDER_LENGTH * excess, length,
                         1 / larger((1 + SHOULDER_LENGTH) * length, 1e-12F)};
}

/* How far to move a sample that lies `beyond` the limit. */
INLINE float bent(float beyond, struct bend bend)
{
    const float past_knee = clamp(beyond + bend.knee, 0, bend.length);
    return past_knee * past_knee * bend.curvature;
}

INLINE void shoulder_of(float *colour, size_t step, const float *above, const float *below,
                        size_t count, size_t planes)
{
    EACH (x, blocks(count)) {
        const struct bend top = bend_for(above[x]), toe = bend_for(below[x]);
        UNROLLED (c, planes) {
            const float v = colour[c * step + x];
            colour[c * step + x] = v - bent(v - 1, top) + bent(-v, toe);
        }
    }
}

static void shoulder(float *colour, size_t step, const float *above, const float *below,
                     size_t count)
{
    if (step)
        shoulder_of(colour, step, above, below, count, 3);
    else
        shoulder_of(colour, step, above, below, count, 1);
}

INLINE float lift(float v, float a, float knee)
{
    const float ratio = larger(a, 0) / knee, start = a / sqrtf(1 + ratio * ratio);
    const float under = larger(start - v, 0);
    return under * (under / (under + larger(0.2F * start, 1e-6F)));
}

static void hold(float *out, const float *v, const float *a, float knee, size_t count)
{
    EACH (x, blocks(count))
        out[x] = lift(v[x], a[x], knee) - lift(1 - v[x], 1 - a[x], knee);
}

static void summed_weight(float *out, const float *variance, const float *colour, size_t step,
                          const struct shares *shares, size_t count)
{
    const struct shares s = *shares;
    const float per_width = 1 / larger(s.width, 1e-6F);
    const float least_weight = 1e-30F; /* where no measure decides, frames count alike */
    EACH (x, blocks(count)) {
        const float r = colour[x], g = colour[step + x], b = colour[2 * step + x];
        const float high = larger(larger(r, g), b), low = smaller(smaller(r, g), b);
        const float room = larger(1 - fabsf(high + low - 1), larger(high - low, 1e-6F));
        const float z = ((r + g + b) * (1 / 3.F) - s.optimum) * per_width;
        out[x] = s.exposure * exp_2(larger(z * z * (-0.5F / LN_2), -100)) +
                 s.saturation * (high - low) / room + s.contrast * sqrtf(larger(variance[x], 0)) +
                 least_weight;
    }
}

const struct fuse_kernels TABLE(fuse) = {
    .equals = equals,
    .fourth_root = fourth_root,
    .limit = limit,
    .look_up = look_up,
    .laplacian = laplacian,
    .colour_weight = colour_weight,
    .contrast_weight = contrast_weight,
    .overshoot = overshoot,
    .shoulder = shoulder,
    .hold = hold,
    .summed_weight = summed_weight,
};
