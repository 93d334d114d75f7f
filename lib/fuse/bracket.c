/* The stages of a bracket. */
#include "fuse/bracket.h"

enum { LARGEST_EXPONENT = 10 };

const char *bracket_options_error(const struct pyr_fuse *o)
{
    const double given[] = {o->contrast, o->saturation, o->exposedness};
    for (size_t i = 0; o->exponents && i < COUNT(given); i++)
        if (!(given[i] >= 0 && given[i] <= LARGEST_EXPONENT))
            return "an exponent must be from 0 to 10";
    return (unsigned)o->range > PYR_RANGE_CLIP ? "there is no such range" : NULL;
}

struct rows *fuse_bracket(struct fusion *f)
{
    const enum pyr_range range = f->options->range;
    struct rows *rows = find_bounds(f) && fill_gaps(f) ? within_bounds(f, fuse_exposures(f)) : NULL;
    const bool fits = range == PYR_RANGE_AUTO ? image_has_white(f->plan) : range == PYR_RANGE_FIT;
    return fits ? in_plan_light(f, fit_range(f, encoded_rows(f->plan, rows))) : rows;
}
