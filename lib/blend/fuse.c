/* The public call that fuses frames, by weights that come from the frames themselves. */
#include "blend/fusion.h"

enum { LARGEST_EXPONENT = 10 };

static bool accept_exponents(pyr_job *job, const struct pyr_fuse *o, float *exponents)
{
    const double given[3] = {o->contrast, o->saturation, o->exposedness};
    for (size_t i = 0; i < COUNT(given); i++) {
        if (o->exponents && !(given[i] >= 0 && given[i] <= LARGEST_EXPONENT))
            return job_misuse(job, NULL, "an exponent must be from 0 to %d", LARGEST_EXPONENT);
        exponents[i] = o->exponents ? (float)given[i] : 1;
    }
    return !(o->exponents && o->focus) || job_misuse(job, NULL, "--focus takes no exponents");
}

const pyr_image *pyr_fuse(pyr_job *job, const char *const *paths, size_t count,
                          const struct pyr_fuse *options)
{
    const struct pyr_fuse o = options ? *options : (struct pyr_fuse){0};
    struct fusion f = {0};
    struct pyr_scheme scheme;
    if (!job_ok(job) || (count && !paths && !job_misuse(job, NULL, "the list of paths is NULL")) ||
        (!count && !job_fail(job, NULL, "there are no frames to fuse")) ||
        !scheme_accept(job, &o.scheme, &scheme) || !accept_exponents(job, &o, f.exponents) ||
        !frames_open(&f.frames, job, paths, count))
        return NULL;
    pyr_image *model = &f.frames.traits.model;
    if (o.linear)
        image_set_linear(model, true);
    if (!scheme.levels)
        scheme.levels = floor_log2(min_size(model->width, model->height)) + 1;
    f.plan = pyramid_plan(model, &scheme);
    if (!f.plan)
        return NULL;
    pyr_image *result = picture_like(f.plan, o.focus ? stack_focus(&f) : fuse_exposures(&f));
    if (result)
        result->overshoots = true;
    return result;
}
