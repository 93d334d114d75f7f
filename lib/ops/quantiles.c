#include "ops/quantiles.h"

#include <stdlib.h>

#include "core/order.h"
#include "graph/scheduler.h"
#include "kernel/maths.h"
#include "ops/ops.h"

float sorted_quantile(float *values, size_t count, double share)
{
    qsort(values, count, sizeof *values, ascending_floats);
    return count ? values[quantile_rank(count, share)] : 0;
}

static int by_key(const void *left, const void *right)
{
    const struct keyed *a = left, *b = right;
    return a->key != b->key ? compare_numbers(a->key, b->key)
                            : compare_numbers((double)a->index, (double)b->index);
}

void sort_by_key(struct keyed *list, size_t count)
{
    qsort(list, count, sizeof *list, by_key);
}

size_t cumulate(size_t *count, size_t bins)
{
    for (size_t bin = 1; bin < bins; bin++)
        count[bin] += count[bin - 1];
    return count[bins - 1];
}

size_t bin_of_rank(const size_t *cumulative, size_t bins, size_t rank)
{
    size_t first = 0, last = bins - 1;
    while (first < last) {
        const size_t middle = (first + last) / 2;
        if (cumulative[middle] > rank)
            last = middle;
        else
            first = middle + 1;
    }
    return first;
}

void histogram_of(struct histogram *histogram, const struct rows *kept)
{
    const size_t channels = colour_channels(kept->channels);
    float largest = 0;
    memset(histogram, 0, sizeof *histogram);
    for (size_t y = 0; y < kept->height; y++) {
        const float *row = rows_kept_row(kept, y);
        for (size_t c = 0; c < channels; c++, row += kept->stride) {
            for (size_t x = 0; x < kept->width; x++) {
                histogram->cumulative[bits_of(fabsf(row[x])) >> HISTOGRAM_SHIFT]++;
                largest = larger(fabsf(row[x]), largest);
            }
        }
        rows_page_out_row(kept, y);
    }
    histogram->total = cumulate(histogram->cumulative, HISTOGRAM_BINS);
    histogram->largest = largest;
}

bool histogram_measure(struct histogram *histogram, struct rows *rows)
{
    const bool was_kept = rows && rows->kept;
    if (!rows || !map_keep(rows))
        return false;
    histogram_of(histogram, rows);
    if (!was_kept)
        rows_discard(rows);
    return true;
}

float histogram_at_rank(const struct histogram *histogram, size_t rank)
{
    const size_t bin = bin_of_rank(histogram->cumulative, HISTOGRAM_BINS, rank);
    return float_of((uint32_t)(bin + 1) << HISTOGRAM_SHIFT);
}

float histogram_quantile(const struct histogram *histogram, double share)
{
    const size_t zeros = histogram->cumulative[0], others = histogram->total - zeros;
    return others ? histogram_at_rank(histogram, zeros + quantile_rank(others, share)) : 0;
}

float sampled_quantile(const struct rows *kept, double share)
{
    enum { SIDE = 64 };
    float sample[SIDE * SIDE];
    size_t count = 0;
    for (size_t y = 0; y < kept->height; y += ceil_div(kept->height, SIDE))
        for (size_t x = 0; x < kept->width; x += ceil_div(kept->width, SIDE))
            if (kept_plane(kept, y, 0)[x] > 0)
                sample[count++] = kept_plane(kept, y, 0)[x];
    return sorted_quantile(sample, count, share);
}
