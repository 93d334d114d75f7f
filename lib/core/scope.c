#include "core/scope.h"

#include <stdlib.h>

#include "core/job.h"

struct scope *scope_begin(pyr_job *job)
{
    if (!job_ok(job))
        return NULL;
    struct scope *scope = calloc(1, sizeof *scope);
    if (!scope) {
        job_out_of_memory(job);
        return NULL;
    }
    scope->job = job;
    scope->outer = scope_visit(scope);
    return scope;
}

void scope_leave(struct scope *scope)
{
    if (scope && scope->job->scope == scope)
        scope->job->scope = scope->outer;
}

void scope_end(struct scope *scope)
{
    if (!scope)
        return;
    scope_leave(scope);
    for (const struct cleanup *c = scope->cleanups; c; c = c->older)
        c->release(c->object);
    /* A run that failed may have left an older decoder open, which points to what it took here. */
    if (!job_ok(scope->job) && scope != scope->job->lasting)
        arena_move(&scope->job->lasting->arena, &scope->arena);
    arena_free(&scope->arena);
    free(scope);
}

struct scope *scope_visit(struct scope *scope)
{
    struct scope *before = scope->job->scope;
    scope->job->scope = scope;
    return before;
}

bool pyr_begin_scope(pyr_job *job)
{
    return scope_begin(job);
}

void pyr_end_scope(pyr_job *job)
{
    if (job && job->scope != job->lasting)
        scope_end(job->scope);
}
