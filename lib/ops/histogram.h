/* A histogram of the sizes of samples, with bins that are a sixteenth of an octave wide. */
#ifndef OPS_HISTOGRAM_H
#define OPS_HISTOGRAM_H

#include "graph/rows.h"

/* A bin is known by the leading bits of a float. Bin 0 holds the zeros. */
enum { HISTOGRAM_SHIFT = 19, HISTOGRAM_BINS = 1 << (31 - HISTOGRAM_SHIFT) };

struct histogram {
    size_t count[HISTOGRAM_BINS];
    size_t total;
    float largest;
};

/* Counts the absolute values in the colour channels of kept rows. */
void histogram_of(struct histogram *histogram, const struct rows *kept);

/* Computes rows, keeps them, and counts them. Takes NULL. */
bool histogram_measure(struct histogram *histogram, struct rows *rows);

/* The top of the highest bin that, with those above it, has more than `above` samples; or 0. */
float histogram_rank(const struct histogram *histogram, size_t above);

/* The size that this share of the samples do not exceed, leaving out zeros; 0 if all are zero. */
float histogram_quantile(const struct histogram *histogram, double share);

#endif
