/* Running a tool on many files. */
#ifndef CMD_BATCH_BATCH_H
#define CMD_BATCH_BATCH_H

#include "common/batch/naming.h"

enum exit_status run_batch(const struct tool *tool, const char *const *operands, size_t count);

/* Makes the folder of -O, unless some outputs clash with each other or with an input. */
enum exit_status prepare_output_folder(const struct output_name *outputs, size_t count,
                                       const struct files *inputs);

#endif
