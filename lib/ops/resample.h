/* Resampling at any ratio. All channels are treated alike: premultiply first. */
#ifndef OPS_RESAMPLE_H
#define OPS_RESAMPLE_H

#include "core/plane.h"
#include "graph/rows.h"

static inline struct size size_of(const struct rows *rows)
{
    return (struct size){rows->width, rows->height};
}

/* How one axis is sampled. Output sample i lies at origin + i step, clamped to the source. */
struct axis {
    size_t size; /* of the output */
    double origin, step;
    enum pyr_filter filter; /* Lanczos, or a blur by sigma (if not 0) and bilinear sampling */
    double sigma;
};

/* The side that a factor gives: max(1, floor(n F + 0.5)). */
size_t scaled_side(size_t n, double factor);

/* From n samples to `size`, edge to edge: sample i lies at (i + 0.5) n / size - 0.5. */
struct axis bilinear_axis(size_t n, size_t size);

/* The blur that frees a shrinking by this factor from aliasing. */
static inline double shrink_sigma(double factor)
{
    return 1.6 / factor;
}

bool axis_changes_nothing(const struct axis *axis, size_t n);

struct rows *rows_resample(struct rows *in, struct axis x, struct axis y, enum pyr_border border);

/* halve.c: the mean of each 2x2, so a side n becomes ceil(n / 2). The second takes grey or RGB. */
struct rows *rows_halve(struct rows *in);
struct rows *rows_halve_bytes(struct rows *in);

#endif
