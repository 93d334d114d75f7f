/*
 * The planner. Before a run it sorts the stored rows so that inputs come first. Then, from the
 * targets back to the files, it cuts each into strips and lists what each strip reads. Every node
 * of the graph is visited once, and the inline rows behind one store are few (see rows.c), so
 * planning is linear in the graph.
 */
#include <math.h>
#include <stdlib.h>

#include "graph/store.h"

/* A strip of the largest rows: tall enough to hide its overlap, small enough to stay in cache. */
enum { USUAL_STRIP_ROWS = 32, FEWEST_STRIP_PIXELS = 1 << 15, MOST_STRIP_PIXELS = 1 << 20 };
enum { MOST_STRIPS = 1 << 20 }; /* in a whole plan, which bounds its tables */

/* A depth-first search with a stack of its own, since a graph may be very deep. */
struct search {
    struct plan *plan;
    size_t stores_capacity;
    struct visit {
        struct rows *rows;
        size_t next; /* 0 stands for rows->after, and i + 1 for input i */
    } * stack;
    size_t depth, stack_capacity;
};

/* An array with room for one more item. On failure it is the old one, and the job has failed. */
static void *with_room(pyr_job *job, void *array, size_t count, size_t *capacity, size_t size)
{
    if (count < *capacity)
        return array;
    void *grown = reallocarray(array, 2 * count + 64, size);
    if (!grown) {
        job_out_of_memory(job);
        return array;
    }
    *capacity = 2 * count + 64;
    return grown;
}

static void enter(struct search *search, struct rows *rows)
{
    pyr_job *job = search->plan->job;
    if (rows->visited_in_run == job->runs_done + 1)
        return;
    rows->visited_in_run = job->runs_done + 1;
    if (rows->spent)
        job_misuse(job, NULL, "a file is read only once; use pyr_keep to hold it");
    if (rows->stored && !rows->store)
        rows->store = store_new(rows);
    search->stack = with_room(job, search->stack, search->depth, &search->stack_capacity,
                              sizeof *search->stack);
    if (!job_ok(job))
        return;
    const bool needs_inputs = !rows->store || !store_complete(rows->store);
    search->stack[search->depth++] = (struct visit){rows, needs_inputs ? 0 : rows->inputs + 1};
}

static void leave(struct search *search)
{
    struct plan *plan = search->plan;
    struct store *store = search->stack[--search->depth].rows->store;
    if (!store)
        return;
    plan->stores = with_room(plan->job, plan->stores, plan->count, &search->stores_capacity,
                             sizeof(struct store *));
    if (!job_ok(plan->job))
        return;
    store->run.order = plan->count;
    plan->stores[plan->count++] = store;
}

/* Adds the stored rows that `rows` depends on to the plan, and then `rows` itself. */
static bool collect(struct search *search, struct rows *rows)
{
    enter(search, rows);
    while (search->depth && job_ok(search->plan->job)) {
        struct visit *visit = &search->stack[search->depth - 1];
        const size_t next = visit->next++;
        struct rows *after = visit->rows->after;
        if (next > visit->rows->inputs)
            leave(search);
        else if (next)
            enter(search, visit->rows->input[next - 1].from);
        else if (after && !after->spent)
            enter(search, after);
    }
    return job_ok(search->plan->job);
}

/* For targets and for the pages of files, which are computed to their end. */
static void need_whole(struct store *store)
{
    store->run.rows_needed = store->rows->height;
}

static bool collect_all(struct plan *plan, struct rows *const *targets, size_t count)
{
    struct search search = {.plan = plan};
    for (size_t i = 0; i < count && rows_check_job(plan->job, targets[i]); i++)
        rows_store(targets[i]);
    for (size_t i = 0; job_ok(plan->job) && i < count && collect(&search, targets[i]); i++) {
        targets[i]->store->run.is_target = true;
        need_whole(targets[i]->store);
    }
    for (size_t i = 0; job_ok(plan->job) && i < plan->count; i++) {
        struct rows *last = plan->stores[i]->rows->last;
        if (last && !store_complete(plan->stores[i]))
            collect(&search, last);
    }
    free(search.stack);
    return job_ok(plan->job);
}

/* The strips that rows would have by themselves. */
static size_t natural_strips(const struct rows *rows)
{
    const size_t usual = max_size(USUAL_STRIP_ROWS, FEWEST_STRIP_PIXELS / rows->width);
    return ceil_div(rows->height, min_size(usual, ceil_div(MOST_STRIP_PIXELS, rows->width)));
}

