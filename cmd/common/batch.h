/* Running a tool on many files. */
#ifndef CMD_BATCH_H
#define CMD_BATCH_H

#include "tool.h"

enum exit_status run_batch(const struct tool *tool, const char *const *operands, size_t count);

#endif
