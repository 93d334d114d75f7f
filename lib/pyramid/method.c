/*
 * The four ways to make levels; pyr-gauss(1) gives their formulas. burt filters with five taps and
 * halves. resample blurs and shrinks by any factor. stack blurs without shrinking. half-octave
 * blurs twice between halvings, so that its scale grows by the square root of 2 a level.
 */
#include <math.h>

#include "ops/burt.h"
#include "pyramid/pyramid.h"

struct rows *add_to_base(struct rows *base, float sign, struct rows *rows)
{
    return !base ? rows : sign < 0 ? rows_subtract(base, rows) : rows_add(base, rows);
}

static size_t short_side(struct size size)
{
    return min_size(size.width, size.height);
}

static struct size halved(struct size size)
{
    return (struct size){ceil_div(size.width, 2), ceil_div(size.height, 2)};
}

static size_t levels_while_shrinking(struct fine_level fine)
{
    for (; fine.number + 1 < PYR_MAX_LEVELS; fine.number++) {
        const struct size next = method_of(fine.scheme)->coarser(fine);
        if (same_size(next, fine.size))
            break;
        fine.size = next;
    }
    return fine.number + 1;
}

/* ---- burt. A padded pyramid goes from 3x3 straight to its centre ---- */

static bool is_apex(struct fine_level fine)
{
    return fine.scheme->pad && fine.size.width == 3;
}

static struct size burt_coarser(struct fine_level fine)
{
    return is_apex(fine) ? (struct size){1, 1} : halved(fine.size);
}

static double burt_variance(struct fine_level fine)
{
    /* The sum of w(k) k^2, at the spacing of this level. */
    return ldexp(2.5 - 4 * fine.scheme->center_weight, 2 * (int)fine.number);
}

static struct rows *burt_down(struct fine_level fine, struct rows *rows)
{
    if (!is_apex(fine))
        return rows_reduce(rows, fine.scheme->center_weight, fine.scheme->border);
    const struct stencil w = burt_stencil(rows->job, fine.scheme->center_weight);
    const struct axis centre = bilinear_axis(3, 1);
    return rows_resample(rows_convolve(rows, w, w, fine.scheme->border), centre, centre,
                         PYR_MIRROR);
}

static struct rows *burt_up(struct fine_level fine, struct rows *coarse, struct rows *base,
                            float sign)
{
    if (!is_apex(fine))
        return rows_expand(coarse, fine.size.width, fine.size.height, fine.scheme->center_weight,
                           fine.scheme->border, base, sign);
    const struct axis all = bilinear_axis(1, 3);
    return add_to_base(base, sign, rows_resample(coarse, all, all, PYR_MIRROR));
}

/* ---- resample ---- */

static struct size resample_coarser(struct fine_level fine)
{
    return (struct size){scaled_side(fine.size.width, fine.scheme->factor),
                         scaled_side(fine.size.height, fine.scheme->factor)};
}

static size_t resample_usual_levels(struct fine_level fine)
{
    /* One more than the reductions. The 1e-9 keeps an exact power from falling just short. */
    const double levels =
        floor(log((double)short_side(fine.size)) / -log(fine.scheme->factor) + 1e-9);
    return (size_t)fmin(fmax(levels, 1), PYR_MAX_LEVELS);
}

static double resample_variance(struct fine_level fine)
{
    return pow(shrink_sigma(fine.scheme->factor) / pow(fine.scheme->factor, (double)fine.number),
               2);
}

static struct rows *resample_down(struct fine_level fine, struct rows *rows)
{
    const struct size size = resample_coarser(fine);
    struct axis x = bilinear_axis(rows->width, size.width);
    struct axis y = bilinear_axis(rows->height, size.height);
    x.sigma = y.sigma = shrink_sigma(fine.scheme->factor);
    return rows_resample(rows, x, y, fine.scheme->border);
}

