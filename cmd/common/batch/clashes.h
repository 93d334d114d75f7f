/* Finds two outputs that are one file, or an output that is an input, before any is written. */
#ifndef CMD_BATCH_CLASHES_H
#define CMD_BATCH_CLASHES_H

#include "common/batch/naming.h"
#include "common/files.h"

/* Reports the first clash among the outputs, the inputs and the files that options read. */
bool outputs_are_distinct(const struct output_name *outputs, size_t count,
                          const struct files *inputs);

#endif
