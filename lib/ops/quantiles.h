/*
 * Quantiles. Of n values in ascending order, the quantile at a share s is the one of rank
 * floor(s n), counted from 0; at s = 1 it is the last. Few values are sorted, and many are binned.
 */
#ifndef OPS_QUANTILES_H
#define OPS_QUANTILES_H

#include "graph/rows.h"

/* The count is above 0. */
static inline size_t quantile_rank(size_t count, double share)
{
    return min_size((size_t)(share * (double)count), count - 1);
}

/* Sorts values, none of which is NaN, and returns a quantile; or 0 if there are none. */
float sorted_quantile(float *values, size_t count, double share);

/* A quantile of the first channel of kept rows, from a few thousand samples that are above 0. */
float sampled_quantile(const struct rows *kept, double share);

/* For sorting the items of a list by a number. Equal keys keep the order of their indices. */
struct keyed {
    size_t index;
    double key;
};

void sort_by_key(struct keyed *list, size_t count);

/* Turns the count of each bin into that of all bins up to it. Returns the total. */
size_t cumulate(size_t *count, size_t bins);

/* Given such cumulative counts, the bin that holds the value of a rank. */
size_t bin_of_rank(const size_t *cumulative, size_t bins, size_t rank);

/* ---- The magnitudes of the samples of rows ---- */

/* A bin is the leading bits of a float, so there are 16 to an octave. Bin 0 holds the zeros. */
enum { HISTOGRAM_SHIFT = 19, HISTOGRAM_BINS = 1 << (31 - HISTOGRAM_SHIFT) };

struct histogram {
    size_t cumulative[HISTOGRAM_BINS];
    size_t total;
    float largest;
};

/* Counts the absolute values in the colour channels of kept rows. */
void histogram_of(struct histogram *histogram, const struct rows *kept);

/* The same for any rows, which it computes if they are not kept. Takes NULL. */
bool histogram_measure(struct histogram *histogram, struct rows *rows);

/* The top of the bin that holds the magnitude of a rank. */
float histogram_at_rank(const struct histogram *histogram, size_t rank);

/* The same for a quantile of the magnitudes that are not zero; or 0 if all are. */
float histogram_quantile(const struct histogram *histogram, double share);

#endif
