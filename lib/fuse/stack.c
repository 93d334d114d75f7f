/* The stages of a focus stack. */
#include "fuse/focus.h"

struct rows *stack_focus(struct fusion *f)
{
    const struct pyr_fuse *o = f->options;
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

const pyr_frames *before_warping_stack(const struct selection *selection)
{
    return selection->frames;
}
