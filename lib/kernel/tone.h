/* The loops of toning. Counts are rounded up to a multiple of PLANE_BLOCK. */
#ifndef KERNEL_TONE_H
#define KERNEL_TONE_H

#include <stddef.h>

#include "kernel/dispatch.h"

/*
 * What the filter adds to a value that is d above a grey level: d (slope + bump e), where e is
 * close to exp(-falloff d^2). It is sampled at the grey levels first + k spacing, for k below
 * `greys`.
 */
struct remapping {
    float slope, bump, falloff;
    float first, spacing;
    size_t greys; /* at least 2 */
};

/* The rows of remapped planes, one for each grey level, that EXPAND makes a row from. */
struct coarse_planes {
    const float *row[3];
    float down[3];   /* the weight of each row */
    float across[3]; /* as for the `expand` of kernel/filter.h */
    size_t stride, width;
    ptrdiff_t before, after; /* the samples that stand at -1 and at `width`; or -1, for a zero */
};

#define END_SLOPE 1.75F     /* the most that a change adds to the slope at black or white */
#define HIGHLIGHT_ROOM 0.3F /* below white, for light that an exposure would take past it */

/* How scene light is printed, in this order. Amounts of light are 1 at the knee of the shoulder. */
struct film {
    float exposure; /* times the luminance gives v */
    float toe;      /* v is multiplied by this power of toe_base(v) */
    float push;     /* and by this */
    /* The colour loses paling + shadow_paling TOE_LENGTH / (v + TOE_LENGTH) of its chroma. */
    float paling, shadow_paling;
    /*
     * Each channel then goes through a shoulder, v / (1 + v) + v / sqrt(1 + v^2), up to `white`.
     * LAMP_SHARE of the print is the logarithm of 1 + v / white, up to `peak`.
     */
    float white, peak;
};

#define TOE_LENGTH 0.06F
#define LAMP_SHARE 0.1F
#define GLARE 0.06F /* of a bright channel reaches the others, so a lamp of any colour whitens */

static inline float toe_base(float v)
{
    return v * (1 + TOE_LENGTH) / (v + TOE_LENGTH);
}

struct tone_kernels {
    /* Plane k of `out` is the remapping of `in` about grey level k. */
    void (*remap)(float *out, size_t stride, const float *in, const struct remapping *remapping,
                  size_t count);
    /*
     * fine - EXPAND(coarse), interpolated at each pixel between the two planes whose grey levels
     * are next to the guide's value. If `fine` is NULL, it is the remapping of the guide itself.
     */
    void (*band)(float *out, const float *guide, const float *fine, size_t stride,
                 const struct coarse_planes *coarse, const struct remapping *remapping,
                 size_t count);
    /*
     * Adds `change` to the luma of three planes, within 0..white. Chroma keeps its direction, and
     * so its hue. It grows with the luma, and by `saturation`, as far as that range allows.
     */
    void (*relight)(float *out, const float *rgb, size_t stride, const float *change,
                    float saturation, float white, size_t count);
    /* v^3 / (v^2 + k^2), which fades values that are smaller than k, for k > 0. */
    void (*core)(float *out, const float *in, float k, size_t count);
    /*
     * c r / sqrt(r^2 + c^2) for a change c, where r is END_SLOPE times the luma's distance from the
     * end that it leaves: black if c > 0, else white. `out` may be `change`.
     */
    void (*spare_ends)(float *out, const float *change, const float *luma, float black, float white,
                       size_t count);
    /* k v for k > 1, rolled off over the last min(k - 1, HIGHLIGHT_ROOM) so that 1 stays 1. */
    void (*brighten)(float *out, const float *in, float k, size_t count);
    /*
     * Prints colours of at least 0 at a given luminance, into 0..1. Half of the shift in hue that
     * the shoulder causes is undone. The planes lie `step` apart, which is 0 for grey.
     */
    void (*film)(float *out, const float *colour, size_t step, const float *luminance,
                 const struct film *film, size_t count);
};

KERNEL_FAMILY(tone)

#endif
