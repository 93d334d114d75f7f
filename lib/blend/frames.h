/* Frames: the pictures of a sequence. Each is read when it is needed, as often as it is needed. */
#ifndef BLEND_FRAMES_H
#define BLEND_FRAMES_H

#include "blend/output_traits.h"

struct frames {
    pyr_job *job;
    struct frame_file *file;
    size_t count;
    struct output_traits traits;
};

/* Checks every header, so that a misfit is named before the work. Pipes are copied to disk. */
bool frames_open(struct frames *frames, pyr_job *job, const char *const *paths, size_t count);

/* A frame's picture, with the sRGB curve and the traits's channels. */
struct rows *frame_rows(const struct frames *frames, size_t index);

enum { MOST_FRAMES_A_STEP = 2 };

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
bool frames_fold(const struct frames *frames, size_t first, const struct frame_fold *fold);

#endif
