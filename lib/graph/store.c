/* The strips of stored rows, and rows that are kept from one run to the next. */
#include "graph/store.h"

#include <stdlib.h>

#include "core/buffer.h"
#include "graph/scheduler.h"

void store_free_strip(struct store *store, size_t index)
{
    buffer_put(store->rows->job, store->strip[index].data, strip_bytes(store->rows));
    store->strip[index].data = NULL;
}

static void free_strips(void *object)
{
    struct store *store = object;
    for (size_t i = 0; store->strip && i < store->strips; i++)
        store_free_strip(store, i);
    free(store->strip);
    store->strip = NULL;
}

struct store *store_new(struct rows *rows)
{
    struct store *store = scope_alloc(rows->scope, 1, sizeof *store);
    if (store)
        store->rows = rows;
    return store && scope_defer(rows->scope, free_strips, store) ? store : NULL;
}

void store_clear(struct store *store)
{
    free_strips(store);
    store->done = store->claimed = 0;
    store->rows->spent = store->rows->ops->serial;
}

struct rows *rows_move(struct rows *kept)
{
    static const struct rows_ops ops = {.serial = true}; /* so that they are spent once freed */
    struct rows *rows = rows_like(kept, &ops, kept->channels, NULL, 0, NULL, 0);
    if (!rows || !(rows->store = store_new(rows)))
        return NULL;
    rows->row_bytes = kept->row_bytes;
    rows->strip_rows = kept->strip_rows;
    rows->stored = rows->kept = true;
    *rows->store = *kept->store;
    rows->store->rows = rows;
    *kept->store = (struct store){.rows = kept};
    return rows;
}

void store_page_out(struct store *store, size_t index)
{
    buffer_page_out(store->rows->job, store->strip[index].data, strip_bytes(store->rows));
}

bool graph_run_and_keep(pyr_job *job, struct rows *const *targets, size_t count)
{
    for (size_t i = 0; job_ok(job) && i < count; i++)
        if (rows_check_job(job, targets[i]))
            targets[i]->kept = true;
    return graph_run(job, targets, count);
}

void rows_release(struct rows *rows)
{
    if (rows)
        rows->kept = false;
}

void rows_discard(struct rows *rows)
{
    rows_release(rows);
    if (rows && rows->store && rows->store->claimed)
        store_clear(rows->store);
}

bool rows_are_complete(const struct rows *rows)
{
    return rows->store && store_complete(rows->store);
}

const void *rows_kept_row(const struct rows *rows, size_t y)
{
    const struct span there = {0, rows_are_complete(rows) ? rows->height : 0};
    return cursor_row(&(struct cursor){.rows = rows, .span = there}, y);
}

void rows_page_out_row(const struct rows *rows, size_t y)
{
    if ((y + 1) % rows->strip_rows == 0)
        store_page_out(rows->store, y / rows->strip_rows);
}
