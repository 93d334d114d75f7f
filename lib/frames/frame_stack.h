/* Frames of one size that are to be combined pixel by pixel, and the fold over them. */
#ifndef FRAMES_FRAME_STACK_H
#define FRAMES_FRAME_STACK_H

#include "frames/frames.h"
#include "graph/fold.h"
#include "pyramid/output_traits.h"

struct frame_stack {
    const pyr_frames *frames;
    size_t count;
    struct output_traits traits;
    /* Optional: replaces the frames' own rows. The results of one call may share inputs. */
    void (*get_rows)(const void *state, struct span indices, struct rows **rows);
    const void *state;
};

/* Fails if the frames are different channels or time points of a microscope's stack. */
bool frames_check_planes(const pyr_frames *frames);

/* Checks that, and every frame's header, so that one of the wrong size is named before the work. */
bool frame_stack_open(struct frame_stack *stack, const pyr_frames *frames);

/* A frame's rows, in the stack's colour space and channels, and never in linear light. */
struct rows *frame_rows(const struct frame_stack *stack, size_t index);

enum { MOST_FRAMES_A_STEP = 3 };

/* The same for up to that many frames, which one run will read. Returns false after a failure. */
bool frame_stack_rows(const struct frame_stack *stack, struct span indices, struct rows **rows);

/* A fold (graph/fold.h) whose steps take the next few frames. */
struct frame_fold {
    struct rows **result;
    size_t count;
    size_t frames_a_step; /* the decoders of one step work side by side */
    /* Builds the frames with these indices into the result. */
    void (*step)(void *context, struct span indices, struct rows *const *frames);
    void *context;
};

/* Folds the frames from `first` on. */
bool frames_fold(const struct frame_stack *stack, size_t first, const struct frame_fold *fold);

#endif
