/* The stages of a bracket. */
#include "fuse/bracket/bracket.h"

enum { LARGEST_EXPONENT = 10 };

/*
 * Overshoots are measured on the first level whose short side is at most this. On five brackets,
 * measuring two levels down left at most 0.06% of the pixels clipped flat.
 */
enum { MEASURED_SIDE = 512 };

static bool all_within(const double *values, size_t count, double most)
{
    for (size_t i = 0; i < count; i++)
        if (!(values[i] >= 0 && values[i] <= most))
            return false;
    return true;
}

const char *bracket_options_error(const struct pyr_fuse *o)
{
    const struct pyr_summed_weights *s = o->summed;
    if (o->exponents &&
        !all_within((double[]){o->contrast, o->saturation, o->exposedness}, 3, LARGEST_EXPONENT))
        return "an exponent must be from 0 to 10";
    if (s && (o->exponents || o->focus))
        return "summed weights go with neither exponents nor focus stacking";
    if (s && !all_within((double[]){s->exposure, s->saturation, s->contrast, s->optimum}, 4, 1))
        return "the shares of summed weights, and the best exposure, must be from 0 to 1";
    if (s && !(s->width > 0))
        return "the width of the exposure curve must be above 0";
    if (s && s->window && (s->window < 3 || s->window > 99))
        return "the side of the contrast window must be from 3 to 99";
    return (unsigned)o->range > PYR_RANGE_CLIP ? "there is no such range" : NULL;
}

/* enfuse's weights are soft, and suit its depth: it stops at a level of this short side. */
static bool limit_levels(struct fusion *f)
{
    const size_t enfuse_side = 8;
    struct pyr_scheme scheme = f->plan->scheme;
    scheme.levels = min_size(scheme.levels, level_within(f->plan, enfuse_side) + 1);
    if (f->options->summed)
        f->plan = pyramid_plan(f->plan, &scheme);
    return f->plan;
}

struct rows *fuse_bracket(struct fusion *f)
{
    if (!limit_levels(f) || !find_bounds(f) || !fill_gaps(f))
        return NULL;
    struct weighted_sums sums = fuse_exposures(f, first_held_level(f));
    sums.adjust = hold_tones;
    struct rows *rows = within_bounds(f, collapse_sum(&sums));
    const enum pyr_range range = f->options->range;
    if (range == PYR_RANGE_AUTO ? !image_has_white(f->plan) : range != PYR_RANGE_FIT)
        return rows;
    /* Bounds take away overshoots, and are known only at full size. */
    const size_t level = min_size(level_within(f->plan, MEASURED_SIDE), image_levels(f->plan) - 1);
    struct rows *small = f->bound[0] ? rows : collapse_sum_to(&sums, level);
    return in_plan_light(f, fit_range(encoded_rows(f->plan, rows), encoded_rows(f->plan, small),
                                      f->plan->scheme.border));
}
