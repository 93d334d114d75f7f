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

const pyr_image *pyr_fuse_frames(const pyr_frames *frames, const struct pyr_fuse *options)
{
    const struct pyr_fuse o = options ? *options : (struct pyr_fuse){0};
    struct fusion f = {0};
    struct pyr_scheme scheme;
    if (!frames_ok(frames) || !scheme_accept(frames->job, &o.scheme, &scheme) ||
        !accept_exponents(frames->job, &o, f.exponents) || !frame_stack_open(&f.stack, frames))
        return NULL;
    pyr_image *model = &f.stack.traits.model;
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

const pyr_image *pyr_fuse(pyr_job *job, const char *const *paths, size_t count,
                          const struct pyr_fuse *options)
{
    return pyr_fuse_frames(pyr_read_frames(job, paths, count), options);
}
