/* What is checked about a task's outputs before its work starts. */
#ifndef CMD_OUTPUTS_H
#define CMD_OUTPUTS_H

#include "common/tool.h"

/* The format that -f, -o or the name of a redirected standard output asks for, if any. */
enum pyr_format output_format(void);

/* Exits if -o and the files that options write clash with each other. */
void check_output_names(const char *const *inputs, size_t count);

/* For a task's `replaced`. */
const char *replaced_input(const struct task *task);

/* Keeps the job's outputs off these inputs, the options' files and the lists; but for -o's own. */
void protect_inputs(const struct task *task, const char *const *paths, size_t count);

/* Whether text could be written there. Exits if the path has an image, or an image's extension. */
bool check_text_output(pyr_job *job, const char *path);

/* Whether all outputs could be written, so that a slip costs no work. */
bool check_outputs(pyr_job *job);

/* Whether an output may be left unwritten because the reader of another has stopped. */
bool pipe_may_cut_off_outputs(void);

#endif
