#include "align/survey.h"

#include <math.h>

#include "frames/frames.h"
#include "kernel/maths.h"
#include "ops/quantiles.h"

enum { TONE_SAMPLES = 2048 };

enum { PAIR_DISTANCE = 3, FEWEST_PAIRS = 50 }; /* in the coarsest level */

/* Of a picture's range of tones. The sign of a smaller step may be noise. */
#define CLEAR_STEP 0.02F
#define LEAST_STEP                                                                \
    (1.F / 255) /* in a frame that is nearly white or black, and may be all noise \
                 */
#define MOST_REVERSED 0.25

#define NEARLY_WHITE 0.85F
#define NEARLY_BLACK 0.08F
#define PURE_BLACK 0.01F

struct tones tones_of_level(const struct small_picture *level)
{
    const size_t width = level->width, area = small_area(level);
    const size_t tried = min_size(area, TONE_SAMPLES);
    float samples[TONE_SAMPLES];
    size_t count = 0;
    for (size_t i = 0; i < tried; i++) {
        const size_t at = i * area / tried;
        samples[count] = small_row(level, at / width, 0)[at % width];
        count += isfinite(samples[count]) != 0;
    }
    struct tones tones = {{sorted_quantile(samples, count, 0)}, (float)count / (float)tried};
    for (size_t q = 1; count && q < QUANTILES; q++)
        tones.quantile[q] = samples[quantile_rank(count, (double)q / (QUANTILES - 1))];
    return tones;
}

struct tones tones_of(const struct luma *luma)
{
    return tones_of_level(luma_level_within(luma, SURVEY_AREA));
}

float tones_rank(const struct tones *tones, float value)
{
    const float *q = tones->quantile;
    size_t i = 0;
    while (i + 2 < QUANTILES && q[i + 1] < value)
        i++;
    const float part = q[i + 1] > q[i] ? clamp((value - q[i]) / (q[i + 1] - q[i]), 0, 1) : 0;
    return isnan(value) ? 0.5F : ((float)i + part) / (QUANTILES - 1);
}

double tones_brightness(const struct tones *tones)
{
    double sum = 0;
    for (size_t q = 1; q + 1 < QUANTILES; q++)
        sum += tones->quantile[q];
    return sum / (QUANTILES - 2);
}

const char *tones_fault(struct tones tones)
{
    const size_t quarter = (QUANTILES - 1) / 4;
    return tones.quantile[quarter] > NEARLY_WHITE       ? "it is too white to align"
           : tones.quantile[3 * quarter] < NEARLY_BLACK ? "it is too black to align"
                                                        : NULL;
}

bool is_nearly_blank(struct tones tones)
{
    const size_t quarter = (QUANTILES - 1) / 4;
    return tones.quantile[quarter] > CLIPPED_LEVEL || tones.quantile[3 * quarter] < PURE_BLACK;
}

bool is_bracket(const struct tones *frames, size_t count)
{
    double least = INFINITY, greatest = 0;
    for (size_t i = 0; i < count; i++) {
        least = fmin(least, tones_brightness(&frames[i]));
        greatest = fmax(greatest, tones_brightness(&frames[i]));
    }
    return greatest > BRACKET_RATIO * least;
}

/* If no frame comes near 1, the data have fewer bits than their files: 12 in 16, for example. */
static float white_of(const struct tones *frames, size_t count)
{
    float greatest = 0;
    for (size_t i = 0; i < count; i++)
        greatest = larger(frames[i].quantile[QUANTILES - 1], greatest);
    return greatest > 0 && greatest < FEWER_BITS_LEVEL ? greatest : 1;
}

/* The mean of v (1 - v), which is most at mid-grey, and 0 at black and at white. */
static float exposedness(const struct tones *tones, float white)
{
    float sum = 0;
    for (size_t q = 1; q + 1 < QUANTILES; q++) {
        const float v = clamp(tones->quantile[q] / white, 0, 1);
        sum += v * (1 - v);
    }
    return sum / (QUANTILES - 2);
}

size_t best_reference(const struct tones *frames, size_t count)
{
    size_t best = count / 2;
    if (!is_bracket(frames, count))
        return best;
    const float white = white_of(frames, count);
    for (size_t i = 0; i < count; i++)
        if (exposedness(&frames[i], white) > exposedness(&frames[best], white))
            best = i;
    return best;
}

static float clear_step(const struct small_picture *level)
{
    const struct tones tones = tones_of_level(level);
    return larger(CLEAR_STEP * (tones.quantile[QUANTILES - 1] - tones.quantile[0]),
                  tones_fault(tones) ? LEAST_STEP : 0);
}

/*
 * A change of exposure or focus keeps the order of broad tones: of two places near each other, the
 * same one is the brighter in both pictures. In unrelated ones, half of such pairs are reversed.
 */
static double share_reversed(const struct luma *a, const struct luma *b,
                             const struct matrix *motion, size_t fewest_pairs)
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
    return pairs >= fewest_pairs ? (double)reversed / (double)pairs : NAN;
}

bool tones_disagree(const struct luma *a, const struct luma *b, const struct matrix *motion)
{
    return share_reversed(a, b, motion, FEWEST_PAIRS) > MOST_REVERSED;
}

bool tones_agree(const struct luma *a, const struct luma *b)
{
    const struct matrix unmoved = matrix_identity();
    return share_reversed(a, b, &unmoved, FEWEST_PAIRS / 2) < MOST_REVERSED / 2;
}

bool survey_frames(const pyr_frames *frames, size_t first, struct tones *tones)
{
    while (first < frames->count && job_ok(frames->job)) {
        const size_t count = min_size(frames->count - first, MOST_LUMAS_AT_ONCE / 2);
        struct luma luma[MOST_LUMAS_AT_ONCE], *list[MOST_LUMAS_AT_ONCE];
        for (size_t i = 0; i < count; i++) {
            luma[i] = luma_of_frame(frames, first + i, SURVEY_AREA);
            list[i] = &luma[i];
        }
        const bool ok = luma_compute(list, count);
        for (size_t i = 0; i < count; i++, first++) {
            if (ok)
                tones[first] = tones_of(&luma[i]);
            luma_discard(&luma[i]);
        }
    }
    return job_ok(frames->job);
}

size_t default_reference(const pyr_frames *frames)
{
    struct tones *tones =
        frames_ok(frames) ? job_alloc(frames->job, frames->count, sizeof *tones) : NULL;
    return tones && survey_frames(frames, 0, tones) ? best_reference(tones, frames->count) : 0;
}
