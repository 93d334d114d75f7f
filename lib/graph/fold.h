/*
 * A fold builds a result in many runs, and holds only the running result between them. Each run
 * frees the old result's strips as it makes the new ones, so memory does not grow with the steps.
 * Each step has a scope of its own (core/scope.h), which only the strips of the result outlive.
 */
#ifndef GRAPH_FOLD_H
#define GRAPH_FOLD_H

#include "graph/rows.h"

struct fold {
    struct rows **result; /* any of them may be NULL; the others are kept after each step */
    size_t count;
    /* Replaces entries of `result` by rows that are built on them. */
    void (*step)(void *context, size_t index);
    void *context;
};

/* Takes `steps` steps, and computes the result after each. */
bool graph_fold(pyr_job *job, const struct fold *fold, size_t steps);

/*
 * A shelf keeps a few small results of each of many frames, when the scopes that made them have
 * ended. It holds the first rows in memory and the rest in a temporary file.
 */

/*
 * It and all that is put on it last as long as the scope that is current now. It holds
 * `room` bytes in memory, and at least 6 MiB.
 */
struct shelf *shelf_new(pyr_job *job, size_t room);

/* These return a copy of kept rows, or of some bytes. They give NULL for NULL, and on failure. */
struct rows *shelf_put_rows(struct shelf *shelf, const struct rows *kept);
const void *shelf_put(struct shelf *shelf, const void *data, size_t size);

/*
 * If rows come from one decoder or other stored source that has not run yet, and its bytes fit in
 * `room`, has the next run keep those bytes, and takes them from `room`. The rows can then be read
 * again without the file.
 * Returns the bytes, for rows_release; or NULL if nothing is kept.
 */
struct rows *rows_keep_decoded(struct rows *rows, size_t *room);

#endif
