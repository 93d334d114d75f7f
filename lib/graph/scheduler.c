/* The threads of a run. Each claims a strip from demand.c, computes it, and reports back. */
#include "graph/scheduler.h"

#include "core/buffer.h"
#include "graph/store.h"

#define STACK_SIZE MIB

struct thread_pool {
    struct plan plan;
    pthread_mutex_t lock; /* guards the stores' counters, and all below */
    pthread_cond_t wake;
    struct demand demand;
    size_t busy, idle;
    size_t strips_done, strips;
};

struct pool_worker {
    struct thread_pool *pool;
    size_t index;
    pthread_t thread;
    unsigned char *memory; /* for the cursors of every strip in turn, so it stays in cache */
    size_t memory_size;
};

static struct cursor *prepare_cursors(struct pool_worker *worker, const struct store *store,
                                      struct span span)
{
    struct plan *plan = &worker->pool->plan;
    struct cursor **root = &store->run.cursors[worker->index];
    if (!*root && !(*root = cursor_tree(store->rows, &plan->arena))) {
        job_out_of_memory(plan->job);
        return NULL;
    }
    cursor_aim(*root, span);
    const size_t size = cursor_bind(*root, NULL);
    if (size > worker->memory_size) {
        buffer_put(plan->job, worker->memory, worker->memory_size);
        worker->memory = buffer_get(plan->job, size);
        worker->memory_size = worker->memory ? size : 0;
        if (!worker->memory)
            return NULL;
    }
    cursor_bind(*root, worker->memory);
    return *root;
}

static void compute_strip(struct pool_worker *worker, struct store *store, size_t index)
{
    const struct rows *rows = store->rows;
    const struct span span = strip_span(rows, index);
    struct cursor *cursor = prepare_cursors(worker, store, span);
    unsigned char *out = rows->row_bytes ? buffer_get(rows->job, strip_bytes(rows)) : NULL;
    store->strip[index].data = out;
    if (!cursor || !job_ok(rows->job))
        return;

    if (rows->ops->strip)
        rows->ops->strip(cursor, span, out);
    else
        for (size_t y = span.first; y < span.end; y++)
            rows->ops->row(cursor, y, out ? out + (y - span.first) * rows->row_bytes : NULL);
    store_page_out(store, index);
    for_each_input(&store->strip[index], store_page_out);
}

static void report_progress(const struct thread_pool *pool)
{
    pyr_job *job = pool->plan.job;
    if (!job->settings.progress)
        return;
    const size_t runs = job->runs_done - job->runs_before_stage;
    const double done = (double)runs + (double)pool->strips_done / (double)pool->strips;
    pthread_mutex_lock(&job->lock);
    job->settings.progress(job->settings.user, done / (double)(runs + 1 + job->runs_ahead));
    pthread_mutex_unlock(&job->lock);
}

static void *work(void *argument)
{
    struct pool_worker *worker = argument;
    struct thread_pool *pool = worker->pool;
    pthread_mutex_lock(&pool->lock);
    while (job_ok(pool->plan.job)) {
        size_t index = 0;
        struct store *store = demand_claim(&pool->demand, &index);
        if (store) {
            pool->busy++;
            if (pool->idle && pool->demand.ready)
                pthread_cond_signal(&pool->wake);
            pthread_mutex_unlock(&pool->lock);
            compute_strip(worker, store, index);
            pthread_mutex_lock(&pool->lock);
            pool->busy--;
            demand_finish(&pool->demand, store, index);
            pool->strips_done++;
            report_progress(pool);
        } else if (pool->busy) {
            pool->idle++;
            pthread_cond_wait(&pool->wake, &pool->lock);
            pool->idle--;
        } else {
            break;
        }
    }
    pthread_cond_broadcast(&pool->wake);
    pthread_mutex_unlock(&pool->lock);
    buffer_put(pool->plan.job, worker->memory, worker->memory_size);
    return NULL;
}

/* The caller is worker 0. If threads cannot be had, fewer do the same work. */
static void work_together(struct thread_pool *pool, size_t threads)
{
    struct pool_worker workers[PYR_MAX_THREADS];
    for (size_t i = 0; i < PYR_MAX_THREADS; i++)
        workers[i] = (struct pool_worker){.pool = pool, .index = i};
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
    struct thread_pool pool = {
        .plan = {.job = job}, .lock = PTHREAD_MUTEX_INITIALIZER, .wake = PTHREAD_COND_INITIALIZER};
    job->runs_ahead -= job->runs_ahead > 0;
    if (plan_build(&pool.plan, targets, count)) {
        size_t most = 1;
        for (const struct store *store = pool.plan.first; store; store = store->run.later) {
            const size_t left = store_complete(store)
                                    ? 0
                                    : ceil_div(store->run.rows_needed, store->rows->strip_rows);
            pool.strips += left;
            most = max_size(most, left);
        }
        const size_t threads = min_size(job->settings.threads, most);
        demand_start(&pool.demand, &pool.plan, threads == 1 ? 1 : threads + 1);
        work_together(&pool, threads);
        if (job_ok(job) && !demand_is_met(&pool.demand))
            job_internal_error(job, "the scheduler stalled with work left");
    }
    job->runs_done++;
    plan_free(&pool.plan);
    pthread_cond_destroy(&pool.wake);
    pthread_mutex_destroy(&pool.lock);
    return job_ok(job);
}

void graph_expect_runs(pyr_job *job, size_t runs)
{
    job->runs_ahead = max_size(job->runs_ahead, runs);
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
