/*
 * Nothing says whether bare levels are bands, or from which end levels of one size are numbered.
 * But each Gaussian level is one step down from the level before, and a residual is not.
 */
#include "io/bare.h"

#include <math.h>

#include "core/run.h"
#include "pyramid/statistics.h"
#include "pyramid/step.h"
#include "rows/channels.h"
#include "rows/point.h"

/* In doubt, they are bands and count up from the finest. */
static const double gaussian_misfit = 0.1, clearly_less = 0.5;
static const double rounding_steps = 20; /* so that 2 steps of error pass, even at mid-grey */

bool label_bare_levels(const struct pile *pile, const struct pyr_levels *options,
                       struct label *label)
{
    const struct piece *finest = &pile->piece[0];
    *label = (struct label){.kind = PYR_LAPLACIAN,
                            .source = size_of(finest->bytes),
                            .depth = finest->layout.type,
                            .linear = options->linear};
    if (!scheme_accept(pile->job, &options->scheme, &label->scheme))
        return false;
    label->scheme.levels = pile->count;
    const size_t allowed = scheme_levels(&label->scheme, label->source);
    return allowed == pile->count ||
           job_fail(pile->job, finest->source->name,
                    "has at most %zu levels in scheme %s, but %zu were given", allowed,
                    method_of(&label->scheme)->word, pile->count);
}

/*
 * How far `coarse` is from a step down from `fine`, as a share of how far it is from an empty band.
 * `model` is a Gaussian pyramid, with the scheme and light.
 */
static double misfit(const pyr_image *model, size_t channels, size_t level,
                     const struct piece *fine, const struct piece *coarse)
{
    if (!run_and_keep(model->job, (struct rows *[]){fine->bytes, coarse->bytes}, 2))
        return INFINITY;
    struct rows *from = with_channels(decode_level(model, 0, fine->bytes, &fine->layout), channels);
    struct rows *to =
        with_channels(decode_level(model, 0, coarse->bytes, &coarse->layout), channels);
    struct rows *expected = with_curve(model, step_down(&model->scheme, from, level));
    to = with_curve(model, to);

    const enum pyr_depth type = coarse->layout.type;
    pyr_image *errors =
        image_like(&(pyr_image){.job = model->job, .depth = PYR_DEPTH_8}, PYR_PICTURE, 2);
    if (!errors)
        return INFINITY;
    errors->level[0] = subtract(premultiply(to), premultiply(expected));
    errors->level[1] = map(point_kernels()->offset, to, type == PYR_DEPTH_FLOAT ? 0 : -0.5F);
    const struct statistics *of = image_ok(errors) ? measure_levels(errors) : NULL;
    const double rounding = rounding_steps / (type == PYR_DEPTH_8 ? UINT8_MAX : UINT16_MAX);
    return of ? of[0].rms / (of[1].rms + rounding) : INFINITY;
}

bool judge_bare_levels(struct pile *pile, struct label *label)
{
    const struct piece *first = pile->piece, *last = first + pile->count - 1;
    const size_t channels = pile_channels(pile);
    pyr_image *model = source_image(first->source, label);
    if (!model)
        return false;
    model->kind = PYR_GAUSSIAN;

    /* Between levels of one size the bands step down too, so either kind shows its direction. */
    if (same_size(size_of(first->bytes), size_of(last->bytes)) &&
        misfit(model, channels, 0, last, last - 1) <
            clearly_less * misfit(model, channels, 0, first, first + 1))
        pile_reverse(pile);

    size_t l = pile->count - 1; /* the small end is cheap, and has the residual */
    while (l && misfit(model, channels, l - 1, first + l - 1, first + l) < gaussian_misfit)
        l--;
    if (!l)
        label->kind = PYR_GAUSSIAN;
    for (size_t i = 0; i < pile->count; i++)
        pile->piece[i].bytes->kept = false;
    return job_ok(pile->job);
}
