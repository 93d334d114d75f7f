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

static float clear_step(const struct luma_level *level)
{
    const struct tones tones = tones_of_level(level);
    return CLEAR_STEP * (tones.quantile[QUANTILES - 1] - tones.quantile[0]);
}

/* The sample of a level that is nearest to a place in the picture; NaN outside. */
static float tone_at(const struct luma_level *level, struct point place)
{
    const struct point p = picture_to_level(level, place);
    const double x = p.x + 0.5, y = p.y + 0.5;
    if (!(x >= 0 && y >= 0 && x < (double)level->rows->width && y < (double)level->rows->height))
        return NAN;
    return ((const float *)level->row[(size_t)y])[(size_t)x];
}

bool tones_disagree(const struct luma *a, const struct luma *b, const struct matrix *motion)
{
    const struct luma_level *first = &a->level[a->levels - 1], *second = &b->level[b->levels - 1];
    const float least_a = clear_step(first), least_b = clear_step(second);
    const double apart = PAIR_DISTANCE * first->step;
    size_t pairs = 0, reversed = 0;
    for (size_t i = 0; i < 2 * level_area(first); i++) {
        const size_t x = i / 2 % first->rows->width, y = i / 2 / first->rows->width;
        const struct point p = level_to_picture(first, (struct point){(double)x, (double)y});
        const struct point q = {i % 2 ? p.x : p.x + apart, i % 2 ? p.y + apart : p.y};
        const float in_a = tone_at(first, q) - tone_at(first, p);
        const float in_b =
            tone_at(second, matrix_apply(motion, q)) - tone_at(second, matrix_apply(motion, p));
        const bool is_clear = fabsf(in_a) > least_a && fabsf(in_b) > least_b;
        pairs += is_clear;
        reversed += is_clear && (in_a > 0) != (in_b > 0);
    }
    return pairs >= FEWEST_PAIRS && (double)reversed > MOST_REVERSED * (double)pairs;
}
