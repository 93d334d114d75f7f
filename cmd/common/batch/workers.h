/* Runs the tasks of a batch, several at once. */
#ifndef CMD_BATCH_WORKERS_H
#define CMD_BATCH_WORKERS_H

#include "common/tool.h"

/* Runs them all, whichever fail, and returns the worst status. It may reorder the tasks. */
enum exit_status run_in_workers(const struct tool *tool, struct task *tasks, size_t count);

#endif
