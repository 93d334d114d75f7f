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
           : o->bracket || o->exponents || o->summed             ? PYR_FUSION_BRACKET
           : o->burst                                            ? PYR_FUSION_BURST
                                                                 : PYR_FUSION_SINGLE;
}

static enum pyr_fusion found_kind(const struct selection *selection, const struct pyr_fuse *o)
{
    const enum pyr_fusion kind = kind_of_frames(selection->appearance, selection->frames->count);
    return kind == PYR_FUSION_FOCUS && o->deghost ? PYR_FUSION_BRACKET : kind;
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
    look->frames = warp_frames(selection, options);
    if (look->kind == PYR_FUSION_FOCUS)
        return;
    frames_let_go(look->held);
    look->held = look->frames = frames_held(look->frames);
}

bool look_at_frames(struct look *look, const pyr_frames *frames, const struct pyr_fuse *o)
{
    const bool are_layers = frames_are_layers(frames);
    if (are_layers)
        frames = frames_in_one_box(frames, canvas_of(o), wraps_round(o));
    if (!frames_check_planes(frames))
        return false;
    const enum pyr_fusion stated = frames->count > 1 ? stated_kind(o) : PYR_FUSION_SINGLE;
    const bool stays = o->no_align || are_layers || (frames->aligned && !o->align);
    *look = (struct look){.frames = frames, .kind = stated, .are_layers = are_layers};
    if (frames->count == 1)
        return true;
    if ((stays && stated) || (is_too_small(frames) && (stays || !o->align))) {
        look->kind = stated ? stated : PYR_FUSION_BRACKET;
        look->reference = o->has_reference ? o->reference : frames->count / 2;
        look->held = look->frames = stated == PYR_FUSION_FOCUS ? frames : frames_held(frames);
        return frames_ok(look->frames);
    }

    struct selection selection;
    const struct pyr_align align = {.model = o->model,
                                    .has_reference = o->has_reference,
                                    .reference = o->reference,
                                    .no_crop = o->no_crop,
                                    .outcomes = o->outcomes};
    const enum purpose purpose = stays ? TO_LOOK : o->align ? TO_FUSE : TO_FUSE_IF_MOVED;
    if ((stays && !frames_check_sizes(frames, ALL_EQUAL)) ||
        !select_frames(&selection, frames, align, purpose))
        return false;
    look->frames = selection.frames;
    look->held = selection.held;
    look->given = selection.given;
    look->reference = selection.reference;
    look->kind = stated && look->frames->count > 1 ? stated : found_kind(&selection, o);
    const size_t moved = first_moved(&selection);
    look->displaced = moved < look->frames->count ? pyr_frame_name(look->frames, moved) : NULL;
    if (look->displaced)
        warp(look, &selection, &align);
    else if (o->align && !stays && o->outcomes)
        warp_frames(&selection, &align); /* for the outcomes */
    return frames_ok(look->frames);
}
