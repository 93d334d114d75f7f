/* The inputs of a tool that takes many pictures at once. */
#ifndef CMD_FRAMES_H
#define CMD_FRAMES_H

#include "tool.h"

/*
 * The frames in a task's files and folders, in order. If a folder cannot be listed, that has been
 * reported, and the result is NULL although the job has not failed.
 */
const pyr_frames *read_frames(const struct task *task);

#endif
