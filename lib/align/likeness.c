/*
 * Small copies of the pictures are aligned, to see how far that moves their detail. If no detail
 * matches, they may only be smooth or clipped, so their broad tones decide.
 */
#include <math.h>

#include "align/align.h"
#include "align/survey.h"

enum { TESTED_AREA = 40000 };

#define LEAST_PIXELS 2.0

/* The alignment itself may err by this many samples, and by more if the pictures differ. */
#define LEAST_ERROR 0.15
#define ERROR_OF_UNLIKE 1.5

struct luma likeness_luma(struct rows *level, double scale)
{
    struct luma luma = luma_of_rows(level, scale, TESTED_AREA);
    luma_compute((struct luma *[]){&luma}, 1);
    return luma;
}

enum likeness likeness_of(const struct luma *a, const struct luma *b)
{
    if (!a->levels || !job_ok(a->job) || min_size(a->width, a->height) < SMALLEST_ALIGNED_SIDE)
        return ALIKE;
    double score = 0;
    const double pixels = pair_displacement(a, b, &score);
    const struct matrix unmoved = matrix_identity();
    if (score == 0)
        return tones_disagree(a, b, &unmoved) ? UNRELATED : ALIKE;
    const double error = (LEAST_ERROR + ERROR_OF_UNLIKE * (1 - score)) * a->level[0].sampling.step;
    return pixels > fmax(LEAST_PIXELS, error) ? DISPLACED : ALIKE;
}
