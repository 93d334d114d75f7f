/* Before a run: finds the stored rows, cuts them into strips, and tables what each strip reads. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "core/buffer.h"
#include "graph/store.h"

/* A strip of the largest rows: tall enough to hide its overlap, small enough to stay in cache. */
enum { USUAL_STRIP_ROWS = 32, FEWEST_STRIP_PIXELS = 1 << 15, MOST_STRIP_PIXELS = 1 << 20 };
enum { MOST_STRIPS = 1 << 20 }; /* in a whole plan, which bounds its tables */

static bool complete(const struct store *store)
{
    return store->strips && store->done == store->strips;
}

static bool append(struct plan *plan, struct store *store)
{
    if (plan->count == plan->capacity) {
        const size_t capacity = 2 * plan->capacity + 64;
        struct store **grown = reallocarray(plan->stores, capacity, sizeof(struct store *));
        if (!grown)
            return job_out_of_memory(plan->job);
        plan->stores = grown;
        plan->capacity = capacity;
    }
    plan->stores[plan->count++] = store;
    return true;
}

static bool collect(struct plan *plan, struct rows *rows)
{
    if (rows->stored && !rows->store) {
        rows->store = job_alloc(plan->job, 1, sizeof *rows->store);
        if (!rows->store)
            return false;
        rows->store->rows = rows;
    }
    struct store *store = rows->store;
    if (store && store->planned)
        return true;
    if (rows->spent)
        return job_misuse(plan->job, NULL, "a file is read only once; use pyr_keep to hold it");
    if (!store || !complete(store)) {
        struct rows *after = rows->after;
        if (after && !after->spent && !collect(plan, after))
            return false;
        for (size_t i = 0; i < rows->inputs; i++)
            if (!collect(plan, rows->input[i].from))
                return false;
    }
    if (!store)
        return true;
    store->planned = true;
    return append(plan, store);
}

/*
 * All rows get about the same number of strips, so that a strip of a coarse level covers no more
 * of the picture than one of level 0, and the fine levels need not be held long to wait for it.
 */
static bool cut_strips(const struct plan *plan)
{
    size_t strips = 1;
    for (size_t i = 0; i < plan->count; i++) {
        const struct rows *rows = plan->stores[i]->rows;
        const size_t usual = max_size(USUAL_STRIP_ROWS, FEWEST_STRIP_PIXELS / rows->width);
        const size_t tall = min_size(usual, ceil_div(MOST_STRIP_PIXELS, rows->width));
        strips = max_size(strips, ceil_div(rows->height, tall));
    }
    strips = min_size(strips, ceil_div(MOST_STRIPS, max_size(plan->count, 1)));
    for (size_t i = 0; i < plan->count; i++) {
        struct store *store = plan->stores[i];
        struct rows *rows = store->rows;
        if (store->strip)
            continue;
        if (!rows->strip_rows)
            rows->strip_rows = ceil_div(rows->height, strips);
        rows->strip_rows = min_size(rows->strip_rows, rows->height);
        store->strips = ceil_div(rows->height, rows->strip_rows);
        store->strip = job_alloc(plan->job, store->strips, sizeof *store->strip);
    }
    return job_ok(plan->job);
}

static struct supply *find_supply(struct plan *plan, struct store *reader, struct store *from)
{
    struct supply *supply = reader->supplies;
    while (supply && supply->from != from)
        supply = supply->next;
    if (supply)
        return supply;
    supply = arena_alloc(&plan->arena, 1, sizeof *supply);
    struct span *needs = arena_alloc(&plan->arena, reader->strips, sizeof *needs);
    size_t *oldest = arena_alloc(&plan->arena, reader->strips, sizeof *oldest);
    if (!supply || !needs || !oldest)
        return NULL;
    for (size_t i = 0; i < reader->strips; i++)
        needs[i].first = from->strips; /* empty */
    *supply = (struct supply){from, needs, oldest, reader->supplies};
    return reader->supplies = supply;
}

/* Records what a strip of `reader` needs so as to have a span of `rows` computed. */
static bool trace(struct plan *plan, struct store *reader, size_t strip, const struct rows *rows,
                  struct span span)
{
    for (size_t i = 0; i < rows->inputs; i++) {
        const struct rows *from = rows->input[i].from;
        const struct span reach = !rows->input[i].window ? span
                                  : rows->ops->reach     ? rows->ops->reach(rows, i, span)
                                                         : (struct span){0, from->height};
        if (reach.first >= reach.end)
            continue;
        if (!from->stored) {
            if (!trace(plan, reader, strip, from, reach))
                return false;
            continue;
        }
        const struct supply *supply = find_supply(plan, reader, from->store);
        if (!supply)
            return job_out_of_memory(plan->job);
        struct span *needs = &supply->needs[strip];
        needs->first = min_size(needs->first, reach.first / from->strip_rows);
        needs->end = max_size(needs->end, ceil_div(reach.end, from->strip_rows));
    }
    return true;
}

static bool table_needs(struct plan *plan, struct store *store)
{
    store->cursors =
        arena_alloc(&plan->arena, plan->job->settings.threads, sizeof(struct cursor *));
    if (!store->cursors)
        return job_out_of_memory(plan->job);
    for (size_t strip = 0; strip < store->strips; strip++)
        if (!trace(plan, store, strip, store->rows, strip_span(store->rows, strip)))
            return false;
    for (const struct supply *supply = store->supplies; supply; supply = supply->next) {
        size_t oldest = SIZE_MAX;
        for (size_t strip = store->strips; strip--;)
            supply->oldest[strip] = oldest = min_size(oldest, supply->needs[strip].first);
    }
    return true;
}

bool plan_build(struct plan *plan, struct rows *const *targets, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!collect(plan, rows_store(targets[i])))
            return false;
        targets[i]->store->is_target = true;
    }
    for (size_t i = 0; i < plan->count; i++) {
        struct rows *last = plan->stores[i]->rows->last;
        if (last && !complete(plan->stores[i]) && !collect(plan, last))
            return false;
    }
    if (!cut_strips(plan))
        return false;
    for (size_t i = 0; i < plan->count; i++)
        if (!complete(plan->stores[i]) && !table_needs(plan, plan->stores[i]))
            return false;
    return true;
}

void store_release(struct store *store, size_t end)
{
    for (; store->freed < end; store->freed++) {
        struct strip *strip = &store->strip[store->freed];
        buffer_put(store->rows->job, strip->data, strip_bytes(store->rows));
        strip->data = NULL;
    }
}

void plan_free(struct plan *plan)
{
    for (size_t i = 0; i < plan->count; i++) {
        struct store *store = plan->stores[i];
        if (store->strip && !store->rows->kept) {
            store_release(store, store->strips);
            memset(store->strip, 0, store->strips * sizeof *store->strip);
            store->freed = store->done = store->claimed = 0;
            store->rows->spent = store->rows->ops->serial;
        }
        store->planned = store->is_target = false;
        store->supplies = NULL;
        store->cursors = NULL;
    }
    free(plan->stores);
    arena_free(&plan->arena);
}
