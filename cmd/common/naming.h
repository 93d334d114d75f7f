/* The names of a batch's outputs. */
#ifndef CMD_NAMING_H
#define CMD_NAMING_H

#include "files.h"
#include "tool.h"

/* A new string: the path of a file's output. With shared.writing.numbered, it holds a last %d. */
char *output_path(const struct tool *tool, const struct file *file);

/* Whether an output is there already; for numbered ones, level 0, which appears last. */
bool output_exists(const char *path);

/* Reports, and returns false, if two files have one output or an output is an input. */
bool outputs_are_distinct(const struct tool *tool, const struct files *files);

#endif
