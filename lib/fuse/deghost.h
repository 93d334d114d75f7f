/* A bracket in which everything stands still where the reference frame has it. */
#ifndef FUSE_DEGHOST_H
#define FUSE_DEGHOST_H

#include "fuse/frame_stack.h"

/*
 * Reads the frames to find what has moved. From then on the stack gives them without it. A NULL
 * reference stands for the best exposed frame.
 */
bool frame_stack_deghost(struct frame_stack *stack, const size_t *reference,
                         enum pyr_border border);

#endif
