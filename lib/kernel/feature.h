/* The inner loops of SIFT, of matching descriptors, and of correlating a patch with a picture. */
#ifndef KERNEL_FEATURE_H
#define KERNEL_FEATURE_H

#include <stdint.h>

#include "kernel/dispatch.h"

/* ---- SIFT ---------------------------------------------------------------------------------- */

enum { DIRECTIONS = 36 };     /* bins of the orientation histogram */
enum { CELLS = 4, BINS = 8 }; /* a descriptor is CELLS x CELLS histograms of BINS directions */
enum { MOST_SAMPLES = 4496 }; /* around a keypoint, with a vector to spare */

/* Adjacent samples of a row. The first is at `here`, and lies x, y from the keypoint. */
struct chord {
    const float *above, *here, *below;
    float x, y;
    size_t count;
};

/* The gradients around a keypoint. Making a histogram uses them up. */
struct samples {
    float x[MOST_SAMPLES], y[MOST_SAMPLES], dx[MOST_SAMPLES], dy[MOST_SAMPLES];
    int32_t bin[MOST_SAMPLES];
    size_t count;
};

/* ---- Matching ------------------------------------------------------------------------------ */

enum { WORDS = CELLS * CELLS * BINS / 2 }; /* a packed descriptor: two 16-bit entries a word */
enum { PANEL = 32, QUERY_GROUP = 4 };

/* Descriptors to be searched, side by side so that each has a lane. */
struct panel {
    int32_t word[WORDS][PANEL];
    int32_t square[PANEL]; /* of the length */
};

/* A descriptor and its two nearest so far, by squared distance less its own squared length. */
struct query {
    int32_t word[WORDS];
    int32_t best, second;
    size_t index; /* of the best; the first, if several tie */
};

/* ---- Correlation --------------------------------------------------------------------------- */

enum {
    TILE = 128,
    TILE_PITCH = TILE + 16
}; /* padded, so that a column does not share cache sets */

struct tile {
    float re[TILE][TILE_PITCH], im[TILE][TILE_PITCH];
};

/* exp(-2 pi i k / TILE) */
struct twiddles {
    float re[TILE / 2], im[TILE / 2];
};

struct moments {
    double a, aa, ab; /* sums of a, of its square, and of a times b */
};

struct feature_kernels {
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
     * The descriptor's histograms, in the frame u = c x + s y, v = c y - s x, where a cell is 1
     * wide. The samples must lie within half a cell of the cells.
     */
    void (*cells)(float *histograms, struct samples *samples, float c, float s);

    /* Shows a panel, whose first descriptor is number `first`, to a multiple of QUERY_GROUP
     * queries. */
    void (*nearest)(struct query *queries, size_t count, const struct panel *panel, size_t first);

    /* The Fourier transform of a tile, which is spoiled. Frequencies come in a private order. */
    void (*transform)(struct tile *spectrum, struct tile *tile, const struct twiddles *twiddles);
    /* tile = TILE^2 times the inverse transform of spectrum x conj(filter). Spoils the spectrum. */
    void (*correlate)(struct tile *tile, struct tile *spectrum, const struct tile *filter,
                      const struct twiddles *twiddles);
    /* Adds one row to each column's sum and sum of squares, and takes another away. */
    void (*slide)(double *sum, double *square, const float *enters, const float *leaves,
                  size_t count);
    /* Adds exactly `count` samples to the sums. */
    void (*moments)(struct moments *sums, const float *a, const float *b, size_t count);
};

KERNEL_FAMILY(feature)

#endif
