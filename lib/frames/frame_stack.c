#include "frames/frame_stack.h"

#include <string.h>

enum { PLANE_TEXT = 64 };

/* Empty if the frame states none. A name comes from a file, so only plain text is kept. */
static void plane_of_frame(const pyr_frames *frames, size_t index, char text[PLANE_TEXT])
{
    struct scope *scope = scope_begin(frames->job);
    const pyr_image *picture = pyr_frame(frames, index);
    const struct blob plane = picture ? picture->metadata.plane : (struct blob){0};
    size_t length = 0;
    for (; length < min_size(plane.size, PLANE_TEXT - 1); length++)
        text[length] =
            (char)(plane.data[length] >= ' ' && plane.data[length] <= '~' ? plane.data[length]
                                                                          : '?');
    text[length] = '\0';
    scope_end(scope);
}

bool frames_check_planes(const pyr_frames *frames)
{
    char first[PLANE_TEXT] = "", own[PLANE_TEXT];
    for (size_t i = 0; frames_ok(frames) && i < frames->count; i++) {
        plane_of_frame(frames, i, own);
        if (*first && *own && strcmp(first, own) != 0)
            job_fail(frames->job, frame_label(frames, i),
                     "is %s, which must not be mixed with %s; write the pages to numbered files, "
                     "and fuse each channel and time point by itself",
                     own, first);
        if (!*first)
            memcpy(first, own, sizeof first);
    }
    return frames_ok(frames);
}

bool frame_stack_open(struct frame_stack *stack, const pyr_frames *frames)
{
    *stack = (struct frame_stack){.frames = frames, .count = pyr_frame_count(frames)};
    if (!frames_check_planes(frames) || !frames_check_sizes(frames, ALL_EQUAL))
        return false;
    for (size_t i = 0; i < stack->count; i++)
        if (!output_traits_add_any_size(&stack->traits, pyr_frame(frames, i)))
            return false;
    return frames_ok(frames);
}

static struct rows *own_rows(const struct frame_stack *stack, size_t index)
{
    const pyr_image *picture =
        output_traits_conform_encoded(&stack->traits, pyr_frame(stack->frames, index));
    return picture ? rows_with_channels(picture->level[0], output_traits_channels(&stack->traits))
                   : NULL;
}

bool frame_stack_rows(const struct frame_stack *stack, struct span indices, struct rows **rows)
{
    if (stack->get_rows)
        stack->get_rows(stack->state, indices, rows);
    else
        for (size_t i = indices.first; i < indices.end; i++)
            rows[i - indices.first] = own_rows(stack, i);
    return frames_ok(stack->frames);
}

struct rows *frame_rows(const struct frame_stack *stack, size_t index)
{
    struct rows *rows = NULL;
    return frame_stack_rows(stack, (struct span){index, index + 1}, &rows) ? rows : NULL;
}

struct folding {
    const struct frame_stack *stack;
    size_t first;
    const struct frame_fold *fold;
};

static void fold_step(void *context, size_t index)
{
    const struct folding *f = context;
    const size_t first = f->first + index * f->fold->frames_a_step;
    const struct span indices = {first, min_size(first + f->fold->frames_a_step, f->stack->count)};
    struct rows *frame[MOST_FRAMES_A_STEP];
    if (frame_stack_rows(f->stack, indices, frame))
        f->fold->step(f->fold->context, indices, frame);
}

bool frames_fold(const struct frame_stack *stack, size_t first, const struct frame_fold *fold)
{
    struct folding folding = {stack, first, fold};
    const size_t left = stack->count - min_size(first, stack->count);
    const struct fold steps = {fold->result, fold->count, fold_step, &folding};
    return graph_fold(stack->frames->job, &steps, ceil_div(left, fold->frames_a_step));
}
