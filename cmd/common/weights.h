/* The options that say how exposures are weighed: pyr-fuse's own, and enfuse's. */
#ifndef CMD_WEIGHTS_H
#define CMD_WEIGHTS_H

#include "common/tool.h"

extern const struct option_spec weight_options[];

/* For a tool's `check`: sets the weights and the range, and the kind if they imply one. */
void check_weights(struct pyr_fuse *fuse);

/* The range that suits a task's output. */
enum pyr_range range_for(const struct task *task);

#endif
