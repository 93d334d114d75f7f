/* Cutting a batch's files into the groups that are fused together. */
#ifndef CMD_BATCH_GROUPS_H
#define CMD_BATCH_GROUPS_H

#include "common/tool.h"

/* --group N|auto */
extern const struct option_spec group_options[];

/* For a tool's `check`: refuses -O without --group, and the reverse. */
void check_grouping(void);

/* For a tool's `group`. */
size_t next_group(const char *const *paths, size_t count);

#endif
