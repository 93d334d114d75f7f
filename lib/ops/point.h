/*
 * Operations on each pixel by itself. Like all constructors of rows, they take and pass on NULL.
 * Operands have one size, and one of a single channel stands for any number of equal channels.
 */
#ifndef OPS_POINT_H
#define OPS_POINT_H

#include "graph/rows.h"
#include "kernel/point.h"

/* A kernel on every channel, or on all but alpha. */
struct rows *rows_map(unary_kernel *kernel, struct rows *in, float k);
struct rows *rows_map_colour(unary_kernel *kernel, struct rows *in, float k);

struct rows *rows_combine(binary_kernel *kernel, struct rows *a, struct rows *b);
struct rows *rows_add(struct rows *a, struct rows *b);
struct rows *rows_subtract(struct rows *a, struct rows *b);
struct rows *rows_multiply(struct rows *a, struct rows *b);
struct rows *rows_divide(struct rows *a, struct rows *b); /* 0 unless b > 0 */
struct rows *rows_max(struct rows *a, struct rows *b);
struct rows *rows_min(struct rows *a, struct rows *b);

struct rows *rows_scale(struct rows *in, float factor);
struct rows *rows_offset(struct rows *in, float addend);
struct rows *rows_clamp(struct rows *in, float most);      /* to 0..most */
struct rows *rows_above(struct rows *in, float threshold); /* 1 above it, else 0 */
struct rows *rows_complement(struct rows *in);             /* 1 - in */

/* sum + weight x value, where a NULL sum is zero unless the job has failed. */
struct rows *rows_multiply_add(struct rows *sum, struct rows *weight, struct rows *value);

/* a + t (b - a) */
struct rows *rows_mix(struct rows *a, struct rows *b, struct rows *t);

/* a where its score is higher than b's, else b. Scores have one channel. */
struct rows *rows_select_by_score(struct rows *a, struct rows *score_a, struct rows *b,
                                  struct rows *score_b);

/* Rows of one value, as large as `like`. */
struct rows *rows_constant_like(const struct rows *like, size_t channels, float value);
struct rows *rows_constant(pyr_job *job, size_t width, size_t height, size_t channels, float value);

#endif
