/* Running a tool once. */
#ifndef CMD_TASK_H
#define CMD_TASK_H

#include "common/tool.h"

/* Makes the task's job, runs the tool, and reports any failure. */
enum exit_status run_task(const struct tool *tool, struct pyr_settings settings, struct task task);

#endif
