/* Running a tool on many files. */
#ifndef CMD_BATCH_BATCH_H
#define CMD_BATCH_BATCH_H

#include <stddef.h>
#include <stdio.h>
#include <sys/types.h>

#include "common/batch/naming.h"
#include "common/files.h"
#include "common/tool.h"

enum exit_status run_batch(const struct tool *tool, const char *const *operands, size_t count);

/* Makes the folder of -O, unless an output is an input. Sets the outputs' rivals. */
enum exit_status prepare_output_folder(struct output_name *outputs, size_t count,
                                       const struct files *inputs);

/*
 * clashes.c: finds two outputs that are one file, or an output that is an input, before any is
 * written.
 */

/*
 * Gives each output that shares its file a rival. Returns false, and says why, if one is an input,
 * a list, a file that an option reads, or the report.
 */
bool outputs_spare_inputs(struct output_name *outputs, size_t count, const struct files *inputs);

/* If an output has a rival, says so and returns true. */
bool report_clash(const struct output_name *output);

/* workers.c: runs the tasks of a batch, several at once. */

/*
 * Runs them all, whichever fail, and returns the worst status. It may reorder the tasks. With
 * --report, it adds their lines to `lines`, in order.
 */
enum exit_status run_in_workers(const struct tool *tool, struct task *tasks, size_t count,
                                FILE *lines);

/*
 * drains.c: emptying the FIFOs that a batch skips, so that a program such as tee does not stop at
 * them.
 */

/* Start with all zero. */
struct drains {
    pid_t *process;
    size_t count;
    int alive[2]; /* a pipe that closes when the batch is over */
};

/* If the path is a FIFO, starts a process that reads it to its end. */
void drain_if_fifo(struct drains *drains, const char *path);

/* Waits for the FIFOs that have a writer, and gives up the others. */
void finish_drains(struct drains *drains);

/* groups.c: sorting a batch's files into the groups that are fused or stitched together. */

/* --group N|auto */
extern const struct option_spec group_options[];

/* For a tool's `check`: refuses --group without -O. */
void check_grouping(void);

/* For a tool's `group`. */
size_t group_for_fusion(const char *const *paths, size_t count, size_t *firsts);
size_t group_for_stitching(const char *const *paths, size_t count, size_t *firsts,
                           const struct pyr_stitch *options);

#endif
