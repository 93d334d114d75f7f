/* Frames that are transparent in different parts, made to cover the same area. */
#ifndef FUSE_COVERAGE_H
#define FUSE_COVERAGE_H

#include "fuse/fusion.h"

/* Reads the frames, if they have alpha. From then on the stack gives each with its gaps filled. */
bool complete_frames(struct fusion *fusion);

#endif
