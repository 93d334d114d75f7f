/*
 * Keeping results for later runs.
 *
 * A shelf keeps a few small results of each of many frames, when the scopes that made them have
 * ended. It holds the first rows in memory and the rest in a temporary file.
 */
#ifndef GRAPH_SHELF_H
#define GRAPH_SHELF_H

#include "graph/rows.h"

/* It and all that is put on it last as long as the scope that is current now. */
struct shelf *shelf_new(pyr_job *job);

/* These return a copy of kept rows, or of some bytes. They give NULL for NULL, and on failure. */
struct rows *shelf_put_rows(struct shelf *shelf, const struct rows *kept);
const void *shelf_put(struct shelf *shelf, const void *data, size_t size);

/*
 * If rows come from one decoder that has not run yet, and its bytes fit in `room`, has the next run
 * keep those bytes, and takes them from `room`. The rows can then be read again without the file.
 * Returns the bytes, for rows_release; or NULL if nothing is kept.
 */
struct rows *rows_keep_decoded(struct rows *rows, size_t *room);

#endif
