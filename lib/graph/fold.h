/*
 * A fold builds a result in many runs, and holds only the running result between them. Each run
 * frees the old result's strips as it makes the new ones, so memory does not grow with the steps.
 * Each step has a scope of its own (core/scope.h), which only the strips of the result outlive.
 */
#ifndef GRAPH_FOLD_H
#define GRAPH_FOLD_H

#include "graph/rows.h"

/* Each run also computes those of these rows that the step has set, and then calls `after_run`. */
struct step_callback {
    struct rows **rows;
    size_t count;
    void (*after_run)(void *context);
    void *context;
};

struct fold {
    struct rows **result; /* any of them may be NULL; the others are kept after each step */
    size_t count;
    /* Replaces entries of `result` by rows that are built on them. */
    void (*step)(void *context, size_t index);
    void *context;
    struct step_callback step_callback; /* optional */
};

/* Takes `steps` steps, and computes the result after each. */
bool graph_fold(pyr_job *job, const struct fold *fold, size_t steps);

#endif
