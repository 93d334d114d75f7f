/* What a task did, as the line of JSON that --report gets. A process records one task at a time. */
#ifndef CMD_RESULT_H
#define CMD_RESULT_H

#include "common/tool.h"

/* Forgets all that has been recorded. */
void result_reset(void);

/* Messages. Of errors, the first counts. */
void result_warning(const char *text);
void result_error(const char *text);

/* These replace the tool's kind and the task's output. The text must last. */
void result_kind(const char *kind);
void result_output(const char *path);

/* The frames are the task's inputs, unless one of these says otherwise. */
void result_frames(const pyr_frames *frames);
void result_page_count(size_t count); /* of its only input */

/* After result_frames: an outcome for each frame, for the library to fill in. */
struct pyr_outcome *result_outcomes(void);

/* A new string, with its newline. */
char *result_line(const struct task *task, bool failed);

#endif
