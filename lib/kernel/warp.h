/*
 * Sampling at arbitrary places, from the 4x4 pixels around each.
 *
 * A place is fixed-point: place / WARP_PHASES is the index of its first tap plus WARP_MARGIN, and
 * place % WARP_PHASES chooses the weights. The margin keeps places at the border positive.
 */
#ifndef KERNEL_WARP_H
#define KERNEL_WARP_H

#include <stdbool.h>
#include <stdint.h>

#include "kernel/dispatch.h"

enum { WARP_TAPS = 4, WARP_PHASES = 256, WARP_MARGIN = 1 };
enum { WARP_UNIT = 1 << 14 }; /* the sum of a phase's integer weights */
enum { WARP_SPREAD = 16 };    /* the values that `spread` writes for each cell */

struct warp_filter {
    /* Taps 0 and 1 four times, then taps 2 and 3 four times: the layout that pmaddwd needs. */
    _Alignas(32) int16_t paired[WARP_PHASES][16];
    float weight[WARP_PHASES][WARP_TAPS]; /* the same, over WARP_UNIT */
};

/* What a row of the output samples. Each array has an entry for each pixel. */
struct warp_places {
    int32_t *x, *y;   /* clamped to the source */
    float *covered;   /* 1 if the pixel is to be sampled, else 0 */
    uint8_t *special; /* 1 if it is not, or if its taps pass the source's left or right edge */
};

struct warp_source {
    const struct warp_filter *filter;
    const void *const *rows; /* by y / WARP_PHASES + tap */
    size_t channels;
    size_t stride; /* between planes of floats */
};

/* Samples `count` places exactly, whose taps all lie inside the rows, into planes. */
typedef void warp_sampler(float *out, size_t stride, const struct warp_source *source,
                          const int32_t *x, const int32_t *y, size_t count);

struct warp_kernels {
    /*
     * Bilinear interpolation along a row of cells, `down` of the way from their upper corners to
     * their lower ones. Each cell gives `side` values, and junk follows the last.
     */
    void (*spread)(float *out, const float *upper, const float *lower, float down, size_t side,
                   size_t cells);
    /*
     * Turns coordinates into places in a source of this size. NaN is not covered, nor, with `clip`,
     * is anything outside. Gives the least and greatest covered y, or the first above the second.
     * The count is rounded up to a multiple of PLANE_BLOCK.
     */
    void (*place)(const struct warp_places *places, int32_t y_range[2], const float *x,
                  const float *y, const size_t size[2], bool clip, size_t count);
    warp_sampler *bytes; /* of 1 or 3 interleaved channels; it reads 16 from each first tap on */
    warp_sampler *floats;
    warp_sampler *radiances; /* the same, but never less than the least of the taps */
};

KERNEL_FAMILY(warp)

/*
 * At phase t, with s = 1 - t, the filter is linear interpolation less K s t times the interpolated
 * second difference. So ramps are exact, and nothing shifts, whatever K is. K = 1/2 is Catmull-Rom;
 * 3/4 keeps 97% of the contrast of a wave of four pixels, where that keeps 88%.
 */
static inline void warp_filter_init(struct warp_filter *filter)
{
    for (int phase = 0; phase < WARP_PHASES; phase++) {
        const double t = (double)phase / WARP_PHASES, s = 1 - t, bend = 0.75 * s * t * WARP_UNIT;
        const int left = (int)(bend * s + 0.5), right = (int)(bend * t + 0.5);
        const int ramp = phase * (WARP_UNIT / WARP_PHASES);
        const int taps[WARP_TAPS] = {-left, WARP_UNIT - ramp + 2 * left - right,
                                     ramp + 2 * right - left, -right};
        for (int i = 0; i < 16; i++)
            filter->paired[phase][i] = (int16_t)taps[i / 8 * 2 + i % 2];
        for (int i = 0; i < WARP_TAPS; i++)
            filter->weight[phase][i] = (float)taps[i] / WARP_UNIT;
    }
}

#endif
