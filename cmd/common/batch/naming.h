/* The names of a batch's outputs. */
#ifndef CMD_BATCH_NAMING_H
#define CMD_BATCH_NAMING_H

#include <time.h>

#include "common/files.h"
#include "common/tool.h"

struct output_name {
    char *path;        /* the caller frees it; NULL if there is no such output */
    bool numbered;     /* its last %d stands for a level; any other is part of the input's name */
    const char *input; /* the file that it is named after */
    const char *rival; /* another whose output has the same name, or NULL */
};

/* A file whose name ends in .pyr counts as a pyramid, whatever `is_pyramid` says. */
struct output_name name_output(const struct tool *tool, const struct file *file, bool is_pyramid);

/* The numbered outputs for the pages of a file that has several: "stack-%d.tif". */
struct output_name name_pages(const struct tool *tool, const struct file *file);

/* A new string: the output's path, or that of one of its numbered files. */
char *level_path(const struct output_name *output, size_t level);

/* The format in which a batch with no -f writes an input of this one. */
enum pyr_format writable_format(enum pyr_format format);

/* When the last of a task's files, and of those that options read, was changed. */
struct timespec newest_input(const struct task *task);

/* Whether an output is there, and none of its files is empty or older. Level 0 appears last. */
bool output_is_finished(const struct output_name *output, struct timespec newest_input);

void free_output_names(struct output_name *outputs, size_t count);

#endif
