/* Files that are read one at a time, as often as needed. */
#ifndef BLEND_FRAMES_H
#define BLEND_FRAMES_H

#include "blend/mixture.h"

struct frames {
    pyr_job *job;
    struct frame_file *file;
    size_t count;
    struct mixture mixture;
};

/* Checks every header, so that a misfit is named before the work. Pipes are copied to disk. */
bool frames_open(struct frames *frames, pyr_job *job, const char *const *paths, size_t count);

/* A frame's picture, with the sRGB curve and the mixture's channels. */
struct rows *frame_rows(const struct frames *frames, size_t index);

#endif
