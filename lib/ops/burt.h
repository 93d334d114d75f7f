/*
 * REDUCE and EXPAND (Burt and Adelson 1983), with the kernel w = [1/4 - a/2, 1/4, a, 1/4, 1/4 -
 * a/2]. Coarse sample i lies on fine sample 2i. All channels are treated alike: premultiply first.
 */
#ifndef OPS_BURT_H
#define OPS_BURT_H

#include "ops/ops.h"

#define USUAL_CENTER_WEIGHT 0.4      /* the a that makes w most like a Gaussian */
#define BINOMIAL_CENTER_WEIGHT 0.375 /* w = [1 4 6 4 1] / 16, of variance 1 */

/* w itself, for rows_convolve. */
struct stencil burt_stencil(pyr_job *job, double a);

/* Filters with w and keeps the even samples: a side n becomes ceil(n / 2). */
struct rows *rows_reduce(struct rows *in, double a, enum pyr_border border);

/* Keeps the even samples, unfiltered. */
struct rows *rows_decimate(struct rows *in);

/* The same, as often as it takes to come within an area above 0. */
struct rows *rows_decimate_within(struct rows *in, size_t area);

/* base + sign x EXPAND(in), at a size that reduces to that of `in`. A NULL base is zero. */
struct rows *rows_expand(struct rows *in, size_t width, size_t height, double a,
                         enum pyr_border border, struct rows *base, float sign);

/* ---- The parts of EXPAND, for an operation that enlarges only what it needs ---- */

/* The coarse sample that stands at coarse position i, or -1 for a zero. */
ptrdiff_t expand_index(ptrdiff_t i, size_t fine_side, enum pyr_border border);

/* Fetches coarse rows y / 2 - 1 to y / 2 + 1; for an odd y, only the two that it lies between. */
void expand_window(struct cursor *coarse, size_t y, size_t fine_height, enum pyr_border border,
                   const float *window[3]);

/* The coarse rows that a span of fine rows needs. */
struct span expand_span(struct span fine, size_t coarse_height, enum pyr_border border);

#endif
