/*
 * What the windows of an overlap say of a motion. One says nothing if it has little contrast in
 * both views, if one view is too dark or too bright there, or if it holds only noise. One that does
 * not correlate may still be of the same stuff, which has moved or is too near; its tone and
 * contrast tell. Nothing on a flat original does either, so there it counts fully against the
 * motion.
 *
 * A thing that merely occurs in both views is surrounded by windows that disagree. A shared scene
 * reaches the overlap's edges, so the sea below it or a passer-by before it counts for less.
 */
#include "kernel/maths.h"
#include "ops/quantiles.h"
#include "stitch/match/match.h"

#define BLANK 0.012F /* the contrast, which is a standard deviation */
#define DARK 0.04F
#define BRIGHT 0.94F
#define AGREEMENT 0.75F     /* the least correlation */
#define FINE_AGREEMENT 0.7F /* likewise, along its edges */
#define SAME_TONE 1.18F     /* the greatest ratio of means, once the exposures are matched */
#define EQUAL_TONE 1.008F
#define SAME_CONTRAST 1.8F /* likewise */
#define NOISE 0.05F        /* the greatest contrast of a window that may hold only noise */
#define NOISE_TONE 1.06F
#define BLURRED 1.25F     /* the median ratio of contrasts */
#define ALIKE_WEIGHT 0.25 /* against a window that differs */
#define SAME_SCORE 0.98F  /* of a thing that stays put on the screen */

enum { MOST_WINDOWS = 200, REACH = 2 };
enum { FEWEST_BEYOND = 4 }; /* windows that close a side */
enum { PROBES = 16 };       /* across and down, to find the overlap's area */

static bool lands_inside(const struct view_mapping *mapping, struct point pixel)
{
    struct local_motion motion;
    return mapping->at(mapping, pixel, &motion) &&
           camera_contains(
               &(struct camera){.width = mapping->b->width, .height = mapping->b->height},
               motion.to, 0);
}

/* The bounds of the overlap in A, and the distance between windows at which not too many fit. */
static double survey_overlap(const struct view_mapping *mapping, struct bounds *bounds)
{
    const double width = (double)mapping->a->width, height = (double)mapping->a->height;
    const struct point cell = {width / PROBES, height / PROBES};
    double area = 0;
    *bounds = EMPTY_BOUNDS;
    for (size_t y = 0; y <= PROBES; y++) {
        for (size_t x = 0; x <= PROBES; x++) {
            const struct point p = {(double)x * cell.x, (double)y * cell.y};
            if (!lands_inside(mapping, p))
                continue;
            area += cell.x * cell.y * (x % PROBES ? 1 : 0.5) * (y % PROBES ? 1 : 0.5);
            *bounds = bounds_union(
                *bounds, (struct bounds){fmax(p.x - cell.x, 0), fmin(p.x + cell.x, width),
                                         fmax(p.y - cell.y, 0), fmin(p.y + cell.y, height)});
        }
    }
    return fmax(sqrt(area / MOST_WINDOWS), WINDOW_SAMPLES * mapping->a->detail.sampling.step);
}

static bool no_motion(const struct view_mapping *mapping, struct point pixel,
                      struct local_motion *motion)
{
    (void)mapping;
    *motion = (struct local_motion){pixel, {1, 0, 0, 1}};
    return true;
}

static bool is_on_overlay(const struct view_mapping *mapping, struct point pixel, bool may_be_blank)
{
    const struct view_mapping still = {mapping->a, mapping->b, .at = no_motion};
    struct window_match match;
    return compare_window(&still, pixel, 0, &match) &&
           (match.contrast[0] > BLANK ? match.score > SAME_SCORE
                                      : may_be_blank && match.contrast[1] <= BLANK &&
                                            fabsf(match.mean[0] - match.mean[1]) < BLANK);
}

static bool touches_overlay(const struct view_mapping *mapping, struct point p)
{
    const double side = WINDOW_SAMPLES * mapping->a->detail.sampling.step;
    const struct point around[] = {
        p, {p.x, p.y - side}, {p.x, p.y + side}, {p.x - side, p.y}, {p.x + side, p.y}};
    for (size_t i = 0; i < COUNT(around); i++)
        if (is_on_overlay(mapping, around[i], !i))
            return true;
    return false;
}

static bool is_hidden(const struct window_match *w, size_t side)
{
    return w->contrast[side] < BLANK && (w->mean[side] < DARK || w->mean[side] > BRIGHT);
}

static bool is_blank(const struct window_match *w)
{
    return (w->contrast[0] < BLANK && w->contrast[1] < BLANK) || is_hidden(w, 0) || is_hidden(w, 1);
}

bool window_correlates(const struct window_match *w)
{
    return w->score > AGREEMENT && (w->fine_contrast < BLANK || w->fine_score > FINE_AGREEMENT);
}

static float tone_ratio(const struct window_match *w)
{
    return (w->mean[1] + DARK) / (w->mean[0] + DARK);
}

