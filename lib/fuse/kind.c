/*
 * A focus stack is a set of frames, mostly of one exposure, that is worth stacking. Either the
 * sharpest frame of each part beats the frame that is sharpest on the whole, or half of the frames
 * are far blurrier than that one, as in a series through a flat specimen.
 *
 * Other sets are brackets if their brightness differs or they cover different parts, and else
 * bursts.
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

/* Of encoded brightness. A bracket may step so little too, and its clipping feigns a small gain. */
static const double drifting_step = 1.2, least_drifting_gain = 0.4;

/* A part with this share of the mean detail has half the weight. */
static const double faint = 0.2;

static const double least_burst_cover = 0.75;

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

static bool is_member(const struct appearance *frame, double darkest)
{
    return darkest < 0 || has_exposure(frame, darkest);
}

/* A lens dims as it extends, so a long stack may drift far by small steps. */
static bool drifts_in_brightness(const struct appearance *list, size_t count)
{
    for (size_t i = 1; i < count; i++)
        if (brightness_ratio(list + i - 1, 2) > drifting_step)
            return false;
    return count > 2;
}

/* Whether half of the frames are far blurrier than one, and more so the farther they are from it.
 */
static bool passes_through_focus(const struct appearance *list, size_t count, double darkest,
                                 const double weight[FOCUS_PARTS], size_t sharpest)
{
    const double peak = mean_sharpness(&list[sharpest].focus, weight);
    size_t members = 0, blurred = 0;
    double widest = 0, setback = 0;
    for (size_t i = 0; i < count; i++) {
        if (!is_member(&list[i], darkest))
            continue;
        const double own = mean_sharpness(&list[i].focus, weight);
        const size_t nearer = i + (i < sharpest) - (i > sharpest);
        setback = fmax(setback, own - mean_sharpness(&list[nearer].focus, weight));
        widest = fmax(widest, peak - own);
        members++;
        blurred += peak - own > least_blur;
    }
    return 2 * blurred >= members && setback < widest / 2;
}

bool differ_in_focus(const struct appearance *list, size_t count)
{
    double darkest = -1, weight[FOCUS_PARTS];
    const bool is_steady = find_usual_exposure(list, count, &darkest);
    if (!is_steady && !drifts_in_brightness(list, count))
        return false;
    darkest = is_steady ? darkest : -1;
    weigh_parts(weight, list, count);
    struct focus_map stacked = {0};
    size_t sharpest = count;
    for (size_t i = 0; i < count; i++) {
        if (!is_member(&list[i], darkest))
            continue;
        const struct focus_map *own = &list[i].focus;
        for (size_t p = 0; p < FOCUS_PARTS; p++)
            stacked.sharpness[p] = sharpest < count
                                       ? larger(own->sharpness[p], stacked.sharpness[p])
                                       : own->sharpness[p];
        if (sharpest == count ||
            mean_sharpness(own, weight) > mean_sharpness(&list[sharpest].focus, weight))
            sharpest = i;
    }
    const double gain =
        mean_sharpness(&stacked, weight) - mean_sharpness(&list[sharpest].focus, weight);
    return is_steady
               ? gain > least_gain || passes_through_focus(list, count, darkest, weight, sharpest)
               : gain > least_drifting_gain;
}

size_t sharpest_frame(const struct appearance *list, size_t count)
{
    double weight[FOCUS_PARTS];
    weigh_parts(weight, list, count);
    size_t best = count / 2;
    for (size_t i = 0; i < count; i++)
        if (mean_sharpness(&list[i].focus, weight) > mean_sharpness(&list[best].focus, weight))
            best = i;
    return best;
}

enum pyr_fusion kind_of_frames(const struct appearance *list, size_t count)
{
    if (count == 1)
        return PYR_FUSION_SINGLE;
    if (differ_in_focus(list, count))
        return PYR_FUSION_FOCUS;
    for (size_t i = 0; i < count; i++)
        if (list[i].cover < least_burst_cover)
            return PYR_FUSION_BRACKET;
    return brightness_ratio(list, count) > BRACKET_RATIO ? PYR_FUSION_BRACKET : PYR_FUSION_BURST;
}
