/* The inner loops of correlating a patch with a picture. */
#ifndef KERNEL_CORRELATION_H
#define KERNEL_CORRELATION_H

#include "kernel/dispatch.h"

/* Rows are padded, so that the samples of a column do not share cache sets. */
enum { TILE = 128, TILE_PITCH = TILE + 16 };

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

struct correlation_kernels {
    /* The Fourier transform of a tile, which is overwritten. It is transposed and bit-reversed. */
    void (*transform)(struct tile *spectrum, struct tile *tile, const struct twiddles *twiddles);
    /* tile = TILE^2 times the inverse transform of spectrum x conj(filter). Overwrites both. */
    void (*correlate)(struct tile *tile, struct tile *spectrum, const struct tile *filter,
                      const struct twiddles *twiddles);
    /* Adds one row to each column's sum and sum of squares, and takes another away. */
    void (*slide)(double *sum, double *square, const float *enters, const float *leaves,
                  size_t count);
    /* Adds exactly `count` samples to the sums. */
    void (*moments)(struct moments *sums, const float *a, const float *b, size_t count);
};

KERNEL_FAMILY(correlation)

#endif
