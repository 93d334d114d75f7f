/*
 * The scheduler. Demand flows from the targets toward the files: each reader wants what its next
 * few strips need, and no more, which bounds memory. Of the wanted strips whose inputs are there,
 * a thread takes a decoder's or a writer's first, since those cannot be shared; else the one
 * that is highest in the picture, so that work sweeps down it as one wave.
 */
#include "graph/scheduler.h"

#include <signal.h>

#include "core/buffer.h"
#include "graph/store.h"

#define STACK_SIZE MIB

struct crew {
    struct plan plan;
    pthread_mutex_t lock; /* guards the stores' counters, and all below */
    pthread_cond_t wake;
    size_t lookahead; /* strips that a reader may ask for beyond its last claimed */
    size_t busy, idle;
    size_t strips_done, strips;
};

struct worker {
    struct crew *crew;
    size_t index;
    pthread_t thread;
    unsigned char *memory; /* for the cursors of every strip in turn, so it stays in cache */
    size_t memory_size;
};

/* The unfinished rows that must be read or written before these, or NULL. */
static struct store *waits_on(const struct store *store)
{
    struct store *before = store->rows->after ? store->rows->after->store : NULL;
    return before && !before->rows->spent && before->done < before->strips ? before : NULL;
}

static void spread_demand(const struct crew *crew)
{
    const struct plan *plan = &crew->plan;
    bool targets_done = true;
    for (size_t i = 0; i < plan->count; i++) {
        struct store *store = plan->stores[i];
        store->wanted = store->pressing = store->is_target ? store->strips : 0;
        targets_done = targets_done && store->done >= store->wanted;
    }
    for (size_t i = plan->count; i--;) {
        struct store *store = plan->stores[i];
        if (targets_done && store->rows->last)
            store->wanted = store->strips;
        if (store->claimed >= store->wanted)
            continue;
        struct store *before = waits_on(store);
        if (before) {
            before->wanted = before->strips;
            continue;
        }
        const size_t end = min_size(store->wanted, store->claimed + crew->lookahead);
        for (const struct supply *supply = store->supplies; supply; supply = supply->next) {
            struct store *from = supply->from;
            from->pressing = max_size(from->pressing, max_size(supply->needs[store->claimed].end,
                                                               supply->needs[end - 1].end));
            from->wanted = max_size(from->wanted, from->pressing);
        }
    }
}

static bool can_start(const struct store *store)
{
    if (store->claimed >= store->wanted || waits_on(store))
        return false;
    if (store->rows->ops->serial && store->claimed > store->done)
        return false;
    for (const struct supply *supply = store->supplies; supply; supply = supply->next)
        if (supply->from->done < supply->needs[store->claimed].end)
            return false;
    return true;
}

/* Lower goes first. */
static double rank(const struct store *store)
{
    const bool urgent = store->rows->ops->serial && store->claimed < store->pressing;
    return (double)store->claimed / (double)store->strips - urgent;
}

static struct store *choose(const struct crew *crew)
{
    spread_demand(crew);
    struct store *best = NULL;
    for (size_t i = crew->plan.count; i--;) {
        struct store *store = crew->plan.stores[i];
        if (can_start(store) && (!best || rank(store) < rank(best)))
            best = store;
    }
    return best;
}

static void free_passed_strips(const struct plan *plan)
{
    for (size_t i = 0; i < plan->count; i++)
        plan->stores[i]->in_use = plan->stores[i]->done;
    for (size_t i = plan->count; i--;) {
        struct store *store = plan->stores[i];
        for (const struct supply *s = store->supplies; s && store->done < store->strips;
             s = s->next)
            s->from->in_use = min_size(s->from->in_use, s->oldest[store->done]);
        if (!store->rows->kept)
            store_release(store, store->in_use);
    }
}

static struct cursor *prepare_cursors(struct worker *worker, const struct store *store)
{
    struct plan *plan = &worker->crew->plan;
    struct cursor **root = &store->cursors[worker->index];
    if (!*root && !(*root = cursor_tree(store->rows, &plan->arena))) {
        job_out_of_memory(plan->job);
        return NULL;
    }
    const size_t size = cursor_bind(*root, NULL);
    if (size > worker->memory_size) {
        buffer_put(plan->job, worker->memory, worker->memory_size);
        worker->memory = buffer_get(plan->job, size);
        worker->memory_size = size;
        if (!worker->memory)
            return NULL;
    }
    cursor_bind(*root, worker->memory);
    return *root;
}

static void rest_strip(const struct store *store, size_t index)
{
    buffer_page_out(store->rows->job, store->strip[index].data, strip_bytes(store->rows));
}

static void compute_strip(struct worker *worker, const struct store *store, size_t index)
{
    const struct rows *rows = store->rows;
    struct cursor *cursor = prepare_cursors(worker, store);
    unsigned char *out = rows->row_bytes ? buffer_get(rows->job, strip_bytes(rows)) : NULL;
    store->strip[index].data = out;
    if (!cursor || !job_ok(rows->job))
        return;

    const struct span span = strip_span(rows, index);
    if (rows->ops->strip)
        rows->ops->strip(cursor, span, out);
    else
        for (size_t y = span.first; y < span.end; y++)
            rows->ops->row(cursor, y, out ? out + (y - span.first) * rows->row_bytes : NULL);

    rest_strip(store, index);
    for (const struct supply *supply = store->supplies; supply; supply = supply->next)
        for (size_t i = supply->needs[index].first; i < supply->needs[index].end; i++)
            rest_strip(supply->from, i);
}

