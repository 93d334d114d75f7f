/*
 * Noticing frames that are displaced, blank or of another scene, from small levels that the fusion
 * makes anyway. Every call but the first takes a NULL watch, and then does nothing.
 */
#ifndef FUSE_MISFITS_H
#define FUSE_MISFITS_H

#include "frames/frames.h"
#include "graph/fold.h"

struct watch *watch_begin(const pyr_frames *frames, size_t width);

/* Has the watch look at the frames of each step of a fold, when the run has computed them. */
void watch_fold(struct watch *watch, struct fold *fold);

/* Within such a step: offers a frame's pyramid. */
void watch_pyramid(struct watch *watch, size_t index, const pyr_image *gaussian);

/* Or looks now at a kept picture of a frame, at any size. Only the first look at each counts. */
void watch_picture(struct watch *watch, size_t index, struct rows *kept);

/* Warns of frames that do not belong. Returns the name of a plainly displaced one, or NULL. */
const char *watch_end(struct watch *watch);

#endif
