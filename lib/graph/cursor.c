/*
 * Fetching rows: from a strip if they are stored, else by computing them into a small cache.
 *
 * A thread has a tree of cursors for each store that it computes. A windowed link starts a new
 * group in the tree. All cursors of a group are asked for the same row at the same time, so rows
 * that are read several times within it get one cursor, and are computed once.
 */
#include <stdlib.h>
#include <string.h>

#include "core/buffer.h"
#include "graph/store.h"

enum { ALIGNMENT = 64 };

struct slot {
    size_t y, used_at;
};

struct tree {
    struct cursor *root, *newest;
    struct arena *arena;
};

static bool add_inputs(struct tree *tree, struct cursor *cursor);

static struct cursor *add_cursor(struct tree *tree, struct cursor *parent, size_t input)
{
    const struct link *link = &parent->rows->input[input];
    const struct rows *from = link->from;
    if (parent->rows->ops->takes_bytes && from->unpacked && !from->stored)
        from = from->input->from;
    struct cursor *leader = parent->leader;
    for (struct cursor *c = leader->next_in_group; c && !link->window; c = c->next_in_group) {
        if (c->rows == from) {
            c->readers++;
            return c;
        }
    }
    struct cursor *cursor = arena_alloc(tree->arena, 1, sizeof *cursor);
    if (!cursor)
        return NULL;
    *cursor = (struct cursor){.rows = from,
                              .columns = {0, from->width},
                              .root = tree->root,
                              .parent = parent,
                              .parent_input = input,
                              .leader = link->window ? cursor : leader,
                              .readers = 1};
    tree->newest = tree->newest->next = cursor;
    if (!link->window) {
        cursor->next_in_group = leader->next_in_group;
        leader->next_in_group = cursor;
    }
    if (from->stored)
        return cursor;
    cursor->window = max_size(link->window, 1);
    cursor->slots = arena_alloc(tree->arena, cursor->window, sizeof *cursor->slots);
    return cursor->slots && add_inputs(tree, cursor) ? cursor : NULL;
}

static bool add_inputs(struct tree *tree, struct cursor *cursor)
{
    cursor->input = arena_alloc(tree->arena, cursor->rows->inputs, sizeof(struct cursor *));
    for (size_t i = 0; cursor->input && i < cursor->rows->inputs; i++)
        if (!(cursor->input[i] = add_cursor(tree, cursor, i)))
            return false;
    return cursor->input;
}

struct cursor *cursor_tree(const struct rows *rows, struct arena *arena)
{
    struct cursor *root = arena_alloc(arena, 1, sizeof *root);
    if (!root)
        return NULL;
    *root =
        (struct cursor){.rows = rows, .columns = {0, rows->width}, .root = root, .leader = root};
    return add_inputs(&(struct tree){root, root, arena}, root) ? root : NULL;
}

static struct span span_to_serve(const struct cursor *cursor)
{
    const struct rows *reader = cursor->parent->rows;
    const struct span asked = cursor->parent->span;
    if (cursor->leader != cursor || asked.first >= asked.end)
        return asked;
    return reader->ops->reach ? reader->ops->reach(reader, cursor->parent_input, asked)
                              : (struct span){0, cursor->rows->height};
}

void cursor_aim(struct cursor *root, struct span span)
{
    root->span = span;
    for (struct cursor *c = root->next; c; c = c->next) {
        c->span = span_to_serve(c);
        if (c->span.first < c->span.end && c->span.end > c->rows->height) {
            job_internal_error(c->rows->job, "an operation reaches past the end of its input");
            c->span = (struct span){0, 0};
        }
    }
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
    size_t used = 0, longest_windowed_row = 0;
    root->scratch = carve(memory, &used, root->rows->scratch);
    for (struct cursor *c = root->next; c; c = c->next) {
        if (c->leader == c)
            longest_windowed_row = max_size(longest_windowed_row, c->rows->row_bytes);
        if (c->span.first >= c->span.end)
            continue;
        c->scratch = carve(memory, &used, c->window ? c->rows->scratch : 0);
        c->buffers = carve(memory, &used, c->window * buffer_pitch(c->rows));
        for (size_t i = 0; i < c->window; i++)
            c->slots[i] = (struct slot){.y = SIZE_MAX};
    }
    root->zeros = carve(memory, &used, longest_windowed_row);
    root->zeroed = 0;
    return used;
}

static bool serves(const struct cursor *cursor, size_t y)
{
    return y >= cursor->span.first && y < cursor->span.end;
}

/* Such a row may be unwritten or freed. The job fails, and the caller finishes on zeros. */
__attribute__((cold)) static const void *row_out_of_reach(struct cursor *cursor)
{
    const struct rows *rows = cursor->rows;
    job_internal_error(rows->job, "an operation reads a row outside its reach");
    if (!cursor->stand_in) {
        cursor->stand_in = buffer_get(rows->job, rows->row_bytes);
        if (!cursor->stand_in)
            abort(); /* there is no safe memory to return */
        memset(cursor->stand_in, 0, rows->row_bytes);
    }
    return cursor->stand_in;
}

const void *cursor_row(struct cursor *cursor, size_t y)
{
    const struct rows *rows = cursor->rows;
    if (!serves(cursor, y))
        return row_out_of_reach(cursor);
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

const void *cursor_columns_in(struct cursor *cursor, size_t y, struct span columns, void *spare)
{
    if (!cursor->window || cursor->readers > 1 || !serves(cursor, y))
        return cursor_row(cursor, y);
    const struct span all = cursor->columns;
    cursor->columns = columns;
    cursor->rows->ops->row(cursor, y, spare);
    cursor->columns = all;
    return spare;
}

const void *cursor_row_in(struct cursor *cursor, size_t y, void *spare)
{
    return cursor_columns_in(cursor, y, (struct span){0, cursor->rows->width}, spare);
}

void cursor_copy_row(struct cursor *cursor, size_t y, void *out)
{
    const void *row = cursor_row_in(cursor, y, out);
    if (row != out)
        memcpy(out, row, cursor->rows->row_bytes);
}

const void *cursor_zeros(struct cursor *cursor)
{
    struct cursor *root = cursor->root;
    if (root->zeroed < cursor->rows->row_bytes) {
        root->zeroed = cursor->rows->row_bytes;
        memset(root->zeros, 0, root->zeroed);
    }
    return root->zeros;
}
