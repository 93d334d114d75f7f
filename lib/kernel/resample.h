/*
 * Resampling along rows, several rows at once. They are transposed first: a column holds one sample
 * of each row, and the columns of a pixel's channels follow each other.
 */
#ifndef KERNEL_RESAMPLE_H
#define KERNEL_RESAMPLE_H

#include <stdint.h>

#include "kernel/dispatch.h"

enum { TAP_GROUP = 4, COLUMN_ROWS = 8, SPARE_COLUMNS = 16 };

struct column {
    float row[COLUMN_ROWS];
};

/* out[x] = the sum of weight[x pitch + k] in[first[x] + k], for k below `pitch` */
struct taps {
    size_t pitch; /* a multiple of TAP_GROUP */
    int32_t *first;
    float *weight;
};

/* Rows of planar samples to write. Several may be the same one. */
struct resampled_rows {
    float *row[COLUMN_ROWS];
    size_t stride, channels;
};

#define TRUSTED_SHARE 0.25F
#define RINGING_SHARE 0.75F

/* The transpositions may go on for up to SPARE_COLUMNS more, in reading and in writing. */
struct resample_kernels {
    /* out[i step].row[r] = rows[r][at + i] */
    void (*transpose_floats)(struct column *out, size_t step, const float *const *rows, size_t at,
                             size_t count);
    /* out[i].row[r] = byte at + i of rows[r], as kernel/sample.h unpacks it */
    void (*transpose_bytes)(struct column *out, const uint8_t *const *rows, size_t at,
                            size_t count);
    /* Computes outputs x to end - 1, in fours. `in` starts at pixel taps->first[x]. */
    void (*apply)(const struct resampled_rows *out, const struct column *in,
                  const struct taps *taps, size_t x, size_t end);

    /* These take whole blocks. The first gives sum / (1 - missing), or NaN if missing > 0.5. */
    void (*normalise)(float *out, const float *sum, const float *missing, size_t count);
    /* Raises `share` to |sharp - soft| / |soft|, which counts as 1 if it is more, or NaN. */
    void (*departure)(float *share, const float *sharp, const float *soft, size_t count);
    /* Sharp up to TRUSTED_SHARE, and soft from RINGING_SHARE on. */
    void (*fade)(float *out, const float *sharp, const float *soft, const float *share,
                 size_t count);
};

KERNEL_FAMILY(resample)

#endif
