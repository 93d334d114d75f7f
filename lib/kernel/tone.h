/* The loops of the local Laplacian filter. Counts are rounded up to a multiple of PLANE_BLOCK. */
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
     * so its hue. It grows with the luma, unless a channel would then leave that range.
     */
    void (*relight)(float *out, const float *rgb, size_t stride, const float *change, float white,
                    size_t count);
    /* v^3 / (v^2 + k^2), which fades values that are smaller than k, for k > 0. */
    void (*core)(float *out, const float *in, float k, size_t count);
    /* v (1 + v / k^2) / (1 + v), which takes k to 1 (Reinhard et al. 2002). */
    void (*shoulder)(float *out, const float *in, float k, size_t count);
};

KERNEL_FAMILY(tone)

#endif
