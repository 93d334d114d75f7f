/* Noticing that frames are not aligned, from small levels that the fusion makes anyway. */
#ifndef BLEND_DISPLACED_H
#define BLEND_DISPLACED_H

#include "io/frames.h"

enum { WATCHED_FRAMES = 3 }; /* the first, the middle and the last */

struct watch {
    const pyr_frames *frames;
    struct rows *sample[WATCHED_FRAMES];
};

/* Marks a small level of a frame's pyramid to be kept by the run that needs it. Takes NULL. */
void watch_pyramid(struct watch *watch, size_t index, const pyr_image *gaussian);

/* Or computes one now, from a kept picture of the frame at any size. */
void watch_picture(struct watch *watch, size_t index, struct rows *kept);

/* After those runs: the name of a frame that is plainly displaced, or NULL. */
const char *displaced_frame(const struct watch *watch, size_t full_width);

#endif
