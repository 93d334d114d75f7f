/* The one threading primitive: computing strips of rows on the job's threads. */
#ifndef GRAPH_SCHEDULER_H
#define GRAPH_SCHEDULER_H

#include "graph/rows.h"

/*
 * Computes all rows of the targets together, and reads to its end each file that they draw on.
 * Afterwards only kept rows remain. Returns whether the job is still sound. Runs do not nest.
 */
bool graph_run(pyr_job *job, struct rows *const *targets, size_t count);

/* Calls work(context, span) on the job's threads, for spans of `grain` that cover 0..count. */
bool graph_run_spans(pyr_job *job, size_t count, size_t grain, void (*work)(void *, struct span),
                     void *context);

/* For the progress display: at least this many runs are still to come. */
void graph_expect_runs(pyr_job *job, size_t runs);

/* Runs the targets, and keeps their strips until they are released or discarded. */
bool graph_run_and_keep(pyr_job *job, struct rows *const *targets, size_t count);

/* Lets the next run that reads kept rows free each strip as it passes. Takes NULL. */
void rows_release(struct rows *rows);

/* Frees kept or released rows now. Takes NULL. */
void rows_discard(struct rows *rows);

/* Whether all strips of some rows are in memory now. */
bool rows_are_complete(const struct rows *rows);

/* Row y of rows that have been kept. Any thread may ask. */
const void *rows_kept_row(const struct rows *rows, size_t y);

static inline const float *kept_plane(const struct rows *rows, size_t y, size_t channel)
{
    return (const float *)rows_kept_row(rows, y) + channel * rows->stride;
}

/* For a sweep down kept rows: row y has been read, and need not stay resident. */
void rows_page_out_row(const struct rows *rows, size_t y);

#endif
