/* What the planner, the scheduler and cursors know about stored rows. Private to this folder. */
#ifndef GRAPH_STORE_H
#define GRAPH_STORE_H

#include "graph/rows.h"

/* Stored rows that a strip reads, directly or through inline rows. */
struct dependency {
    struct store *on;
    struct span rows;
};

struct strip {
    unsigned char *data;
    bool finished;

    /* Valid during a run. */
    size_t readers; /* the dependencies on it that are still to be served */
    struct dependency *dependency;
    size_t dependencies;
};

/* What a run notes about stored rows. It is zero between runs. */
struct schedule {
    size_t order;                  /* its place in the plan, */
    struct store *earlier, *later; /* and its neighbours there */
    bool is_target;
    bool eager;              /* its strips may start unasked, once their inputs are there */
    size_t rows_needed;      /* no strip of this run reads a later row */
    double share;            /* of the run's sweep down the picture, during which it is read */
    struct cursor **cursors; /* one tree for each thread, built on first use */

    size_t wanted;    /* the strips that somebody waits for */
    size_t pressing;  /* the part of those that a reader of these very rows waits for */
    size_t requested; /* the strips whose dependencies are wanted already */
    size_t satisfied; /* how many dependencies of the next strip are known to be there */
    bool listed;      /* as ready, or as a waiter of other rows */
    bool queued;
    struct store *waiters, *next_in_list, *next_in_queue;
};

struct store {
    struct rows *rows;
    struct strip *strip; /* only while it is planned or kept, so that long jobs stay small */
    size_t strips;
    /* Strips are claimed in order but finish in any. Always done <= claimed <= strips. */
    size_t done, claimed;
    struct schedule run;
};

/* The stored rows that a run involves. Each comes after all that it depends on. */
struct plan {
    pyr_job *job;
    struct arena arena;
    struct store *first, *last;
    size_t count;
};

bool plan_build(struct plan *plan, struct rows *const *targets, size_t count);

/* Also frees the strips of all rows that are not kept. */
void plan_free(struct plan *plan);

static inline bool store_complete(const struct store *store)
{
    return store->strips && store->done == store->strips;
}

static inline size_t strip_bytes(const struct rows *rows)
{
    return rows->strip_rows * rows->row_bytes;
}

static inline struct span strip_span(const struct rows *rows, size_t strip)
{
    const size_t first = strip * rows->strip_rows;
    return (struct span){first, min_size(first + rows->strip_rows, rows->height)};
}

/* The strips that hold a dependency's rows. */
static inline struct span dependency_strips(const struct dependency *dependency)
{
    const size_t strip_rows = dependency->on->rows->strip_rows;
    return (struct span){dependency->rows.first / strip_rows,
                         ceil_div(dependency->rows.end, strip_rows)};
}

/* Calls a function for each strip that this one reads, as often as it depends on it. */
static inline void for_each_input(const struct strip *strip, void (*visit)(struct store *, size_t))
{
    for (size_t d = 0; d < strip->dependencies; d++) {
        const struct span strips = dependency_strips(&strip->dependency[d]);
        for (size_t i = strips.first; i < strips.end; i++)
            visit(strip->dependency[d].on, i);
    }
}

struct store *store_new(struct rows *rows);
void store_free_strip(struct store *store, size_t index);

/* Frees every strip. Serial rows are then spent; others can be computed again. */
void store_clear(struct store *store);

/* New rows, in the current scope, that take over the strips of kept ones but not their recipe. */
struct rows *rows_move(struct rows *kept);

/* If a strip is on disk, lets it leave the resident set. */
void store_page_out(struct store *store, size_t index);

/* The tree of cursors that computes stored rows, down to the stored rows that they read. */
struct cursor *cursor_tree(const struct rows *rows, struct arena *arena);

/* Gives each cursor the span of rows that it must serve so that the root can compute `span`. */
void cursor_aim(struct cursor *root, struct span span);

/* Lays out an aimed tree's buffers in `memory` (if not NULL), empty. Returns their size. */
size_t cursor_bind(struct cursor *root, unsigned char *memory);

/*
 * Which strip is computed next. The caller holds the scheduler's lock.
 *
 * Demand flows from the targets toward the files: each reader wants what its next few strips need,
 * and no more, which bounds memory. Rows whose next strip is wanted either wait on the list of one
 * missing input, or are ready. An event touches only the rows next to it in the graph, so a run
 * costs no more for having thousands of stores.
 */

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
