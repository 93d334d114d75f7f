/* Quantiles, reduced pictures and small pictures, against their definitions. */
#include <math.h>

#include "../support/check.h"
#include "colour/space.h"
#include "measure/small_picture.h"
#include "ops/ops.h"
#include "ops/quantiles.h"

enum { WIDTH = 203, HEIGHT = 150 };

/* Sorting and counting into bins give the same value at every share. */
static void quantiles(void)
{
    enum { VALUES = 1000, BINS = 37 };
    float values[VALUES];
    size_t cumulative[BINS] = {0};
    for (size_t i = 0; i < VALUES; i++) {
        const size_t bin = 3 * random_below(BINS / 3) + 1; /* most bins stay empty */
        values[i] = (float)bin;
        cumulative[bin]++;
    }
    CHECK(cumulate(cumulative, BINS) == VALUES, "the total");
    for (int percent = 0; percent <= 100; percent++) {
        const size_t rank = quantile_rank(VALUES, percent / 100.0);
        const float value = sorted_quantile(values, VALUES, percent / 100.0);
        CHECK(value == (float)bin_of_rank(cumulative, BINS, rank), "at %d%%", percent);
    }
    CHECK(sorted_quantile((float[]){5, 1, 3}, 3, 0.5) == 3, "the median of three");
    CHECK(sorted_quantile((float[]){5, 1, 3}, 3, 1) == 5, "the greatest");
    CHECK(sorted_quantile(values, 0, 0.5) == 0, "no values");
}

static float ramp(struct point p)
{
    return (float)(p.x + 2 * p.y) / 1000;
}

/* A symmetric filter keeps a ramp, so each sample holds the ramp's value at its own place. */
static void reduced_ramp(pyr_job *job, size_t divisor, enum reduction how)
{
    float *samples = allocate((size_t)WIDTH * HEIGHT, sizeof *samples);
    for (size_t y = 0; y < HEIGHT; y++)
        for (size_t x = 0; x < WIDTH; x++)
            samples[y * WIDTH + x] = ramp((struct point){(double)x, (double)y});
    const struct reduced reduced =
        picture_reduced(pyr_from_floats(job, samples, WIDTH, HEIGHT, 1), divisor, how);
    const struct small_picture view = small_picture_view(map_keep(reduced.rows), reduced.sampling);
    const struct small_picture copy = small_picture_copy(reduced.rows, reduced.sampling);
    const size_t step = how == REDUCE_EXACTLY ? divisor : 1;
    CHECK(view.width == ceil_div(WIDTH, step) && copy.height == ceil_div(HEIGHT, step),
          "the size at 1/%zu: %s", divisor, pyr_message(job));

    const struct point place = {101.3, 70.9},
                       sample = to_full_size(view.sampling, (struct point){9, 8});
    CHECK(fabsf(small_bilinear(&view, place, 0) - ramp(place)) < 1e-4F, "between samples");
    CHECK(fabsf(small_nearest(&copy, sample, 0) - ramp(sample)) < 1e-4F, "at a sample");
    CHECK(isnan(small_nearest(&view, (struct point){-1, 5}, 0)), "outside");
    free(samples);
}

int main(void)
{
    pyr_job *job = pyr_begin(NULL);
    quantiles();
    for (size_t divisor = 1; divisor <= 8; divisor *= 2) {
        reduced_ramp(job, divisor, REDUCE_AT_SOURCE);
        reduced_ramp(job, divisor, REDUCE_EXACTLY);
    }
    pyr_end(job);
    return verdict();
}
