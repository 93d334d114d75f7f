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

/* Starts the visit of rows that this run has not seen. Returns the rows that the search is at. */
static struct rows *enter(pyr_job *job, struct rows *rows, struct rows *reader)
{
    if (rows->visit.run == job->runs_done + 1)
        return reader;
    if (rows->spent)
        job_misuse(job, NULL, "a file is read only once; use pyr_keep to hold it");
    if (rows->stored && !rows->store)
        rows->store = store_new(rows);
    const bool needs_inputs = !rows->store || !store_complete(rows->store);
    rows->visit = (struct visit){job->runs_done + 1, reader, needs_inputs ? 0 : rows->inputs + 1};
    return rows;
}

static void append(struct plan *plan, struct store *store)
{
    store->run.order = plan->count++;
    store->run.earlier = plan->last;
    *(plan->last ? &plan->last->run.later : &plan->first) = store;
    plan->last = store;
}

/*
 * Adds the stored rows that `rows` depends on to the plan, and then `rows` itself. The search is
 * depth-first, but does not recurse, since a graph may be very deep.
 */
static bool collect(struct plan *plan, struct rows *rows)
{
    for (rows = enter(plan->job, rows, NULL); rows && job_ok(plan->job);) {
        const size_t next = rows->visit.next++;
        if (next > rows->inputs) {
            if (rows->store)
                append(plan, rows->store);
            rows = rows->visit.reader;
        } else if (next) {
            rows = enter(plan->job, rows->input[next - 1].from, rows);
        } else if (rows->after && !rows->after->spent) {
            rows = enter(plan->job, rows->after, rows);
        }
    }
    return job_ok(plan->job);
}

static bool collect_all(struct plan *plan, struct rows *const *targets, size_t count)
{
    for (size_t i = 0; i < count && rows_check_job(plan->job, targets[i]); i++)
        rows_store(targets[i]);
    for (size_t i = 0; job_ok(plan->job) && i < count && collect(plan, targets[i]); i++)
        targets[i]->store->run.is_target = true;
    for (struct store *store = plan->first; store && job_ok(plan->job); store = store->run.later)
        if (store->rows->last && !store_complete(store))
            collect(plan, store->rows->last);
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
    for (const struct store *store = plan->first; store; store = store->run.later)
        steps = max_size(steps, natural_strips(store->rows));
    for (struct store *store = plan->last; store; store = store->run.earlier) {
        if (store->run.is_target || store->rows->kept || store->rows->ops->serial)
            store->run.rows_needed = store->rows->height;
        store->run.eager |= store->rows->eager;
        if (store->run.is_target || store->run.share == 0)
            store->run.share = 1;
        if (!cut_strips(plan, store, steps) ||
            (!store_complete(store) && !trace_store(plan, store)))
            return false;
    }
    for (struct store *store = plan->first; store; store = store->run.later)
        for (size_t i = 0; i < store->strips; i++)
            for_each_input(&store->strip[i], add_reader);
    return true;
}

void plan_free(struct plan *plan)
{
    while (plan->first) {
        struct store *store = plan->first;
        plan->first = store->run.later;
        store->run = (struct schedule){0};
        if (store->strip && !store->rows->kept)
            store_clear(store);
        for (struct strip *s = store->strip; s && s < store->strip + store->strips; s++)
            *s = (struct strip){.data = s->data, .finished = s->finished};
    }
    arena_free(&plan->arena);
}
