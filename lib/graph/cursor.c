/* Fetching rows: from a strip if they are stored, else by computing them into a small cache. */
#include <stdint.h>
#include <string.h>

#include "graph/store.h"

enum { ALIGNMENT = 64 };

struct slot {
    size_t y, used_at;
};

static bool add_inputs(struct cursor *root, struct cursor *cursor, struct arena *arena);

/* Within a group, rows with several readers get one cursor, and so are computed once. */
static struct cursor *add_cursor(struct cursor *root, const struct link *link, const void *group,
                                 struct arena *arena)
{
    for (struct cursor *c = root->next; c && !link->window; c = c->next) {
        if (c->rows == link->from && c->group == group) {
            c->readers++;
            return c;
        }
    }
    struct cursor *cursor = arena_alloc(arena, 1, sizeof *cursor);
    if (!cursor)
        return NULL;
    *cursor = (struct cursor){.rows = link->from,
                              .next = root->next,
                              .group = link->window ? cursor : group,
                              .readers = 1};
    root->next = cursor;
    if (link->from->stored)
        return cursor;
    cursor->window = max_size(link->window, 1);
    cursor->slots = arena_alloc(arena, cursor->window, sizeof *cursor->slots);
    return cursor->slots && add_inputs(root, cursor, arena) ? cursor : NULL;
}

static bool add_inputs(struct cursor *root, struct cursor *cursor, struct arena *arena)
{
    const struct rows *rows = cursor->rows;
    cursor->input = arena_alloc(arena, rows->inputs, sizeof(struct cursor *));
    for (size_t i = 0; cursor->input && i < rows->inputs; i++) {
        cursor->input[i] = add_cursor(root, &rows->input[i], cursor->group, arena);
        if (!cursor->input[i])
            return false;
    }
    return cursor->input;
}

struct cursor *cursor_tree(const struct rows *rows, struct arena *arena)
{
    struct cursor *root = arena_alloc(arena, 1, sizeof *root);
    if (!root)
        return NULL;
    *root = (struct cursor){.rows = rows, .group = root};
    return add_inputs(root, root, arena) ? root : NULL;
}

static size_t buffer_pitch(const struct rows *rows)
{
    return round_up(rows->row_bytes, ALIGNMENT);
}

static void *carve(unsigned char *memory, size_t *used, size_t size)
{
    void *piece = memory ? memory + *used : NULL;
    *used += round_up(size, ALIGNMENT);
    return piece;
}

size_t cursor_bind(struct cursor *root, unsigned char *memory)
{
    size_t used = 0;
    for (struct cursor *c = root; c; c = c->next) {
        const bool computes = c == root || c->window, windowed = c != root && c->group == c;
        c->scratch = carve(memory, &used, computes ? c->rows->scratch : 0);
        c->buffers = carve(memory, &used, c->window * buffer_pitch(c->rows));
        c->zeros = carve(memory, &used, windowed ? c->rows->row_bytes : 0);
        c->zeroed = false;
        for (size_t i = 0; i < c->window; i++)
            c->slots[i] = (struct slot){.y = SIZE_MAX};
    }
    return used;
}

const void *cursor_row(struct cursor *cursor, size_t y)
{
    const struct rows *rows = cursor->rows;
    if (!cursor->window)
        return rows->store->strip[y / rows->strip_rows].data +
               y % rows->strip_rows * rows->row_bytes;

    /* The slot that has the row, or else the least recently used. */
    size_t at = 0;
    for (size_t i = 1; i < cursor->window && cursor->slots[at].y != y; i++)
        if (cursor->slots[i].y == y || cursor->slots[i].used_at < cursor->slots[at].used_at)
            at = i;
    void *row = cursor->buffers + at * buffer_pitch(rows);
    if (cursor->slots[at].y != y)
        rows->ops->row(cursor, y, row);
    cursor->slots[at] = (struct slot){y, ++cursor->clock};
    return row;
}

const void *cursor_row_in(struct cursor *cursor, size_t y, void *spare)
{
    if (!cursor->window || cursor->readers > 1)
        return cursor_row(cursor, y);
    cursor->rows->ops->row(cursor, y, spare);
    return spare;
}

void cursor_copy_row(struct cursor *cursor, size_t y, void *out)
{
    const void *row = cursor_row_in(cursor, y, out);
    if (row != out)
        memcpy(out, row, cursor->rows->row_bytes);
}

const void *cursor_zeros(struct cursor *cursor)
{
    if (!cursor->zeroed)
        memset(cursor->zeros, 0, cursor->rows->row_bytes);
    cursor->zeroed = true;
    return cursor->zeros;
}
