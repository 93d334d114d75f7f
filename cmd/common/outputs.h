/* What is checked about a task's outputs before its work starts. */
#ifndef CMD_OUTPUTS_H
#define CMD_OUTPUTS_H

#include "common/tool.h"

/* The format that -f, -o or the name of a redirected standard output asks for, if any. */
enum pyr_format output_format(void);

/* Checks -o and the files that options write, against each other and the inputs. Reports faults. */
enum exit_status check_outputs(const char *const *inputs, size_t count);

#endif
