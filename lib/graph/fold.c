#include "graph/fold.h"

#include "graph/scheduler.h"
#include "graph/store.h"

/* Copies the entries that are not NULL. Returns how many there are. */
static size_t list_entries(struct rows *const *entries, size_t count, struct rows **list)
{
    size_t listed = 0;
    for (size_t i = 0; i < count; i++)
        if (entries[i])
            list[listed++] = entries[i];
    return listed;
}

/* Moves the result from the scope of a step into the current one, and frees all else. */
static void end_step(pyr_job *job, const struct fold *fold, struct scope *step)
{
    for (size_t i = 0; i < fold->count; i++) {
        struct rows *old = fold->result[i];
        if (!old || old->scope != step)
            continue;
        struct rows *moved = job_ok(job) ? rows_move(old) : NULL;
        for (size_t k = i; k < fold->count; k++)
            if (fold->result[k] == old)
                fold->result[k] = moved;
    }
    scope_end(step);
}

static void take_step(pyr_job *job, const struct fold *fold, size_t index)
{
    struct rows **old = job_alloc(job, 2 * fold->count, sizeof(struct rows *));
    if (!old)
        return;
    struct rows **targets = old + fold->count;
    const size_t old_count = list_entries(fold->result, fold->count, old);
    fold->step(fold->context, index);
    for (size_t i = 0; i < old_count; i++)
        rows_release(old[i]);
    graph_run_and_keep(job, targets, list_entries(fold->result, fold->count, targets));
    for (size_t i = 0; i < old_count; i++)
        if (!old[i]->kept) /* the run may not have read them */
            rows_discard(old[i]);
}

bool graph_fold(pyr_job *job, const struct fold *fold, size_t steps)
{
    struct scope *previous = NULL;
    graph_expect_runs(job, steps + 1);
    for (size_t index = 0; index < steps && job_ok(job); index++) {
        struct scope *scope = scope_begin(job);
        end_step(job, fold, previous);
        take_step(job, fold, index);
        scope_leave(scope);
        previous = scope;
    }
    end_step(job, fold, previous);
    return job_ok(job);
}
