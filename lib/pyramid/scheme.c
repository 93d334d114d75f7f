#include <math.h>

#include "ops/burt.h"
#include "pyramid/pyramid.h"

const char *border_word(enum pyr_border border)
{
    static const char *const words[] = {"mirror", "mirror", "replicate", "zero", "wrap", "wrap-x"};
    return words[border];
}

static const char *scheme_error(const struct pyr_scheme *s)
{
    if (s->method != PYR_BURT && s->center_weight != 0)
        return "a centre weight goes only with the burt scheme";
    if (s->method != PYR_BURT && s->pad)
        return "padding goes only with the burt scheme";
    if (s->method != PYR_RESAMPLE && s->factor != 0)
        return "a factor goes only with the resample scheme";
    if (s->method != PYR_STACK && s->sigma != 0)
        return "a sigma goes only with the stack scheme";
    return NULL;
}

const char *scheme_complete(struct pyr_scheme *s)
{
    if ((unsigned)s->method > PYR_HALF_OCTAVE || (unsigned)s->border > PYR_WRAP_X)
        return "no such scheme or border";
    if (!(s->center_weight >= 0 && s->center_weight <= 0.75))
        return "the center weight must be above 0, and at most 0.75";
    if (!(s->factor >= 0 && s->factor < 1))
        return "a scheme's factor must be above 0 and below 1";
    if (!(s->sigma >= 0 && s->sigma <= PYR_MAX_SIGMA))
        return "sigma must be above 0, and at most 1000";

    if (!s->method)
        s->method = s->factor != 0 ? PYR_RESAMPLE : PYR_BURT;
    if (!s->border)
        s->border = PYR_MIRROR;
    if (s->method == PYR_BURT && s->center_weight == 0)
        s->center_weight = USUAL_CENTER_WEIGHT;
    if (s->method == PYR_RESAMPLE && s->factor == 0)
        s->factor = 0.5;
    if (s->method == PYR_STACK && s->sigma == 0)
        s->sigma = 2;
    return scheme_error(s);
}

bool scheme_accept(pyr_job *job, const struct pyr_scheme *request, struct pyr_scheme *scheme)
{
    *scheme = request ? *request : (struct pyr_scheme){0};
    const char *fault = scheme_complete(scheme);
    return fault ? job_misuse(job, NULL, "%s", fault) : job_ok(job);
}

static bool words_agree(const pyr_image *image, const char *what, const char *has,
                        const char *wanted, const char *source)
{
    return has == wanted ||
           job_fail(image->job, image->name, "was built with %s %s, not %s as in %s", what, has,
                    wanted, source);
}

static bool numbers_agree(const pyr_image *image, const char *what, double has, double wanted,
                          const char *source)
{
    if (wanted == 0 || has == wanted)
        return true;
    if (has == 0)
        return job_fail(image->job, image->name, "was built with scheme %s, which takes no %s",
                        method_of(&image->scheme)->word, what);
    return job_fail(image->job, image->name, "was built with %s %g, not %g as in %s", what, has,
                    wanted, source);
}

bool scheme_agrees(const pyr_image *image, const struct pyr_scheme *wanted, const char *source)
{
    const struct pyr_scheme *has = &image->scheme;
    return !wanted ||
           ((!wanted->method ||
             words_agree(image, "scheme", method_of(has)->word, method_of(wanted)->word, source)) &&
            (!wanted->border || words_agree(image, "border", border_word(has->border),
                                            border_word(wanted->border), source)) &&
            numbers_agree(image, "center weight", has->center_weight, wanted->center_weight,
                          source) &&
            numbers_agree(image, "factor", has->factor, wanted->factor, source) &&
            numbers_agree(image, "sigma", has->sigma, wanted->sigma, source) &&
            (!wanted->pad || has->pad ||
             job_fail(image->job, image->name, "was built without padding, unlike %s", source)));
}

static struct size padded(struct size size)
{
    const size_t longest = max_size(size.width, size.height);
    size_t side = longest > 1 ? 3 : 1;
    while (side < longest)
        side = 2 * side - 1;
    return (struct size){side, side};
}

struct size level_size(const struct pyr_scheme *scheme, struct size source, size_t level)
{
    struct size size = scheme->pad ? padded(source) : source;
    for (size_t l = 0; l < level; l++)
        size = method_of(scheme)->coarser((struct fine_level){scheme, l, size});
    return size;
}

size_t scheme_levels(const struct pyr_scheme *scheme, struct size source)
{
    const struct method *method = method_of(scheme);
    const struct fine_level first = {scheme, 0, level_size(scheme, source, 0)};
    return min_size(scheme->levels ? scheme->levels : method->usual_levels(first),
                    method->most_levels(first));
}

double level_sigma(const struct pyr_scheme *scheme, size_t level)
{
    double variance = 0;
    for (size_t l = 0; l < level; l++)
        variance += method_of(scheme)->variance((struct fine_level){.scheme = scheme, .number = l});
    return sqrt(fmax(variance, 0));
}
