#include "ops/histogram.h"

#include "graph/scheduler.h"
#include "kernel/maths.h"

void histogram_of(struct histogram *histogram, const struct rows *kept)
{
    const size_t channels = colour_channels(kept->channels);
    float largest = 0;
    memset(histogram, 0, sizeof *histogram);
    for (size_t y = 0; y < kept->height; y++) {
        const float *row = rows_kept_row(kept, y);
        for (size_t c = 0; c < channels; c++, row += kept->stride) {
            for (size_t x = 0; x < kept->width; x++) {
                histogram->count[bits_of(fabsf(row[x])) >> HISTOGRAM_SHIFT]++;
                largest = larger(fabsf(row[x]), largest);
            }
        }
        rows_page_out_row(kept, y);
    }
    histogram->total = kept->width * kept->height * channels;
    histogram->largest = largest;
}

bool histogram_measure(struct histogram *histogram, struct rows *rows)
{
    if (!rows || !graph_run_and_keep(rows->job, &rows, 1))
        return false;
    histogram_of(histogram, rows);
    return true;
}

float histogram_rank(const struct histogram *histogram, size_t above)
{
    size_t counted = 0;
    for (uint32_t bin = HISTOGRAM_BINS; bin--;)
        if ((counted += histogram->count[bin]) > above)
            return float_of((bin + 1) << HISTOGRAM_SHIFT);
    return 0;
}

float histogram_quantile(const struct histogram *histogram, double share)
{
    const size_t nonzero = histogram->total - histogram->count[0];
    return nonzero ? histogram_rank(histogram, (size_t)((1 - share) * (double)(nonzero - 1))) : 0;
}
