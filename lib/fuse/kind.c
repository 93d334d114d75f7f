/*
 * A focus stack is a set of frames, mostly of one exposure, that is worth stacking. Either the
 * sharpest frame of each part beats the frame that is sharpest on the whole, or half of the frames
 * are far blurrier than that one, as in a series through a flat specimen.
 *
 * Other sets are brackets if their brightness differs, and else bursts.
 */
#include <math.h>

#include "align/survey.h"
#include "fuse/look.h"
#include "kernel/maths.h"

/*
 * In the units of struct focus_map. Real bursts gain up to 0.05 and real stacks at least 0.2. The
 * shake of a hand blurs a burst's frames by up to 0.16.
 */
static const double least_gain = 0.1, least_blur = 0.5;

/* A part with this share of the mean detail has half the weight. */
static const double faint = 0.2;

/* Weights that sum to 1, or are all 0. A part that has no detail in any frame says nothing. */
static void weigh_parts(double weight[FOCUS_PARTS], const struct appearance *list, size_t count)
{
    double mean = 0, total = 0;
    for (size_t p = 0; p < FOCUS_PARTS; p++) {
        weight[p] = 0;
        for (size_t i = 0; i < count; i++)
            weight[p] = fmax(weight[p], list[i].focus.detail[p]);
        mean += weight[p] / FOCUS_PARTS;
    }
    for (size_t p = 0; p < FOCUS_PARTS && mean > 0; p++)
        total += weight[p] /= weight[p] + faint * mean;
    for (size_t p = 0; p < FOCUS_PARTS && mean > 0; p++)
        weight[p] /= total;
}

static double mean_sharpness(const struct focus_map *map, const double weight[FOCUS_PARTS])
{
    double sum = 0;
    for (size_t p = 0; p < FOCUS_PARTS; p++)
        sum += weight[p] * map->sharpness[p];
    return sum;
}

bool differ_in_focus(const struct appearance *list, size_t count)
{
    double darkest = 0;
    if (!find_usual_exposure(list, count, &darkest))
        return false;
    double weight[FOCUS_PARTS], sharpest = -INFINITY;
    struct focus_map stacked = {0};
    weigh_parts(weight, list, count);
    size_t seen = 0;
    for (size_t i = 0; i < count; i++) {
        if (!has_exposure(&list[i], darkest))
            continue;
        const struct focus_map *own = &list[i].focus;
        for (size_t p = 0; p < FOCUS_PARTS; p++)
            stacked.sharpness[p] =
                seen ? larger(own->sharpness[p], stacked.sharpness[p]) : own->sharpness[p];
        sharpest = fmax(sharpest, mean_sharpness(own, weight));
        seen++;
    }
    size_t blurred = 0;
    for (size_t i = 0; i < count; i++)
        blurred += has_exposure(&list[i], darkest) &&
                   sharpest - mean_sharpness(&list[i].focus, weight) > least_blur;
    return mean_sharpness(&stacked, weight) - sharpest > least_gain || 2 * blurred >= seen;
}

enum pyr_fusion kind_of_frames(const struct appearance *list, size_t count)
{
    if (count == 1)
        return PYR_FUSION_SINGLE;
    if (differ_in_focus(list, count))
        return PYR_FUSION_FOCUS;
    return brightness_ratio(list, count) > BRACKET_RATIO ? PYR_FUSION_BRACKET : PYR_FUSION_BURST;
}
