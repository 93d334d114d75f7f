/* The inputs and outputs of a tool that takes many pictures at once. */
#ifndef CMD_FRAMES_H
#define CMD_FRAMES_H

#include "common/tool.h"

extern const struct value_type motion_value; /* enum pyr_motion */
extern const struct value_type frame_value;  /* size_t: a frame's number */

/*
 * The frames in a task's files and folders, in order. If a folder cannot be listed, that has been
 * reported, and the result is NULL although the job has not failed. For a tool with `one_task`,
 * this also makes the folder of -O, and exits if the frames cannot safely be written there.
 */
const pyr_frames *read_frames(const struct task *task);

/*
 * Writes a result for each frame that read_frames gave, and whose outcome has no reason against it:
 * as pyr_write_frames does; or, with -O, each under its original's name.
 */
bool write_frames(const struct task *task, const pyr_frames *originals, const pyr_frames *results);

#endif
