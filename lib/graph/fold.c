#include "graph/fold.h"

#include "graph/scheduler.h"

/* Copies the entries of the result that are not NULL. Returns how many there are. */
static size_t list_result(const struct fold *fold, struct rows **list)
{
    size_t count = 0;
    for (size_t i = 0; i < fold->count; i++)
        if (fold->result[i])
            list[count++] = fold->result[i];
    return count;
}

bool graph_fold(pyr_job *job, const struct fold *fold, size_t steps)
{
    struct rows **old = job_alloc(job, fold->count, 2 * sizeof(struct rows *));
    if (!old)
        return false;
    struct rows **next = old + fold->count;
    graph_expect_runs(job, steps + 1);
    for (size_t index = 0; index < steps && job_ok(job); index++) {
        const size_t held = list_result(fold, old);
        fold->step(fold->context, index);
        for (size_t i = 0; i < held; i++)
            rows_release(old[i]);
        graph_run_and_keep(job, next, list_result(fold, next));
        for (size_t i = 0; i < held; i++)
            if (!old[i]->kept) /* the run may not have read them */
                rows_discard(old[i]);
    }
    return job_ok(job);
}
