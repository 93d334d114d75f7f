/* A serial sink for each level sums its samples, and counts them in bins for the entropy. NaN is
 * left out. */
#include <stdlib.h>

#include "graph/scheduler.h"
#include "kernel/maths.h"
#include "ops/missing.h"
#include "pyramid/pyramid.h"

enum { RANGE = 8 }; /* the histogram covers -RANGE..RANGE, and its end bins take the rest */

struct level_sums {
    struct statistics *result;
    size_t steps; /* in full scale */
    size_t *count, missing;
    float least, greatest;
    double sum, squares;
};

static size_t bins(const struct level_sums *sums)
{
    return 2 * sums->steps * RANGE + 1;
}

static void count_line(struct level_sums *sums, const float *line, size_t width)
{
    const float steps = (float)sums->steps;
    size_t *const zero = sums->count + sums->steps * RANGE;
    float least = sums->least, greatest = sums->greatest;
    double sum = 0, squares = 0;
    for (size_t x = 0; x < width; x++) {
        const float v = line[x];
        if (isnan(v)) {
            sums->missing++;
            continue;
        }
        least = smaller(v, least);
        greatest = larger(v, greatest);
        sum += (double)v;
        squares += (double)v * (double)v;
        zero[(ptrdiff_t)nearest(clamp(v, -RANGE, RANGE) * steps)]++;
    }
    sums->least = least;
    sums->greatest = greatest;
    sums->sum += sum;
    sums->squares += squares;
}

static void write_result(const struct level_sums *sums, double samples)
{
    double entropy = 0;
    for (size_t i = 0; i < bins(sums); i++)
        if (sums->count[i])
            entropy += (double)sums->count[i] / samples * log2(samples / (double)sums->count[i]);
    *sums->result =
        (struct statistics){(double)sums->least, (double)sums->greatest, sums->sum / samples,
                            sqrt(sums->squares / samples), entropy};
}

static void free_histogram(void *object)
{
    struct level_sums *sums = object;
    free(sums->count);
    sums->count = NULL;
}

static void sum_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *level = cursor->input[0]->rows;
    struct level_sums *sums = cursor->rows->state;
    (void)out;
    if (!y && !(sums->count = calloc(bins(sums), sizeof *sums->count)))
        job_out_of_memory(level->job);
    if (!sums->count)
        return;
    const float *row = cursor_row(cursor->input[0], y);
    for (size_t c = 0; c < level->channels; c++)
        count_line(sums, row + c * level->stride, level->width);
    if (y + 1 == level->height) {
        write_result(sums,
                     (double)(level->width * level->height * level->channels - sums->missing));
        free_histogram(sums);
    }
}

const struct statistics *measure_levels(const pyr_image *image)
{
    static const struct rows_ops ops = {.row = sum_row, .serial = true};
    const size_t levels = image_levels(image);
    struct statistics *results = job_alloc(image->job, levels, sizeof *results);
    struct rows **sinks = job_alloc(image->job, levels, sizeof(struct rows *));
    for (size_t l = 0; results && sinks && l < levels; l++) {
        const struct level_sums sums = {.result = &results[l],
                                        .steps =
                                            image->depth == PYR_DEPTH_8 ? UINT8_MAX : UINT16_MAX,
                                        .least = INFINITY,
                                        .greatest = -INFINITY};
        struct rows *level = rows_as_read(level_as_stored(image, image->level[l]));
        if (level && image->metadata.colour.no_data.size && image->kind == PYR_PICTURE &&
            has_alpha(level->channels))
            level = rows_mark_no_data(level, (struct no_data){.value = NAN});
        sinks[l] = rows_from(level, &ops, 0, &sums, sizeof sums);
        if (sinks[l])
            job_defer(image->job, free_histogram, sinks[l]->state);
    }
    return graph_run(image->job, sinks, levels) ? results : NULL;
}