/*
 * A run sweeps down the picture in `steps`. All rows get a strip for each step during which they
 * are read. So a strip of a coarse level covers no more of the picture than one of level 0, and
 * the fine levels need not be held long to wait for it; and a small layer gets few strips.
 */
static bool cut_strips(const struct plan *plan, struct store *store, size_t steps)
{
    struct rows *rows = store->rows;
    if (store->strip)
        return true;
    const size_t in_step = (size_t)ceil((double)steps * store->run.share);
    const size_t most = 1 + MOST_STRIPS / (plan->count + 1);
    const size_t strips = max_size(min_size(max_size(in_step, natural_strips(rows)), most), 1);
    if (!rows->strip_rows)
        rows->strip_rows = ceil_div(rows->height, strips);
    rows->strip_rows = min_size(rows->strip_rows, rows->height);
    store->strips = ceil_div(rows->height, rows->strip_rows);
    store->strip = calloc(store->strips, sizeof *store->strip);
    return store->strip || job_out_of_memory(plan->job);
}

static bool reads_store(const struct cursor *cursor)
{
    return cursor->rows->stored && cursor->span.first < cursor->span.end;
}

static bool list_dependencies(struct plan *plan, struct strip *strip, struct cursor *root)
{
    size_t count = 0;
    for (const struct cursor *c = root->next; c; c = c->next)
        count += reads_store(c);
    if (count && !(strip->dependency = arena_alloc(&plan->arena, count, sizeof *strip->dependency)))
        return job_out_of_memory(plan->job);
    for (struct cursor *c = root->next; count && c; c = c->next) {
        if (!reads_store(c))
            continue;
        struct store *on = c->rows->store;
        strip->dependency[strip->dependencies++] = (struct dependency){on, c->span};
        on->run.rows_needed = max_size(on->run.rows_needed, c->span.end);
        c->strips_served++;
    }
    return job_ok(plan->job);
}

/* Lists what each needed strip reads. Those inputs inherit eagerness, and a share of the sweep. */
static bool trace_store(struct plan *plan, struct store *store)
{
    struct schedule *run = &store->run;
    run->cursors = arena_alloc(&plan->arena, plan->job->settings.threads, sizeof(struct cursor *));
    struct cursor *root = cursor_tree(store->rows, &plan->arena);
    if (!run->cursors || !root)
        return job_out_of_memory(plan->job);
    run->cursors[0] = root;
    const size_t strips = ceil_div(run->rows_needed, store->rows->strip_rows);
    for (size_t i = 0; i < strips; i++) {
        cursor_aim(root, strip_span(store->rows, i));
        if (!list_dependencies(plan, &store->strip[i], root))
            return false;
    }
    for (const struct cursor *c = root->next; c; c = c->next) {
        if (!c->strips_served)
            continue;
        struct schedule *input = &c->rows->store->run;
        input->eager |= run->eager && !c->rows->ops->serial;
        input->share =
            fmax(input->share, run->share * ((double)c->strips_served / (double)store->strips));
    }
    return true;
}

static void add_reader(struct store *store, size_t strip)
{
    store->strip[strip].readers++;
}

bool plan_build(struct plan *plan, struct rows *const *targets, size_t count)
{
    if (!collect_all(plan, targets, count))
        return false;
    size_t steps = 1;
    for (size_t i = 0; i < plan->count; i++)
        steps = max_size(steps, natural_strips(plan->stores[i]->rows));
    for (size_t i = plan->count; i--;) {
        struct store *store = plan->stores[i];
        if (store->rows->ops->serial)
            need_whole(store);
        store->run.eager |= store->rows->eager;
        if (store->run.is_target || store->run.share == 0)
            store->run.share = 1;
        if (!cut_strips(plan, store, steps) ||
            (!store_complete(store) && !trace_store(plan, store)))
            return false;
    }
    for (size_t i = 0; i < plan->count; i++)
        for (size_t s = 0; s < plan->stores[i]->strips; s++)
            for_each_input(&plan->stores[i]->strip[s], add_reader);
    return true;
}

void plan_free(struct plan *plan)
{
    for (size_t i = 0; i < plan->count; i++) {
        struct store *store = plan->stores[i];
        store->run = (struct schedule){0};
        if (store->strip && !store->rows->kept)
            store_clear(store);
        for (struct strip *s = store->strip; s && s < store->strip + store->strips; s++)
            *s = (struct strip){.data = s->data, .finished = s->finished};
    }
    free(plan->stores);
    arena_free(&plan->arena);
}
