/*
 * What lies outside a picture. Vertically that is a choice of row pointers, and horizontally a
 * filled margin, so kernels never meet an edge. On one axis, PYR_WRAP_X is one of the others.
 */
#ifndef OPS_BORDER_H
#define OPS_BORDER_H

#include "graph/rows.h"

static inline enum pyr_border border_x(enum pyr_border border)
{
    return border == PYR_WRAP_X ? PYR_WRAP : border;
}

static inline enum pyr_border border_y(enum pyr_border border)
{
    return border == PYR_WRAP_X ? PYR_MIRROR : border;
}

/* The nearest of 0..n, for the ends of a span. */
static inline size_t clamp_to(ptrdiff_t position, size_t n)
{
    return position < 0 ? 0 : min_size((size_t)position, n);
}

/* The part of a span that a picture of this height has, in its own rows, if its top is at `top`. */
static inline struct span span_within(struct span span, ptrdiff_t top, size_t height)
{
    return (struct span){clamp_to((ptrdiff_t)span.first - top, height),
                         clamp_to((ptrdiff_t)span.end - top, height)};
}

/* The sample in 0..n-1 that stands at position i, or -1 for a zero. */
ptrdiff_t border_index(ptrdiff_t i, size_t n, enum pyr_border border);

/* The smallest span that holds the samples at positions first to last. */
struct span border_span(ptrdiff_t first, ptrdiff_t last, size_t n, enum pyr_border border);

/* Fills `left` floats before a line of n samples, and `right` floats after it. */
void border_fill(float *line, size_t n, size_t left, size_t right, enum pyr_border border);

/* The row at position y, and the `count` rows from position `first` on. */
const float *border_row(struct cursor *source, ptrdiff_t y, enum pyr_border border);
void border_rows(struct cursor *source, ptrdiff_t first, size_t count, enum pyr_border border,
                 const float **rows);

#endif
