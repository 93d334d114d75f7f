/*
 * Small copies of the pictures are aligned, to see how far that moves their detail. If no detail
 * matches, they may only be smooth or clipped. But a change of exposure keeps the order of tones,
 * so they are unrelated if places that are the brighter of two in one are often the darker in the
 * other. Chance makes that so for half of all pairs.
 */
#include "align/likeness.h"

#include <math.h>

#include "align/pair.h"
#include "align/survey.h"

enum { TESTED_AREA = 40000 };
enum { PAIR_DISTANCE = 3, FEWEST_PAIRS = 50 }; /* in the coarsest level */

#define LEAST_PIXELS 2.0

/* The alignment itself may err by this many samples, and by more if the pictures differ. */
#define LEAST_ERROR 0.15
#define ERROR_OF_UNLIKE 1.5

/* Of a picture's range of tones. The sign of a smaller step may be noise. */
#define CLEAR_STEP 0.02F
#define MOST_REVERSED 0.25

struct luma likeness_luma(struct rows *level, double scale)
{
    struct luma luma = luma_of_rows(level, scale, TESTED_AREA);
    luma_compute((struct luma *[]){&luma}, 1);
    return luma;
}

static float clear_step(const struct luma_level *level)
{
    const struct tones tones = tones_of_level(level);
    return CLEAR_STEP * (tones.quantile[QUANTILES - 1] - tones.quantile[0]);
}

/* The difference between a sample and one to its right, or one below it. */
static float step_at(const struct luma_level *level, size_t x, size_t y, bool down)
{
    const float *here = level->row[y], *there = level->row[down ? y + PAIR_DISTANCE : y];
    return there[down ? x : x + PAIR_DISTANCE] - here[x];
}

static bool tones_disagree(const struct luma_level *a, const struct luma_level *b)
{
    const float least_a = clear_step(a), least_b = clear_step(b);
    size_t pairs = 0, reversed = 0;
    for (size_t y = 0; y + PAIR_DISTANCE < a->rows->height; y++) {
        for (size_t i = 0; i / 2 + PAIR_DISTANCE < a->rows->width; i++) {
            const float in_a = step_at(a, i / 2, y, i % 2), in_b = step_at(b, i / 2, y, i % 2);
            const bool is_clear = fabsf(in_a) > least_a && fabsf(in_b) > least_b;
            pairs += is_clear;
            reversed += is_clear && (in_a > 0) != (in_b > 0);
        }
    }
    return pairs >= FEWEST_PAIRS && (double)reversed > MOST_REVERSED * (double)pairs;
}

enum likeness likeness_of(const struct luma *a, const struct luma *b)
{
    if (!a->levels || !job_ok(a->job) || min_size(a->width, a->height) < SMALLEST_ALIGNED_SIDE)
        return ALIKE;
    double score = 0;
    const double pixels = pair_displacement(a, b, &score);
    if (score == 0)
        return tones_disagree(&a->level[a->levels - 1], &b->level[b->levels - 1]) ? UNRELATED
                                                                                  : ALIKE;
    const double error = (LEAST_ERROR + ERROR_OF_UNLIKE * (1 - score)) * a->level[0].step;
    return pixels > fmax(LEAST_PIXELS, error) ? DISPLACED : ALIKE;
}
