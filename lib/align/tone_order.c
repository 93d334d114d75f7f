/*
 * A change of exposure or focus keeps the order of broad tones: of two places near each other, the
 * same one is the brighter in both pictures. In unrelated ones, half of such pairs are reversed.
 */
#include "align/tone_order.h"

#include <math.h>

#include "align/survey.h"

enum { PAIR_DISTANCE = 3, FEWEST_PAIRS = 50 }; /* in the coarsest level */

/* Of a picture's range of tones. The sign of a smaller step may be noise. */
#define CLEAR_STEP 0.02F
#define MOST_REVERSED 0.25

static float clear_step(const struct small_picture *level)
{
    const struct tones tones = tones_of_level(level);
    return CLEAR_STEP * (tones.quantile[QUANTILES - 1] - tones.quantile[0]);
}

bool tones_disagree(const struct luma *a, const struct luma *b, const struct matrix *motion)
{
    const struct small_picture *first = &a->level[a->levels - 1],
                               *second = &b->level[b->levels - 1];
    const float least_a = clear_step(first), least_b = clear_step(second);
    const double apart = PAIR_DISTANCE * first->sampling.step;
    size_t pairs = 0, reversed = 0;
    for (size_t i = 0; i < 2 * small_area(first); i++) {
        const size_t x = i / 2 % first->width, y = i / 2 / first->width;
        const struct point p = to_full_size(first->sampling, (struct point){(double)x, (double)y});
        const struct point q = {i % 2 ? p.x : p.x + apart, i % 2 ? p.y + apart : p.y};
        const float in_a = small_nearest(first, q, 0) - small_nearest(first, p, 0);
        const float in_b = small_nearest(second, matrix_apply(motion, q), 0) -
                           small_nearest(second, matrix_apply(motion, p), 0);
        const bool is_clear = fabsf(in_a) > least_a && fabsf(in_b) > least_b;
        pairs += is_clear;
        reversed += is_clear && (in_a > 0) != (in_b > 0);
    }
    return pairs >= FEWEST_PAIRS && (double)reversed > MOST_REVERSED * (double)pairs;
}
