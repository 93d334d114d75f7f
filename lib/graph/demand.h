/*
 * Which strip is computed next. Private to this folder; the caller holds the scheduler's lock.
 *
 * Demand flows from the targets toward the files: each reader wants what its next few strips need,
 * and no more, which bounds memory. Rows whose next strip is wanted either wait on the list of one
 * missing input, or are ready. An event touches only the rows next to it in the graph, so a run
 * costs no more for having thousands of stores.
 */
#ifndef GRAPH_DEMAND_H
#define GRAPH_DEMAND_H

#include "graph/store.h"

struct demand {
    const struct plan *plan;
    size_t lookahead;    /* the strips that a reader may ask for beyond its last claimed */
    size_t targets_left; /* that are not complete */
    struct store *ready; /* a list: rows whose next strip can start */
    struct store *queue; /* a list: rows whose state may have changed */
};

/* Wants every strip of the plan's targets, and of its eager rows. */
void demand_start(struct demand *demand, const struct plan *plan, size_t lookahead);

/* Claims the next strip of the most urgent ready rows. NULL if no rows are ready. */
struct store *demand_claim(struct demand *demand, size_t *strip);

/* Notes that a claimed strip has been computed, and frees the strips that only it still read. */
void demand_finish(struct demand *demand, struct store *store, size_t strip);

/* Whether every strip that was wanted has been computed. */
bool demand_is_met(const struct demand *demand);

#endif
