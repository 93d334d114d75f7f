/* Files that are read one at a time, as often as needed. */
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

#endif