static bool is_within_factor(float ratio, float factor)
{
    return ratio < factor && ratio * factor > 1;
}

/* A search is made only where the motion itself does not do. */
static bool read_window(const struct view_mapping *mapping, struct point at, struct window_match *w)
{
    if (!compare_window(mapping, at, 0, w) || is_blank(w))
        return false;
    if (window_correlates(w))
        return true;
    return compare_window(mapping, at, REACH, w) && !is_blank(w) &&
           (window_correlates(w) || !mapping->has_overlay ||
            !(touches_overlay(mapping, w->a) || touches_overlay(mapping, w->b)));
}

static size_t read_windows(const struct view_mapping *mapping, struct window_match *windows,
                           size_t most)
{
    size_t count = 0;
    struct bounds bounds;
    const double step = survey_overlap(mapping, &bounds);
    const double margin = WINDOW_SAMPLES * mapping->a->detail.sampling.step / 2;
    for (size_t y = 0; bounds.top + margin + (double)y * step < bounds.bottom; y++)
        for (size_t x = 0; bounds.left + margin + (double)x * step < bounds.right && count < most;
             x++)
            count += read_window(mapping,
                                 (struct point){bounds.left + margin + (double)x * step,
                                                bounds.top + margin + (double)y * step},
                                 &windows[count]);
    return count;
}

static float contrast_ratio(const struct window_match *w)
{
    return (w->contrast[1] + BLANK) / (w->contrast[0] + BLANK);
}

/* The medians of the windows' ratios. */
struct usual_ratios {
    float tone, contrast;
};

enum verdict { SAYS_NOTHING, AGREES, ROUGHLY_AGREES, IS_ALIKE, DIFFERS };

static enum verdict verdict_of(const struct window_match *w, struct usual_ratios usual)
{
    const float tone = tone_ratio(w) / usual.tone;
    if (window_correlates(w))
        return AGREES;
    if (!is_within_factor(tone, SAME_TONE))
        return DIFFERS;
    if (fmaxf(w->contrast[0], w->contrast[1]) < NOISE && is_within_factor(tone, NOISE_TONE))
        return SAYS_NOTHING;
    if (w->score > AGREEMENT)
        return ROUGHLY_AGREES;
    return is_within_factor(contrast_ratio(w) / usual.contrast, SAME_CONTRAST) ? IS_ALIKE : DIFFERS;
}

struct testimony testimony_of(const struct view_mapping *mapping)
{
    struct window_match windows[2 * MOST_WINDOWS];
    float tones[COUNT(windows)], contrasts[COUNT(windows)];
    const size_t count = read_windows(mapping, windows, COUNT(windows));
    for (size_t i = 0; i < count; i++)
        tones[i] = tone_ratio(&windows[i]), contrasts[i] = contrast_ratio(&windows[i]);
    const struct usual_ratios usual = {sorted_quantile(tones, count, 0.5),
                                       sorted_quantile(contrasts, count, 0.5)};
    const struct skyline skyline = skyline_of(mapping->a);
    const struct bounds support = mapping->support;
    const float whites = mapping->b->detail.white / mapping->a->detail.white;
    struct testimony t = {.gain = usual.tone * whites,
                          .is_blurred = !is_within_factor(usual.contrast / usual.tone, BLURRED)};
    double nothing = 0, *counts[] = {&nothing, &t.agree, &t.rough, &t.alike, &t.differ},
           against[4] = {0};
    for (const struct window_match *w = windows; w < windows + count; w++) {
        enum verdict verdict = verdict_of(w, usual);
        if (verdict >= IS_ALIKE && mapping->has_clouds && is_in_sky(mapping->a, &skyline, w->a))
            verdict = verdict == DIFFERS ? IS_ALIKE : SAYS_NOTHING; /* clouds drift and change */
        ++*counts[verdict];
        t.equal +=
            verdict == AGREES && is_within_factor(whites * w->mean[1] / w->mean[0], EQUAL_TONE);
        t.miss += verdict ? 1 - w->score : 0;
        const bool beyond[] = {w->a.x<support.left, w->a.x> support.right,
                               w->a.y<support.top, w->a.y> support.bottom};
        for (size_t side = 0; side < COUNT(beyond); side++)
            against[side] += beyond[side] && verdict ? (verdict >= IS_ALIKE ? 1 : -1) : 0;
    }
    t.miss /= fmax(testimony_count(t), 1);
    for (size_t side = 0; side < COUNT(against); side++)
        t.closed_sides += against[side] >= FEWEST_BEYOND;
    return t;
}

double testimony_weight(struct testimony t, bool flat)
{
    static const double differ_weights[] = {0.3, 0.3, 0.6}; /* by the closed sides */
    if (flat)
        return t.agree + (t.is_blurred ? t.rough : -t.rough) - t.alike - t.differ;
    if (t.closed_sides > 2)
        return t.agree - ALIKE_WEIGHT * t.alike - t.differ;
    return t.agree + t.rough - differ_weights[t.closed_sides] * t.differ;
}