static struct rows *resample_up(struct fine_level fine, struct rows *coarse, struct rows *base,
                                float sign)
{
    return add_to_base(base, sign,
                       rows_resample(coarse, bilinear_axis(coarse->width, fine.size.width),
                                     bilinear_axis(coarse->height, fine.size.height),
                                     fine.scheme->border));
}

/* ---- stack ---- */

enum { STACK_LEVELS = 8, STACK_LEVELS_FOR_MAX = 32 };

static struct size stack_coarser(struct fine_level fine)
{
    return fine.size;
}

static size_t stack_usual_levels(struct fine_level fine)
{
    (void)fine;
    return STACK_LEVELS;
}

/* No size ends a stack, so it has any number of levels that is asked for. */
static size_t stack_most_levels(struct fine_level fine)
{
    return fine.scheme->levels >= PYR_MAX_LEVELS ? STACK_LEVELS_FOR_MAX : PYR_MAX_LEVELS;
}

static double stack_variance(struct fine_level fine)
{
    return fine.scheme->sigma * fine.scheme->sigma;
}

static struct rows *stack_down(struct fine_level fine, struct rows *rows)
{
    return rows_gaussian_blur(rows, fine.scheme->sigma, fine.scheme->border);
}

static struct rows *stack_up(struct fine_level fine, struct rows *coarse, struct rows *base,
                             float sign)
{
    (void)fine;
    return add_to_base(base, sign, coarse);
}

/* ---- half-octave (Crowley 2002). Levels 3s + 1, 3s + 2 and 3s + 3 are stage s ---- */

enum { STAGE = 3, SMALLEST_STAGE = 8 };

static bool ends_stage(size_t level)
{
    return level && level % STAGE == 0;
}

static struct size half_coarser(struct fine_level fine)
{
    return ends_stage(fine.number) ? halved(fine.size) : fine.size;
}

static size_t half_usual_levels(struct fine_level fine)
{
    size_t stages = 1;
    while (short_side(fine.size = halved(fine.size)) >= SMALLEST_STAGE)
        stages++;
    return 1 + STAGE * stages;
}

static size_t half_most_levels(struct fine_level fine)
{
    fine.scheme = &(struct pyr_scheme){.method = PYR_BURT};
    return 1 + STAGE * levels_while_shrinking(fine);
}

static size_t half_blurs(size_t level)
{
    return level ? level % STAGE : 1;
}

static double half_variance(struct fine_level fine)
{
    return ldexp((double)half_blurs(fine.number), 2 * (int)(fine.number / STAGE));
}

static struct rows *half_down(struct fine_level fine, struct rows *rows)
{
    if (ends_stage(fine.number))
        return rows_decimate(rows);
    const struct stencil g = burt_stencil(rows->job, BINOMIAL_CENTER_WEIGHT);
    for (size_t i = 0; i < half_blurs(fine.number); i++)
        rows = rows_convolve(rows, g, g, fine.scheme->border);
    return rows;
}

static struct rows *half_up(struct fine_level fine, struct rows *coarse, struct rows *base,
                            float sign)
{
    if (!ends_stage(fine.number))
        return add_to_base(base, sign, coarse);
    return rows_expand(coarse, fine.size.width, fine.size.height, BINOMIAL_CENTER_WEIGHT,
                       fine.scheme->border, base, sign);
}

const struct method *method_of(const struct pyr_scheme *scheme)
{
    static const struct method methods[] = {
        [PYR_BURT] = {"burt", burt_coarser, levels_while_shrinking, levels_while_shrinking,
                      burt_variance, burt_down, burt_up},
        [PYR_RESAMPLE] = {"resample", resample_coarser, resample_usual_levels,
                          levels_while_shrinking, resample_variance, resample_down, resample_up},
        [PYR_STACK] = {"stack", stack_coarser, stack_usual_levels, stack_most_levels,
                       stack_variance, stack_down, stack_up},
        [PYR_HALF_OCTAVE] = {"half-octave", half_coarser, half_usual_levels, half_most_levels,
                             half_variance, half_down, half_up},
    };
    return &methods[scheme->method ? scheme->method : PYR_BURT];
}
