/* The public call that fuses frames, by weights that come from the frames themselves. */
#include <math.h>

#include "fuse/bracket/bracket.h"
#include "fuse/burst/burst.h"
#include "fuse/focus/focus.h"
#include "fuse/look.h"
#include "fuse/radiance/radiance.h"

static const char *options_error(const struct pyr_fuse *o)
{
    const bool of_stack = o->focus || o->pick != PYR_PICK_BAND || o->depth_map;
    const bool of_bracket = o->bracket || o->hdr || o->exponents || o->summed;
    if ((unsigned)o->pick > PYR_PICK_DEPTH)
        return "there is no such way to pick";
    if (of_stack + of_bracket + o->burst > 1)
        return "the options are those of different kinds of fusion";
    if (o->hdr && (o->exponents || o->summed))
        return "a radiance map takes no weights, since their noise weighs its frames";
    if (o->stop_count && (!o->hdr || !o->stops))
        return "a list of exposures needs its stops, and goes only with a radiance map";
    for (size_t i = 0; i < o->stop_count; i++)
        if (!isfinite(o->stops[i]))
            return "an exposure must be a finite number of stops";
    if (of_stack && o->deghost)
        return "only exposures can be deghosted, not a focus stack";
    if ((o->align && o->no_align) || (o->deghost && o->no_deghost))
        return "a step is both forced and forbidden";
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

static size_t given_index(const struct look *look, size_t index)
{
    return look->given ? look->given[index] : index;
}

static void name_reference(const struct pyr_fuse *o, const struct look *look, size_t reference)
{
    for (size_t i = 0; o->outcomes && i < look->frames->count; i++)
        o->outcomes[given_index(look, i)].is_reference = i == reference;
}

static bool remove_ghosts(struct fusion *f, const struct look *look)
{
    const struct pyr_fuse *o = f->options;
    size_t reference = look->reference;
    if (o->no_deghost)
        return true;
    const bool found = deghost_frames(f, &reference);
    if (found || o->deghost)
        name_reference(o, look, reference);
    return frames_ok(look->frames);
}

static bool have_alpha(const pyr_frames *frames)
{
    bool alpha = false;
    for (size_t i = 0; !alpha && i < frames->count; i++) {
        struct scope *scope = scope_begin(frames->job);
        const pyr_image *frame = pyr_frame(frames, i);
        alpha = frame && has_alpha(image_channels(frame));
        scope_end(scope);
    }
    return alpha;
}

/* The caller's exposures for the frames that are used; or NULL. */
static const double *given_stops(const struct pyr_fuse *o, const struct look *look)
{
    const size_t count = look->frames->count;
    double *stops = o->stop_count ? job_alloc(look->frames->job, count, sizeof *stops) : NULL;
    for (size_t i = 0; stops && i < count; i++)
        stops[i] = o->stops[given_index(look, i)];
    return stops;
}

static void report_unmerged(const struct pyr_fuse *o, const struct look *look, const double *stops)
{
    static const char reason[] = "it is too white or too black for its exposure to be found";
    for (size_t i = 0; i < look->frames->count; i++) {
        if (!isnan(stops[i]))
            continue;
        job_warn(look->frames->job, frame_label(look->frames, i), "left out: %s", reason);
        if (o->outcomes)
            o->outcomes[given_index(look, i)] = (struct pyr_outcome){.reason = reason};
    }
}

static const pyr_image *radiance_map(struct fusion *f, const struct look *look,
                                     const struct camera_response *response)
{
    struct bracket_survey survey;
    struct camera_response own;
    const pyr_image *model = &f->stack.traits.model;
    if (!survey_bracket(&survey, &f->stack, given_stops(f->options, look)) ||
        (!response && !calibrate(&own, model, &survey, 1)))
        return NULL;
    response = response ? response : &own;
    const double *stops = find_exposures(response, &survey);
    if (!stops || (f->stack.count > 1 && !remove_ghosts(f, look)))
        return NULL;
    report_unmerged(f->options, look, stops);
    frames_let_go(look->held);
    return merge_radiance(f, response, stops);
}

static struct rows *fused_rows(struct fusion *f, const struct look *look, const pyr_frames *given)
{
    if (look->kind == PYR_FUSION_SINGLE && !f->options->depth_map)
        return in_plan_light(f, frame_rows(&f->stack, 0));
    if (look->kind == PYR_FUSION_SINGLE || look->kind == PYR_FUSION_FOCUS)
        return stack_focus(f);
    if (look->kind == PYR_FUSION_BURST) {
        name_reference(f->options, look, look->reference);
        return !have_alpha(given) || fill_gaps(f)
                   ? merge_burst(f, look->reference, look->held, given_index(look, look->reference))
                   : NULL;
    }
    if (!remove_ghosts(f, look))
        return NULL;
    if (f->stack.count <= MOST_FRAMES_A_STEP && !f->stack.traits.alpha)
        frames_let_go(look->held);
    return fuse_bracket(f);
}

const pyr_image *fuse_with_response(const pyr_frames *frames, const struct pyr_fuse *options,
                                    const struct camera_response *response)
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
    if (o.stop_count && o.stop_count != frames->count)
        job_misuse(frames->job, NULL,
                   "each frame needs an exposure: %zu in all, but the list of exposures has %zu",
                   frames->count, o.stop_count);
    if (o.has_reference)
        pyr_frame(frames, o.reference); /* fails if there is none */

    struct look look;
    if (!look_at_frames(&look, frames, &o))
        return NULL;
    if (o.kind)
        *o.kind = look.kind;
    if (o.displaced)
        *o.displaced = look.displaced;
    if (look.kind == PYR_FUSION_BRACKET && !o.hdr && frames_are_raw(frames) &&
        !(look.frames = developed_frames(look.frames)))
        return NULL;
    const struct rectangle canvas = canvas_of(&o);
    const pyr_frames *boxed = canvas.width && !look.are_layers
                                  ? frames_in_one_box(look.frames, canvas, wraps_round(&o))
                                  : look.frames;
    struct fusion f = {.options = &o};
    if (!frame_stack_open(&f.stack, boxed) || !plan_fusion(&f, &o, scheme))
        return NULL;
    const pyr_image *map = o.hdr ? radiance_map(&f, &look, response) : NULL;
    struct rows *rows = map ? map->level[0] : o.hdr ? NULL : fused_rows(&f, &look, frames);
    /* The reference covers all of an uncropped result. */
    if (look.is_warped && o.no_crop && !canvas.width && !have_alpha(frames))
        rows = rows_colour(rows);
    pyr_image *result = picture_like(map ? map : f.plan, rows);
    if (result)
        result->overshoots = true;
    if (canvas.width && o.depth_map)
        *o.depth_map = picture_on_canvas(*o.depth_map, canvas, wraps_round(&o));
    return canvas.width ? picture_on_canvas(result, canvas, wraps_round(&o)) : image_done(result);
}

const pyr_image *pyr_fuse_frames(const pyr_frames *frames, const struct pyr_fuse *options)
{
    return fuse_with_response(frames, options, NULL);
}

const pyr_image *pyr_fuse(pyr_job *job, const char *const *paths, size_t count,
                          const struct pyr_fuse *options)
{
    return pyr_fuse_frames(pyr_read_frames(job, paths, count), options);
}
