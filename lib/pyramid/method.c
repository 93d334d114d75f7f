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

static size_t levels_while_shrinking(const struct pyr_scheme *scheme, struct size size)
{
    size_t levels = 1;
    for (; levels < PYR_MAX_LEVELS; levels++) {
        const struct size next = method_of(scheme)->coarser(scheme, size, levels - 1);
        if (same_size(next, size))
            break;
        size = next;
    }
    return levels;
}

/* ---- burt. A padded pyramid goes from 3x3 straight to its centre. -------------------------- */

static bool is_apex(const struct pyr_scheme *scheme, struct size fine)
{
    return scheme->pad && fine.width == 3;
}

static struct size burt_coarser(const struct pyr_scheme *scheme, struct size size, size_t level)
{
    (void)level;
    return is_apex(scheme, size) ? (struct size){1, 1} : halved(size);
}

static double burt_variance(const struct pyr_scheme *scheme, size_t level)
{
    return ldexp(2.5 - 4 * scheme->center_weight, 2 * (int)level); /* the sum of w(k) k^2 */
}

static struct rows *burt_down(const struct pyr_scheme *scheme, struct rows *fine, size_t level)
{
    (void)level;
    if (!is_apex(scheme, size_of(fine)))
        return rows_reduce(fine, scheme->center_weight, scheme->border);
    const struct stencil w = burt_stencil(fine->job, scheme->center_weight);
    const struct axis centre = bilinear_axis(3, 1);
    return rows_resample(rows_convolve(fine, w, w, scheme->border), centre, centre, PYR_MIRROR);
}

static struct rows *burt_up(const struct pyr_scheme *scheme, struct rows *coarse, struct size fine,
                            size_t level, struct rows *base, float sign)
{
    (void)level;
    if (!is_apex(scheme, fine))
        return rows_expand(coarse, fine.width, fine.height, scheme->center_weight, scheme->border,
                           base, sign);
    const struct axis all = bilinear_axis(1, 3);
    return add_to_base(base, sign, rows_resample(coarse, all, all, PYR_MIRROR));
}

/* ---- resample ------------------------------------------------------------------------------ */

static struct size resample_coarser(const struct pyr_scheme *scheme, struct size size, size_t level)
{
    (void)level;
    return (struct size){scaled_side(size.width, scheme->factor),
                         scaled_side(size.height, scheme->factor)};
}

static size_t resample_usual_levels(const struct pyr_scheme *scheme, struct size size)
{
    /* One more than the reductions. The 1e-9 keeps an exact power from falling just short. */
    const double levels = floor(log((double)short_side(size)) / -log(scheme->factor) + 1e-9);
    return (size_t)fmin(fmax(levels, 1), PYR_MAX_LEVELS);
}

static double resample_variance(const struct pyr_scheme *scheme, size_t level)
{
    return pow(shrink_sigma(scheme->factor) / pow(scheme->factor, (double)level), 2);
}

static struct rows *resample_down(const struct pyr_scheme *scheme, struct rows *fine, size_t level)
{
    const struct size size = resample_coarser(scheme, size_of(fine), level);
    struct axis x = bilinear_axis(fine->width, size.width);
    struct axis y = bilinear_axis(fine->height, size.height);
    x.sigma = y.sigma = shrink_sigma(scheme->factor);
    return rows_resample(fine, x, y, scheme->border);
}

static struct rows *resample_up(const struct pyr_scheme *scheme, struct rows *coarse,
                                struct size fine, size_t level, struct rows *base, float sign)
{
    (void)level;
    return add_to_base(base, sign,
                       rows_resample(coarse, bilinear_axis(coarse->width, fine.width),
                                     bilinear_axis(coarse->height, fine.height), scheme->border));
}

/* ---- stack --------------------------------------------------------------------------------- */

enum { STACK_LEVELS = 8, STACK_LEVELS_FOR_MAX = 32 };

static struct size stack_coarser(const struct pyr_scheme *scheme, struct size size, size_t level)
{
    (void)scheme, (void)level;
    return size;
}

static size_t stack_usual_levels(const struct pyr_scheme *scheme, struct size size)
{
    (void)scheme, (void)size;
    return STACK_LEVELS;
}

/* No size ends a stack, so it has any number of levels that is asked for. */
static size_t stack_most_levels(const struct pyr_scheme *scheme, struct size size)
{
    (void)size;
    return scheme->levels >= PYR_MAX_LEVELS ? STACK_LEVELS_FOR_MAX : PYR_MAX_LEVELS;
}

static double stack_variance(const struct pyr_scheme *scheme, size_t level)
{
    (void)level;
    return scheme->sigma * scheme->sigma;
}

static struct rows *stack_down(const struct pyr_scheme *scheme, struct rows *fine, size_t level)
{
    (void)level;
    return rows_gaussian_blur(fine, scheme->sigma, scheme->border);
}

static struct rows *stack_up(const struct pyr_scheme *scheme, struct rows *coarse, struct size fine,
                             size_t level, struct rows *base, float sign)
{
    (void)scheme, (void)fine, (void)level;
    return add_to_base(base, sign, coarse);
}

/* ---- half-octave (Crowley 2002). Levels 3s + 1, 3s + 2 and 3s + 3 are stage s. ------------- */

enum { STAGE = 3, SMALLEST_STAGE = 8 };

static bool ends_stage(size_t level)
{
    return level && level % STAGE == 0;
}

static struct size half_coarser(const struct pyr_scheme *scheme, struct size size, size_t level)
{
    (void)scheme;
    return ends_stage(level) ? halved(size) : size;
}

static size_t half_usual_levels(const struct pyr_scheme *scheme, struct size size)
{
    (void)scheme;
    size_t stages = 1;
    while (short_side(size = halved(size)) >= SMALLEST_STAGE)
        stages++;
    return 1 + STAGE * stages;
}

static size_t half_most_levels(const struct pyr_scheme *scheme, struct size size)
{
    (void)scheme;
    return 1 + STAGE * levels_while_shrinking(&(struct pyr_scheme){.method = PYR_BURT}, size);
}

static size_t half_blurs(size_t level)
{
    return level ? level % STAGE : 1;
}

static double half_variance(const struct pyr_scheme *scheme, size_t level)
{
    (void)scheme;
    return ldexp((double)half_blurs(level), 2 * (int)(level / STAGE));
}

static struct rows *half_down(const struct pyr_scheme *scheme, struct rows *fine, size_t level)
{
    if (ends_stage(level))
        return rows_decimate(fine);
    const struct stencil g = burt_stencil(fine->job, BINOMIAL_CENTER_WEIGHT);
    for (size_t i = 0; i < half_blurs(level); i++)
        fine = rows_convolve(fine, g, g, scheme->border);
    return fine;
}

static struct rows *half_up(const struct pyr_scheme *scheme, struct rows *coarse, struct size fine,
                            size_t level, struct rows *base, float sign)
{
    if (!ends_stage(level))
        return add_to_base(base, sign, coarse);
    return rows_expand(coarse, fine.width, fine.height, BINOMIAL_CENTER_WEIGHT, scheme->border,
                       base, sign);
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
