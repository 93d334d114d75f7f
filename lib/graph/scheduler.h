/* The one threading primitive: computing strips of rows on the job's threads. */
#ifndef GRAPH_SCHEDULER_H
#define GRAPH_SCHEDULER_H

#include "graph/rows.h"

/*
 * Computes all rows of the targets together, and reads to its end each file that they draw on.
 * Afterwards only kept rows remain. Returns whether the job is still sound.
 */
bool graph_run(pyr_job *job, struct rows *const *targets, size_t count);

/* Runs the targets and keeps them. Clear `kept` to let the next run that reads them free them. */
bool graph_run_and_keep(pyr_job *job, struct rows *const *targets, size_t count);

/* Row y of rows that have been kept. */
const void *rows_kept_row(const struct rows *rows, size_t y);

/* For a sweep down kept rows: row y has been read, and need not stay resident. */
void rows_page_out_row(const struct rows *rows, size_t y);

/* Calls work(context, span) on the job's threads, for spans of `grain` that cover 0..count. */
bool graph_run_spans(pyr_job *job, size_t count, size_t grain, void (*work)(void *, struct span),
                     void *context);

#endif
