/* The options that enblend and enfuse share, so that Hugin can call our tools in their place. */
#ifndef CMD_HUGIN_HUGIN_H
#define CMD_HUGIN_HUGIN_H

#include "common/tool.h"

/* -l sets shared.scheme.levels, as -n does, and -v sets shared.progress. */
struct hugin_options {
    size_t width, height; /* of the canvas; 0 if there is none */
    long x, y;
    bool wrap;
};

extern struct hugin_options hugin;

/* List it before the shared tables, whose -f, -d and -n it extends. */
extern const struct option_spec hugin_options[];

#endif
