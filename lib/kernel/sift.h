/* The inner loops of SIFT. */
#ifndef KERNEL_SIFT_H
#define KERNEL_SIFT_H

#include <stdint.h>

#include "kernel/dispatch.h"

enum { DIRECTIONS = 36 };     /* bins of the orientation histogram */
enum { CELLS = 4, BINS = 8 }; /* a descriptor is CELLS x CELLS histograms of BINS directions */
enum { MOST_SAMPLES = 4496 }; /* around a keypoint, with a vector to spare */

/* Adjacent samples of a row. The first is at `here`, and lies x, y from the keypoint. */
struct chord {
    const float *above, *here, *below;
    float x, y;
    size_t count;
};

/* The gradients around a keypoint. Making a histogram overwrites them. */
struct samples {
    float x[MOST_SAMPLES], y[MOST_SAMPLES], dx[MOST_SAMPLES], dy[MOST_SAMPLES];
    int32_t bin[MOST_SAMPLES];
    size_t count;
};

struct sift_kernels {
    /*
     * Takes three adjacent rows of each of two levels. Sets flag[x] to 1 where upper - lower is
     * past the threshold in size, and passed by none of its 8 neighbours; else to 0. Rounds the
     * count up to a multiple of PLANE_BLOCK, and reads from index -1 on.
     */
    void (*peaks)(uint8_t *flag, const float *const *lower, const float *const *upper,
                  float threshold, size_t count);
    /* Takes central differences along chords. */
    void (*gather)(struct samples *samples, const struct chord *chords, size_t count);
    /*
     * A histogram of the gradient under a Gaussian window, within 4 sigma of which the samples
     * must lie. Bin k is centred on k / DIRECTIONS turns.
     */
    void (*directions)(float *histogram, struct samples *samples, float sigma);
    /*
     * The descriptor's histograms, in coordinates u = c x + s y, v = c y - s x, where a cell is 1
     * wide. The samples must lie within half a cell of the cells.
     */
    void (*cells)(float *histograms, struct samples *samples, float c, float s);
};

KERNEL_FAMILY(sift)

#endif
