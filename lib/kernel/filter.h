/*
 * Weighted sums of neighbours. Any count may be rounded up to a multiple of PLANE_BLOCK. A kernel
 * that takes an array of rows filters vertically, or horizontally if they are shifts of one row.
 */
#ifndef KERNEL_FILTER_H
#define KERNEL_FILTER_H

#include "kernel/dispatch.h"

/* Takes the address of the middle row, and reads each row from index `at` on. */
typedef void paired_kernel(float *out, const float *const *rows, size_t at, const float *w,
                           size_t radius, size_t count);

struct filter_kernels {
    /* out = w[0] rows[0] + ... + w[taps - 1] rows[taps - 1] */
    void (*weigh)(float *out, const float *const *rows, size_t at, const float *w, size_t taps,
                  size_t count);
    /* out = w[0] rows[0] + the sum of w[k] (rows[k] + rows[-k]), for k = 1 to radius */
    paired_kernel *even;
    /* out = the sum of w[k] (rows[k] - rows[-k]) */
    paired_kernel *odd;
    /* out[x] = w[0] in[2x] + w[1] (in[2x - 1] + in[2x + 1]) + w[2] (in[2x - 2] + in[2x + 2]) */
    void (*reduce)(float *out, const float *in, const float *w, size_t count);
    /*
     * Both passes of REDUCE: `even` of five rows into `count` samples of `line`, and `reduce` of
     * that into the first blocks of `out`. Returns their size. out[0] is junk, for lack of a
     * border.
     */
    size_t (*reduce_rows)(float *out, float *line, const float *const *rows, size_t at,
                          const float *w, size_t count);
    /*
     * out[2x] = w[0] in[x] + w[2] (in[x - 1] + in[x + 1]), out[2x + 1] = w[1] (in[x] + in[x + 1]);
     * plus `base` unless that is NULL. It may be `out`.
     */
    void (*expand)(float *out, const float *base, const float *in, const float *w, size_t count);
    /* out[x] = the mean of a[2x], a[2x + 1], b[2x] and b[2x + 1] */
    void (*mean_of_four)(float *out, const float *a, const float *b, size_t count);
};

KERNEL_FAMILY(filter)

#endif
