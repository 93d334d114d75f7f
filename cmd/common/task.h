/* Running a tool once. */
#ifndef CMD_TASK_H
#define CMD_TASK_H

#include "common/tool.h"

/* A job that reads headers, or checks names. It gives no warnings. */
pyr_job *begin_small_job(void);

/* Some inputs, and then the files that options read, by their place; NULL after the last. */
const char *path_to_read(const char *const *inputs, size_t count, size_t index);

/* Writes --report's file in a job of its own, which spares the task's inputs; NULL only checks. */
enum exit_status write_report_apart(struct task task, const char *text, bool quietly);

/* Makes the task's job, runs the tool, and reports any failure. */
enum exit_status run_task(const struct tool *tool, struct pyr_settings settings, struct task task);

/* The same for a task that is the whole command, and so shows progress and writes the report. */
enum exit_status run_only_task(const struct tool *tool, struct task task);

struct destination {
    const char *path;
    struct pyr_output options;
};

/* Where and how a task writes such an image. In a batch, that may depend on its shape. */
bool choose_destination(const struct task *task, const pyr_image *image, struct destination *to);

#endif
