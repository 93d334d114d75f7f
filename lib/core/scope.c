#include "core/scope.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "core/job.h"

struct arena_block {
    struct arena_block *older;
    max_align_t data[];
};

struct cleanup {
    struct cleanup *older;
    void (*release)(void *);
    void *object;
};

void *arena_alloc(struct arena *arena, size_t count, size_t size)
{
    if (size && count > (PTRDIFF_MAX - sizeof(struct arena_block)) / size)
        return NULL;
    struct arena_block *block = calloc(1, sizeof *block + count * size);
    if (!block)
        return NULL;
    block->older = atomic_exchange(&arena->newest, block);
    return block->data;
}

/* No other thread may be using either arena. */
static void arena_move(struct arena *to, struct arena *from)
{
    while (from->newest) {
        struct arena_block *block = from->newest;
        from->newest = block->older;
        block->older = atomic_exchange(&to->newest, block);
    }
}

void arena_free(struct arena *arena)
{
    struct arena_block *block = atomic_exchange(&arena->newest, NULL);
    while (block) {
        struct arena_block *older = block->older;
        free(block);
        block = older;
    }
}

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

static void end_kept(void *scope)
{
    scope_end(scope);
}

void scope_keep(struct scope *scope)
{
    scope_leave(scope);
    if (scope)
        scope_defer(scope->outer, end_kept, scope);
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

void *scope_alloc(struct scope *scope, size_t count, size_t size)
{
    if (!job_ok(scope->job))
        return NULL;
    void *memory = arena_alloc(&scope->arena, count, size);
    if (!memory)
        job_out_of_memory(scope->job);
    return memory;
}

void *job_alloc(pyr_job *job, size_t count, size_t size)
{
    return job_ok(job) ? scope_alloc(job->scope, count, size) : NULL;
}

void *job_copy(pyr_job *job, const void *data, size_t size)
{
    void *copy = job_alloc(job, size, 1);
    return copy && size ? memcpy(copy, data, size) : copy;
}

/* The room doubles, so the array is full whenever its count is a power of 2. */
void *job_grow(pyr_job *job, void *array, size_t count, size_t size)
{
    if (count & (count - 1))
        return array;
    void *grown = job_alloc(job, max_size(2 * count, 1), size);
    return grown && count ? memcpy(grown, array, count * size) : grown;
}

bool scope_defer(struct scope *scope, void (*release)(void *), void *object)
{
    struct cleanup *cleanup = scope_alloc(scope, 1, sizeof *cleanup);
    if (!cleanup) {
        release(object);
        return false;
    }
    pthread_mutex_lock(&scope->job->lock);
    *cleanup = (struct cleanup){scope->cleanups, release, object};
    scope->cleanups = cleanup;
    pthread_mutex_unlock(&scope->job->lock);
    return true;
}

bool job_defer(pyr_job *job, void (*release)(void *), void *object)
{
    return scope_defer(job->scope, release, object);
}
