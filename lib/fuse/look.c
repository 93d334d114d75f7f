/*
 * One pass over reduced frames (align/chain.c) gives their motions, their brightness and their
 * focus. The last two decide the kind.
 */
#include "fuse/look.h"

#include "fuse/focus/focus.h"

/* PYR_FUSION_SINGLE if the options leave it open. */
static enum pyr_fusion stated_kind(const struct pyr_fuse *o)
{
    return o->focus || o->pick == PYR_PICK_DEPTH || o->depth_map ? PYR_FUSION_FOCUS
           : o->bracket || o->hdr || o->exponents || o->summed   ? PYR_FUSION_BRACKET
           : o->burst                                            ? PYR_FUSION_BURST
                                                                 : PYR_FUSION_SINGLE;
}

/* Layers of one exposure cover different parts, and a burst's reference must cover all. */
static enum pyr_fusion found_kind(const struct look *look, const struct selection *selection,
                                  const struct pyr_fuse *o)
{
    const enum pyr_fusion kind = kind_of_frames(selection->appearance, selection->frames->count);
    return (kind == PYR_FUSION_FOCUS && o->deghost) ||
                   (kind == PYR_FUSION_BURST && (look->are_layers || selection->are_unlike))
               ? PYR_FUSION_BRACKET
               : kind;
}

static bool is_too_small(const pyr_frames *frames)
{
    const pyr_image first = frame_outline(frames, 0);
    return min_size(first.width, first.height) < SMALLEST_ALIGNED_SIDE;
}

static size_t first_moved(const struct selection *selection)
{
    size_t i = 0;
    while (i < selection->frames->count && is_identity(&selection->list[i].motion))
        i++;
    return i;
}

static void warp(struct look *look, struct selection *selection, const struct pyr_align *options)
{
    if (look->kind == PYR_FUSION_FOCUS)
        selection->frames = before_warping_stack(selection);
    look->frames =
        warp_frames(selection, options, look->kind == PYR_FUSION_BURST ? BEND_SMOOTHLY : BEND_NOT);
    look->is_warped = true;
    if (look->kind != PYR_FUSION_BRACKET)
        return;
    frames_let_go(look->held);
    look->held = look->frames = frames_held(look->frames);
}

static bool register_and_warp(struct look *look, const struct pyr_fuse *o, enum purpose purpose)
{
    struct selection selection;
    const struct pyr_align align = {.model = o->model,
                                    .has_reference = o->has_reference,
                                    .reference = o->reference,
                                    .no_crop = o->no_crop,
                                    .outcomes = o->outcomes};
    if ((purpose == TO_LOOK && !frames_check_sizes(look->frames, ALL_EQUAL)) ||
        !select_frames(&selection, look->frames, align, purpose))
        return false;
    const size_t count = selection.frames->count;
    look->frames = selection.frames;
    look->held = selection.held;
    look->given = selection.given;
    if (!look->kind || count == 1)
        look->kind = found_kind(look, &selection, o);
    if (o->hdr && count > 1 && differ_in_focus(selection.appearance, count))
        return job_fail(
            look->frames->job, pyr_frame_name(look->frames, 0),
            "the frames differ in focus and not in exposure, so they give no radiance map");
    const bool is_burst = look->kind == PYR_FUSION_BURST;
    if (is_burst && !o->has_reference &&
        !selection_refer_to(&selection, sharpest_frame(selection.appearance, count)))
        return false;
    look->reference = selection.reference;
    const size_t moved = first_moved(&selection);
    look->displaced = moved < count ? pyr_frame_name(look->frames, moved) : NULL;
    if (look->displaced || (is_burst && !o->no_align && !look->are_layers))
        warp(look, &selection, &align);
    else if (purpose == TO_FUSE && o->outcomes)
        warp_frames(&selection, &align, BEND_NOT); /* for the outcomes */
    return frames_ok(look->frames);
}

bool look_at_frames(struct look *look, const pyr_frames *frames, const struct pyr_fuse *o)
{
    const bool are_layers = frames_are_layers(frames);
    if (are_layers)
        frames = frames_in_one_box(frames, canvas_of(o), wraps_round(o));
    if (!frames_check_planes(frames))
        return false;
    *look = (struct look){.frames = frames, .are_layers = are_layers};
    if (frames->count == 1)
        return true;
    look->kind = stated_kind(o);
    const bool stays = o->no_align || are_layers || (frames->aligned && !o->align);
    const bool knows_enough = stays && look->kind && look->kind != PYR_FUSION_BURST;
    if (!knows_enough && (!is_too_small(frames) || (o->align && !stays)))
        return register_and_warp(look, o, stays ? TO_LOOK : o->align ? TO_FUSE : TO_FUSE_IF_MOVED);
    look->kind = look->kind ? look->kind : PYR_FUSION_BRACKET;
    look->reference = o->has_reference ? o->reference : frames->count / 2;
    if (look->kind != PYR_FUSION_FOCUS)
        look->held = look->frames = frames_held(frames);
    return frames_ok(look->frames);
}
