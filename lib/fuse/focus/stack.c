/* The stages of a focus stack. */
#include "fuse/focus/focus.h"
#include "fuse/focus/marks.h"

struct rows *stack_focus(struct fusion *f)
{
    const struct pyr_fuse *o = f->options;
    struct stack_survey survey;
    if (!survey_stack(f, &survey))
        return NULL;
    struct rows *depth = o->pick == PYR_PICK_DEPTH || o->depth_map ? find_depth(f, &survey) : NULL;
    if (depth && o->depth_map) {
        const pyr_image blank = {.job = depth->job,
                                 .depth = PYR_DEPTH_16,
                                 .metadata.position = f->plan->metadata.position};
        *o->depth_map = picture_like(&blank, depth_as_picture(f, depth));
    }
    if (o->pick == PYR_PICK_DEPTH)
        return stack_by_depth(f, &survey, depth);
    if (!find_bounds(f) || (!survey.is_cut_out && !fill_gaps(f)))
        return NULL;
    return within_bounds(f, stack_by_band(f, &survey));
}

const pyr_frames *before_warping_stack(const struct selection *selection)
{
    return frames_without_marks(selection->frames, find_sensor_marks(selection));
}
