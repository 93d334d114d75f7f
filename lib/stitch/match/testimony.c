/*
 * What the windows of an overlap say of a motion. A window is blank if it has little contrast in
 * both views, or if one view is too dark or too bright there to show it. One that does not
 * correlate may still be of the same stuff, which has moved or is too near; its tone and contrast
 * tell. Nothing on a flat original does either, so there it counts fully against the motion.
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
#define ALIKE_WEIGHT 0.25  /* against a window that differs */
#define SAME_SCORE 0.98F   /* of a thing that stays put on the screen */

enum { MOST_WINDOWS = 200, REACH = 2 };
enum { PROBES = 16 }; /* across and down, to find the overlap's area */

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

struct testimony testimony_of(const struct view_mapping *mapping)
{
    struct window_match windows[2 * MOST_WINDOWS];
    float ratios[COUNT(windows)];
    size_t count = 0;
    struct bounds bounds;
    const double step = survey_overlap(mapping, &bounds);
    const double margin = WINDOW_SAMPLES * mapping->a->detail.sampling.step / 2;
    for (size_t y = 0; bounds.top + margin + (double)y * step < bounds.bottom; y++) {
        for (size_t x = 0; bounds.left + margin + (double)x * step < bounds.right; x++) {
            struct window_match *w = &windows[count];
            const struct point at = {bounds.left + margin + (double)x * step,
                                     bounds.top + margin + (double)y * step};
            if (count == COUNT(windows) || !compare_window(mapping, at, 0, w) || is_blank(w) ||
                (!window_correlates(w) &&
                 (!compare_window(mapping, at, REACH, w) || is_blank(w))) ||
                (mapping->has_overlay && !window_correlates(w) &&
                 (touches_overlay(mapping, w->a) || touches_overlay(mapping, w->b))))
                continue;
            ratios[count++] = tone_ratio(w);
        }
    }
    const float gain = sorted_quantile(ratios, count, 0.5);
    const struct skyline skyline = skyline_of(mapping->a);
    struct testimony t = {0};
    for (const struct window_match *w = windows; w < windows + count; w++) {
        const float contrast = (w->contrast[1] + BLANK) / (gain * w->contrast[0] + BLANK);
        const bool same_contrast = is_within_factor(contrast, SAME_CONTRAST);
        const bool agrees = window_correlates(w);
        const bool alike = same_contrast && is_within_factor(tone_ratio(w) / gain, SAME_TONE);
        if (!agrees && mapping->has_clouds && is_in_sky(mapping->a, &skyline, w->a))
            t.alike += !alike; /* clouds drift, and change their shapes */
        else
            *(agrees ? &t.agree : alike ? &t.alike : &t.differ) += 1;
        t.equal += agrees && is_within_factor(w->mean[1] * mapping->b->detail.white /
                                                  (w->mean[0] * mapping->a->detail.white),
                                              EQUAL_TONE);
    }
    return t;
}

double testimony_weight(struct testimony t, bool flat)
{
    return t.agree - t.differ - (flat ? 1 : ALIKE_WEIGHT) * t.alike;
}
