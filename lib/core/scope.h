/*
 * A scope owns what job_alloc and job_defer are given while it is current. A job starts with one
 * that lasts to its end. Work that is repeated for each of many frames gets a scope each time, so
 * that its graph and decoders do not pile up. Only the caller's thread changes scopes, between
 * runs.
 *
 * Nothing that lasts longer may be left pointing into a scope. A file that a run opens belongs to
 * the scope of that run. Outputs belong to the job, whichever scope opens them.
 */
#ifndef CORE_SCOPE_H
#define CORE_SCOPE_H

#include "pyr.h"

/* Small allocations that are freed together. Thread-safe. A zeroed arena is empty. */
struct arena {
    struct arena_block *_Atomic newest;
};

/* Zeroed memory for `count` items, or NULL if the product overflows or memory is short. */
void *arena_alloc(struct arena *arena, size_t count, size_t size);
void arena_free(struct arena *arena);

struct scope {
    pyr_job *job;
    struct scope *outer; /* which was current before it */
    struct arena arena;
    struct cleanup *cleanups;
};

/* A new scope, which becomes current. NULL if the job has failed, or fails now. */
struct scope *scope_begin(pyr_job *job);

/* If a scope is current, goes back to the outer one. What it owns remains. Takes NULL. */
void scope_leave(struct scope *scope);

/* Leaves a scope, calls its cleanups, newest first, and frees it. Takes NULL. */
void scope_end(struct scope *scope);

/* Leaves a scope, and has it end when the outer one does. Takes NULL. */
void scope_keep(struct scope *scope);

/* Makes a scope current, and returns the previous one, which a second call restores. */
struct scope *scope_visit(struct scope *scope);

#endif
