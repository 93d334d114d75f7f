/*
 * Finding frames that are displaced, blank or of another scene, from small levels that the fusion
 * makes anyway. Every call but the first takes a NULL check, and then does nothing.
 */
#ifndef FUSE_FRAME_CHECK_H
#define FUSE_FRAME_CHECK_H

#include "frames/frame_stack.h"

/* Sets the stack's step callback, which examines frames when a step's run has computed them. */
struct frame_check *frame_check_begin(struct frame_stack *stack);

/* Within a step of a fold: adds a frame's pyramid to those that will be examined. */
void frame_check_pyramid(struct frame_check *check, size_t index, const pyr_image *gaussian);

/* Examines a kept picture of a frame now, at any size. Each frame is examined only once. */
void frame_check_picture(struct frame_check *check, size_t index, struct rows *kept);

/* Warns of frames that do not belong. Returns the name of a plainly displaced one, or NULL. */
const char *frame_check_end(struct frame_check *check);

#endif
