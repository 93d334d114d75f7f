/* The names of a batch's outputs. */
#ifndef CMD_NAMING_H
#define CMD_NAMING_H

#include "files.h"
#include "tool.h"

struct output_name {
    char *path;    /* the caller frees it */
    bool numbered; /* its last %d stands for a level; any other is part of the input's name */
};

struct output_name name_output(const struct tool *tool, const struct file *file);

/* An input in such a format, with no -f, is written as PNG. */
bool is_read_only(enum pyr_format format);

/* Whether an output is there already; for numbered ones, level 0, which appears last. */
bool output_exists(struct output_name output);

/* Reports, and returns false, if two files have one output or an output is an input. */
bool outputs_are_distinct(const struct tool *tool, const struct files *files);

#endif
