/* The public call that fuses frames, by weights that come from the frames themselves. */
#include "fuse/fusion.h"

enum { LARGEST_EXPONENT = 10 };

static const char *options_error(const struct pyr_fuse *o)
{
    const double given[] = {o->contrast, o->saturation, o->exposedness};
    for (size_t i = 0; o->exponents && i < COUNT(given); i++)
        if (!(given[i] >= 0 && given[i] <= LARGEST_EXPONENT))
            return "an exponent must be from 0 to 10";
    if ((unsigned)o->range > PYR_RANGE_CLIP || (unsigned)o->pick > PYR_PICK_DEPTH)
        return "no such range or way to pick";
    if (o->focus && o->exponents)
        return "focus stacking takes no exponents";
    if (o->focus && o->deghost)
        return "only exposures can be deghosted, not a focus stack";
    if (!o->focus && (o->pick != PYR_PICK_BAND || o->depth_map))
        return "only a focus stack has a depth";
    if (!o->width != !o->height)
        return "a canvas needs both a width and a height";
    return NULL;
}

static bool plan_fusion(struct fusion *f, const struct pyr_fuse *o, struct pyr_scheme scheme)
{
    pyr_image *model = &f->stack.traits.model;
    if (o->linear)
        image_set_linear(model, true);
    if (!scheme.levels)
        scheme.levels = floor_log2(min_size(model->width, model->height)) + 1;
    f->plan = pyramid_plan(model, &scheme);
    const double given[] = {o->contrast, o->saturation, o->exposedness};
    for (size_t i = 0; i < COUNT(given); i++)
        f->exponents[i] = o->exponents ? (float)given[i] : 1;
    f->compact = model->depth == PYR_DEPTH_8 && !image_is_linear(model) && !has_lobes(&scheme);
    return f->plan;
}

static struct rows *stack_focus(struct fusion *f, const struct pyr_fuse *o)
{
    struct rows *depth = o->pick == PYR_PICK_DEPTH || o->depth_map ? find_depth(f) : NULL;
    if (depth && o->depth_map) {
        const pyr_image blank = {.job = depth->job,
                                 .depth = PYR_DEPTH_16,
                                 .metadata.position = f->plan->metadata.position};
        *o->depth_map = picture_like(&blank, depth_as_picture(f, depth));
    }
    if (o->pick == PYR_PICK_DEPTH)
        return stack_by_depth(f, depth);
    return find_bounds(f) && fill_gaps(f) ? within_bounds(f, stack_by_band(f)) : NULL;
}

static struct rows *fuse_bracket(struct fusion *f, const struct pyr_fuse *o)
{
    if (!find_bounds(f) ||
        (o->deghost && !deghost_frames(f, o->has_reference ? &o->reference : NULL)))
        return NULL;
    if (o->deghost && o->outcomes)
        o->outcomes[f->reference].is_reference = true;
    struct rows *rows = fill_gaps(f) ? within_bounds(f, fuse_exposures(f)) : NULL;
    const bool fits =
        o->range == PYR_RANGE_AUTO ? image_has_white(f->plan) : o->range == PYR_RANGE_FIT;
    return fits ? in_plan_light(f, fit_range(f, encoded_rows(f->plan, rows))) : rows;
}

static struct rows *fused_rows(struct fusion *f, const struct pyr_fuse *o)
{
    if (f->stack.count == 1 && !o->depth_map)
        return in_plan_light(f, frame_rows(&f->stack, 0));
    f->check = o->displaced ? frame_check_begin(&f->stack) : NULL;
    struct rows *rows = o->focus ? stack_focus(f, o) : fuse_bracket(f, o);
    if (o->displaced)
        *o->displaced = frame_check_end(f->check);
    return rows;
}

const pyr_image *pyr_fuse_frames(const pyr_frames *frames, const struct pyr_fuse *options)
{
    const struct pyr_fuse o = options ? *options : (struct pyr_fuse){0};
    struct pyr_scheme scheme;
    if (o.depth_map)
        *o.depth_map = NULL;
    if (o.displaced)
        *o.displaced = NULL;
    if (!frames_ok(frames) || !scheme_accept(frames->job, &o.scheme, &scheme))
        return NULL;
    const char *error = options_error(&o);
    if (error)
        job_misuse(frames->job, NULL, "%s", error);
    if (o.has_reference)
        pyr_frame(frames, o.reference); /* fails if there is none */

    const struct rectangle canvas = {o.x, o.y, o.width, o.height};
    const bool wraps = scheme.border == PYR_WRAP_X;
    struct fusion f = {0};
    if (!frame_stack_open(&f.stack, frames_in_one_box(frames, canvas, wraps)) ||
        !plan_fusion(&f, &o, scheme))
        return NULL;
    pyr_image *result = picture_like(f.plan, fused_rows(&f, &o));
    if (result)
        result->overshoots = true;
    if (canvas.width && o.depth_map)
        *o.depth_map = picture_on_canvas(*o.depth_map, canvas, wraps);
    return canvas.width ? picture_on_canvas(result, canvas, wraps) : image_done(result);
}

const pyr_image *pyr_fuse(pyr_job *job, const char *const *paths, size_t count,
                          const struct pyr_fuse *options)
{
    return pyr_fuse_frames(pyr_read_frames(job, paths, count), options);
}
