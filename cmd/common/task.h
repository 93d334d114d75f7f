/* Running a tool once. */
#ifndef CMD_TASK_H
#define CMD_TASK_H

#include "tool.h"

/* Makes the job, runs the tool, and reports any failure. */
enum exit_status run_task(const struct tool *tool, const struct pyr_settings *settings,
                          const char *const *inputs, size_t count, const char *output);

#endif
