/* The public call that fuses frames, by weights that come from the frames themselves. */
#include "fuse/bracket.h"
#include "fuse/focus.h"

static const char *options_error(const struct pyr_fuse *o)
{
    if ((unsigned)o->pick > PYR_PICK_DEPTH)
        return "there is no such way to pick";
    if (o->focus && o->exponents)
        return "focus stacking takes no exponents";
    if (o->focus && o->deghost)
        return "only exposures can be deghosted, not a focus stack";
    if (!o->focus && (o->pick != PYR_PICK_BAND || o->depth_map))
        return "only a focus stack has a depth";
    if (!o->width != !o->height)
        return "a canvas needs both a width and a height";
    return bracket_options_error(o);
}

static bool plan_fusion(struct fusion *f, const struct pyr_fuse *o, struct pyr_scheme scheme)
{
    pyr_image *model = &f->stack.traits.model;
    if (o->linear)
        image_set_linear(model, true);
    if (!scheme.levels)
        scheme.levels = floor_log2(min_size(model->width, model->height)) + 1;
    f->plan = pyramid_plan(model, &scheme);
    f->compact = model->depth == PYR_DEPTH_8 && !image_is_linear(model) && !has_lobes(&scheme);
    return f->plan;
}

static struct rows *fused_rows(struct fusion *f, const struct pyr_fuse *o)
{
    if (f->stack.count == 1 && !o->depth_map)
        return in_plan_light(f, frame_rows(&f->stack, 0));
    if (o->deghost && !deghost_frames(f, o->has_reference ? &o->reference : NULL))
        return NULL;
    if (o->deghost && o->outcomes)
        o->outcomes[f->reference].is_reference = true;
    return o->focus ? stack_focus(f) : fuse_bracket(f);
}

const pyr_image *pyr_fuse_frames(const pyr_frames *frames, const struct pyr_fuse *options)
{
    struct pyr_fuse o = options ? *options : (struct pyr_fuse){0};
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

    struct selection selection;
    const struct pyr_align align = {
        .has_reference = o.has_reference, .reference = o.reference, .outcomes = o.outcomes};
    if (o.align && frames_ok(frames) && select_frames(&selection, frames, align)) {
        if (o.focus)
            selection.frames = before_warping_stack(&selection);
        frames = warp_frames(&selection, &align);
        o.has_reference = true;
        o.reference = selection.reference;
    }

    const struct rectangle canvas = {o.x, o.y, o.width, o.height};
    const bool wraps = scheme.border == PYR_WRAP_X;
    struct fusion f = {.options = &o};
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
