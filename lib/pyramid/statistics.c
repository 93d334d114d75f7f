/*
 * One serial sink for each level sums its samples, and counts them in a histogram for the entropy.
 */
#include "pyramid/statistics.h"

#include <stdlib.h>

#include "graph/scheduler.h"
#include "kernel/maths.h"

enum { RANGE = 8 }; /* the histogram covers -RANGE..RANGE, and its end bins take the rest */

struct tally {
    struct statistics *result;
    size_t steps; /* in full scale */
    size_t *count;
    float least, greatest;
    double sum, squares;
};

static size_t bins(const struct tally *tally)
{
    return 2 * tally->steps * RANGE + 1;
}

static void count_line(struct tally *tally, const float *line, size_t width)
{
    const float steps = (float)tally->steps;
    size_t *const zero = tally->count + tally->steps * RANGE;
    float least = tally->least, greatest = tally->greatest;
    double sum = 0, squares = 0;
    for (size_t x = 0; x < width; x++) {
        const float v = line[x];
        least = smaller(v, least);
        greatest = larger(v, greatest);
        sum += (double)v;
        squares += (double)v * (double)v;
        zero[(ptrdiff_t)nearest(clamp(v, -RANGE, RANGE) * steps)]++;
    }
    *tally = (struct tally){
        tally->result,           tally->steps, tally->count, least, greatest, tally->sum + sum,
        tally->squares + squares};
}

static void conclude(const struct tally *tally, double samples)
{
    double entropy = 0;
    for (size_t i = 0; i < bins(tally); i++)
        if (tally->count[i])
            entropy += (double)tally->count[i] / samples * log2(samples / (double)tally->count[i]);
    *tally->result =
        (struct statistics){(double)tally->least, (double)tally->greatest, tally->sum / samples,
                            sqrt(tally->squares / samples), entropy};
}

static void free_histogram(void *object)
{
    struct tally *tally = object;
    free(tally->count);
    tally->count = NULL;
}

static void tally_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *level = cursor->input[0]->rows;
    struct tally *tally = cursor->rows->state;
    (void)out;
    if (!y && !(tally->count = calloc(bins(tally), sizeof *tally->count)))
        job_out_of_memory(level->job);
    if (!tally->count)
        return;
    const float *row = cursor_row(cursor->input[0], y);
    for (size_t c = 0; c < level->channels; c++)
        count_line(tally, row + c * level->stride, level->width);
    if (y + 1 == level->height) {
        conclude(tally, (double)(level->width * level->height * level->channels));
        free_histogram(tally);
    }
}

const struct statistics *measure_levels(const pyr_image *image)
{
    static const struct rows_ops ops = {.row = tally_row, .serial = true};
    const size_t levels = image_levels(image);
    struct statistics *results = job_alloc(image->job, levels, sizeof *results);
    struct rows **sinks = job_alloc(image->job, levels, sizeof(struct rows *));
    for (size_t l = 0; results && sinks && l < levels; l++) {
        const struct tally tally = {.result = &results[l],
                                    .steps = image->depth == PYR_DEPTH_8 ? UINT8_MAX : UINT16_MAX,
                                    .least = INFINITY,
                                    .greatest = -INFINITY};
        struct rows *level = level_as_stored(image, image->level[l]);
        sinks[l] = rows_like(level, &ops, 0, &(struct link){level, 0}, 1, &tally, sizeof tally);
        if (sinks[l])
            job_defer(image->job, free_histogram, sinks[l]->state);
    }
    return graph_run(image->job, sinks, levels) ? results : NULL;
}
