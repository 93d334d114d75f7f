/* What the planner, the scheduler and cursors know about stored rows. Private to core. */
#ifndef GRAPH_STORE_H
#define GRAPH_STORE_H

#include "graph/rows.h"

/* Stored rows that some others read, directly or through inline rows. */
struct supply {
    struct store *from;
    struct span *needs; /* for each strip of the reader, the strips that it reads */
    size_t *oldest;     /* and the first strip that it or any later one reads */
    struct supply *next;
};

struct strip {
    unsigned char *data;
    bool finished;
};

struct store {
    struct rows *rows;
    struct strip *strip;
    size_t strips;
    /* Strips are claimed in order but finish in any. Always freed <= done <= claimed <= strips. */
    size_t freed, done, claimed;

    /* Valid during a run. */
    bool planned;
    bool is_target;
    struct supply *supplies;
    struct cursor **cursors; /* one tree a thread, built on first use */
    size_t wanted;           /* strips that somebody waits for */
    size_t pressing;         /* the part of those that a reader of these very rows waits for */
    size_t in_use;           /* the first strip that is still to be read */
};

/* The stored rows that a run involves. Each comes after all that it depends on. */
struct plan {
    pyr_job *job;
    struct arena arena;
    struct store **stores;
    size_t count, capacity;
};

bool plan_build(struct plan *plan, struct rows *const *targets, size_t count);
void plan_free(struct plan *plan);

static inline size_t strip_bytes(const struct rows *rows)
{
    return rows->strip_rows * rows->row_bytes;
}

static inline struct span strip_span(const struct rows *rows, size_t strip)
{
    const size_t first = strip * rows->strip_rows;
    return (struct span){first, min_size(first + rows->strip_rows, rows->height)};
}

/* Frees the strips before `end`. */
void store_release(struct store *store, size_t end);

/* The tree of cursors that computes stored rows, down to the stored rows that they read. */
struct cursor *cursor_tree(const struct rows *rows, struct arena *arena);

/* Lays a tree's buffers out in `memory` (if not NULL), empty. Returns the bytes that they take. */
size_t cursor_bind(struct cursor *root, unsigned char *memory);

#endif
