/* Plain loops for the compiler to vectorise; fuse.h has the formulas. */
#include "kernel/fuse.h"

#include "kernel/vector.h"

UNARY(equals, v == k ? 1.F : 0.F)
UNARY(fourth_root, (k * sqrtf(sqrtf(larger(v, 0)))))

static void look_up(float *out, const float *in, const struct curve *curve, size_t count)
{
    const float *at = curve->at;
    EACH (x, blocks(count)) {
        const float place = clamp(in[x], 0, 1) * CURVE_STEPS;
        const int32_t i = (int32_t)smaller(place, CURVE_STEPS - 1);
        out[x] = at[i] + (place - (float)i) * (at[i + 1] - at[i]);
    }
}

static void laplacian(float *out, const float *above, const float *here, const float *below,
                      size_t count)
{
    EACH (x, blocks(count))
        out[x] = (-2 * here[x] + ((here + 1)[x] + (here - 1)[x])) +
                 (-2 * here[x] + (below[x] + above[x]));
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

/* How far to move a sample that lies `beyond` the limit: 0 at the knee, `excess` at the excess. */
INLINE float bend(float beyond, float excess)
{
    const float length = (1 + SHOULDER_LENGTH) * excess;
    const float past_knee = clamp(beyond + SHOULDER_LENGTH * excess, 0, length);
    return past_knee * past_knee / larger((1 + SHOULDER_LENGTH) * length, 1e-12F);
}

static void shoulder(float *out, const float *in, const float *above, const float *below,
                     size_t count)
{
    EACH (x, blocks(count))
        out[x] = in[x] - bend(in[x] - 1, above[x]) + bend(-in[x], below[x]);
}

const struct fuse_kernels TABLE(fuse) = {
    .equals = equals,
    .fourth_root = fourth_root,
    .look_up = look_up,
    .laplacian = laplacian,
    .overshoot = overshoot,
    .shoulder = shoulder,
};