static void report_progress(const struct crew *crew)
{
    pyr_job *job = crew->plan.job;
    if (!job->settings.progress)
        return;
    const double done = (double)job->runs_done + (double)crew->strips_done / (double)crew->strips;
    pthread_mutex_lock(&job->lock);
    job->settings.progress(job->settings.user,
                           done / (double)(job->runs_done + 1 + job->runs_ahead));
    pthread_mutex_unlock(&job->lock);
}

static void finish_strip(struct crew *crew, struct store *store, size_t index)
{
    store->strip[index].finished = true;
    while (store->done < store->strips && store->strip[store->done].finished)
        store->done++;
    free_passed_strips(&crew->plan);
    crew->strips_done++;
    report_progress(crew);
}

static void *work(void *argument)
{
    struct worker *worker = argument;
    struct crew *crew = worker->crew;
    pthread_mutex_lock(&crew->lock);
    while (job_ok(crew->plan.job)) {
        struct store *store = choose(crew);
        if (store) {
            const size_t index = store->claimed++;
            crew->busy++;
            if (crew->idle && choose(crew))
                pthread_cond_signal(&crew->wake);
            pthread_mutex_unlock(&crew->lock);
            compute_strip(worker, store, index);
            pthread_mutex_lock(&crew->lock);
            crew->busy--;
            finish_strip(crew, store, index);
        } else if (crew->busy) {
            crew->idle++;
            pthread_cond_wait(&crew->wake, &crew->lock);
            crew->idle--;
        } else {
            break;
        }
    }
    pthread_cond_broadcast(&crew->wake);
    pthread_mutex_unlock(&crew->lock);
    buffer_put(crew->plan.job, worker->memory, worker->memory_size);
    return NULL;
}

/* The caller is worker 0. If threads cannot be had, fewer do the same work. */
static void work_together(struct crew *crew, size_t threads)
{
    struct worker workers[PYR_MAX_THREADS];
    for (size_t i = 0; i < PYR_MAX_THREADS; i++)
        workers[i] = (struct worker){.crew = crew, .index = i};
    size_t started = 1;
    pthread_attr_t attributes;
    if (!pthread_attr_init(&attributes)) {
        pthread_attr_setstacksize(&attributes, STACK_SIZE);
        while (started < threads &&
               !pthread_create(&workers[started].thread, &attributes, work, &workers[started]))
            started++;
        pthread_attr_destroy(&attributes);
    }
    work(&workers[0]);
    while (--started)
        pthread_join(workers[started].thread, NULL);
}

bool graph_run(pyr_job *job, struct rows *const *targets, size_t count)
{
    if (!job_ok(job))
        return false;
    struct crew crew = {
        .plan = {.job = job}, .lock = PTHREAD_MUTEX_INITIALIZER, .wake = PTHREAD_COND_INITIALIZER};
    job->runs_ahead -= job->runs_ahead > 0;
    if (plan_build(&crew.plan, targets, count)) {
        size_t most = 1;
        for (size_t i = 0; i < crew.plan.count; i++) {
            const size_t left = crew.plan.stores[i]->strips - crew.plan.stores[i]->done;
            crew.strips += left;
            most = max_size(most, left);
        }
        const size_t threads = min_size(job->settings.threads, most);
        crew.lookahead = threads == 1 ? 1 : threads + 1;
        work_together(&crew, threads);
    }
    job->runs_done++;
    plan_free(&crew.plan);
    pthread_cond_destroy(&crew.wake);
    pthread_mutex_destroy(&crew.lock);
    return job_ok(job);
}

bool graph_run_and_keep(pyr_job *job, struct rows *const *targets, size_t count)
{
    for (size_t i = 0; job_ok(job) && i < count; i++)
        targets[i]->kept = true;
    return graph_run(job, targets, count);
}

const void *rows_kept_row(const struct rows *rows, size_t y)
{
    return cursor_row(&(struct cursor){.rows = rows}, y);
}

void rows_page_out_row(const struct rows *rows, size_t y)
{
    if ((y + 1) % rows->strip_rows == 0)
        rest_strip(rows->store, y / rows->strip_rows);
}

struct spans {
    void (*work)(void *, struct span);
    void *context;
};

static void spans_strip(struct cursor *cursor, struct span span, void *out)
{
    const struct spans *spans = cursor->rows->state;
    (void)out;
    spans->work(spans->context, span);
}

bool graph_run_spans(pyr_job *job, size_t count, size_t grain,
                     void (*function)(void *, struct span), void *context)
{
    static const struct rows_ops ops = {.strip = spans_strip};
    const struct spans spans = {function, context};
    struct rows *rows = rows_new(job, &ops, 1, count, 0, NULL, 0, &spans, sizeof spans);
    if (!rows || !count)
        return rows;
    rows->strip_rows = grain;
    return graph_run(job, &rows, 1);
}
