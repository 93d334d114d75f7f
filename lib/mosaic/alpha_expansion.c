/*
 * An alpha-expansion move (Boykov, Veksler and Zabih 2001). Each cell for which one layer is
 * eligible either keeps its owner or goes to that layer. A minimum cut finds the choice with the
 * least total cost of the seams, so no move raises that cost.
 *
 * A node of the graph is a square block of cells, which change owner together. Costs
 * always come from single cells, so a thin object is not averaged away.
 */
#include <string.h>

#include "core/buffer.h"
#include "graph/scheduler.h"
#include "mosaic/min_cut.h"
#include "mosaic/seam_cost.h"

enum { BAND_BLOCKS = 3 }; /* how far a seam may move, unless `everywhere` is set */
enum { SPANS = 16 };      /* of rows, in which the threads build one graph */

enum block_flag { HAS_OWN = 1, HAS_MOVABLE = 2 };

struct cell_block {
    uint32_t node; /* or 0, if it is not in the graph */
    uint8_t flags;
};

struct expansion_move {
    const struct mosaic *mosaic;
    size_t index; /* of the layer that may grow */
    const struct rectangle *window;
    const struct cell *cells;
    unsigned shift;   /* a block has 2^shift cells each way */
    struct grid grid; /* of the blocks */
    struct cell_block *block;
    struct cut_node *node;
    bool threaded;
    size_t parity; /* of the rows of blocks that are being added */
};

/* A cell of the window, and its node. */
struct site {
    size_t x, y; /* on the canvas's grid */
    size_t owner;
    uint32_t node; /* or 0, if it keeps its owner */
};

static struct cell_block *block_at(const struct expansion_move *v, size_t column, size_t row)
{
    return &v->block[row * v->grid.width + column];
}

static void flag_blocks(const struct expansion_move *v)
{
    const struct grid cell_grid = v->mosaic->grid;
    const struct rectangle w = *v->window;
    const struct cell *cell = v->cells;
    for (size_t y = 0; y < w.height; y++) {
        const uint16_t *owner = owner_row(v->mosaic, &w, y);
        struct cell_block *blocks = block_at(v, 0, y >> v->shift);
        for (size_t x = 0; x < w.width; x++, cell++)
            if (cell->eligible)
                blocks[x >> v->shift].flags |=
                    owner[grid_column(&cell_grid, &w, x)] == v->index ? HAS_OWN : HAS_MOVABLE;
    }
}

static bool is_near_own(const struct expansion_move *v, size_t column, size_t row)
{
    const ptrdiff_t x = (ptrdiff_t)column, y = (ptrdiff_t)row, reach = (ptrdiff_t)BAND_BLOCKS;
    const struct rectangle near = grid_window(
        &v->grid, rectangle_between(x - reach, y - reach, x + reach + 1, y + reach + 1));
    for (size_t j = 0; j < near.height; j++)
        for (size_t i = 0; i < near.width; i++)
            if (block_at(v, grid_column(&v->grid, &near, i), grid_row(&near, j))->flags & HAS_OWN)
                return true;
    return false;
}

/* Gives a node to each block that may change owner, and returns their count. */
static size_t number_blocks(const struct expansion_move *v, bool everywhere)
{
    uint32_t count = 0;
    for (size_t y = 0; y < v->grid.height; y++)
        for (size_t x = 0; x < v->grid.width; x++)
            if (block_at(v, x, y)->flags & HAS_MOVABLE && (everywhere || is_near_own(v, x, y)))
                block_at(v, x, y)->node = ++count;
    return count;
}

static inline struct site site_at(const struct expansion_move *v, size_t column, size_t row)
{
    const struct rectangle *w = v->window;
    const size_t x = grid_column(&v->mosaic->grid, w, column),
                 owner = owner_row(v->mosaic, w, row)[x];
    const bool movable = owner != v->index && v->cells[row * w->width + column].eligible;
    return (struct site){x, grid_row(w, row), owner,
                         movable ? block_at(v, column >> v->shift, row >> v->shift)->node : 0};
}

/*
 * Adds the seam between p and the cell to its east or south. A node on the sink's side of the cut
 * goes to the layer. Its supply is the unary cost of that, and an edge's capacity is the pairwise
 * cost if only its head goes.
 */
static void add_border(const struct expansion_move *v, struct site p, struct site q, enum side side)
{
    const struct cell_border border = {p.x, p.y, side == SOUTH};
    const int64_t now = seam_cost(v->mosaic, border, p.owner, q.owner);
    struct cut_node *first = &v->node[p.node], *second = &v->node[q.node];
    if (p.node == q.node) {
        first->supply -= now;
        return;
    }
    const int64_t first_taken = p.node ? seam_cost(v->mosaic, border, v->index, q.owner) : 0;
    const int64_t second_taken = !q.node ? 0
                                 : p.node && p.owner == q.owner
                                     ? first_taken
                                     : seam_cost(v->mosaic, border, p.owner, v->index);
    if (!p.node || !q.node) {
        (p.node ? first : second)->supply += first_taken + second_taken - now;
        return;
    }
    /* A negative capacity is moved into the supplies. What is not submodular is truncated. */
    const int64_t deficit = second_taken < now ? now - second_taken : 0;
    first->supply += deficit - now;
    second->supply -= deficit;
    first->capacity[side] += second_taken - now + deficit;
    second->capacity[side ^ 1] += first_taken > deficit ? first_taken - deficit : 0;
    first->neighbour[side] = q.node;
    second->neighbour[side ^ 1] = p.node;
}

static inline void add_border_if_variable(const struct expansion_move *v, struct site p,
                                          struct site q, enum side side)
{
    if (p.node != q.node || (p.node && p.owner != q.owner))
        add_border(v, p, q, side);
}

/* Adds the east and south borders of a block's cells. */
static void add_block(const struct expansion_move *v, size_t column, size_t row)
{
    const struct rectangle *w = v->window;
    const size_t right = min_size((column + 1) << v->shift, w->width);
    const size_t bottom = min_size((row + 1) << v->shift, w->height);
    for (size_t y = row << v->shift; y < bottom; y++) {
        for (size_t x = column << v->shift; x < right; x++) {
            const struct site p = site_at(v, x, y);
            const size_t east = next_index(x, w->width, v->grid.wraps);
            if (east != OUTSIDE)
                add_border_if_variable(v, p, site_at(v, east, y), EAST);
            if (y + 1 < w->height)
                add_border_if_variable(v, p, site_at(v, x, y + 1), SOUTH);
        }
    }
}

static void add_rows_of_blocks(void *context, struct span pairs_of_rows)
{
    const struct expansion_move *v = context;
    const size_t end = min_size(2 * pairs_of_rows.end, v->grid.height);
    for (size_t y = 2 * pairs_of_rows.first + v->parity; y < end; y += 2) {
        for (size_t x = 0; x < v->grid.width; x++) {
            const size_t east = next_index(x, v->grid.width, v->grid.wraps);
            if (block_at(v, x, y)->node || (east != OUTSIDE && block_at(v, east, y)->node) ||
                (y + 1 < v->grid.height && block_at(v, x, y + 1)->node))
                add_block(v, x, y);
        }
    }
}

/* A row of blocks adds to the nodes of the next, so even rows and odd rows take turns. */
static void build_graph(struct expansion_move *v)
{
    const size_t pairs = ceil_div(v->grid.height, 2);
    for (v->parity = 0; v->parity < 2; v->parity++) {
        if (v->threaded)
            graph_run_spans(v->mosaic->job, pairs, ceil_div(pairs, SPANS), add_rows_of_blocks, v);
        else
            add_rows_of_blocks(v, (struct span){0, pairs});
    }
}

static void take_block(const struct expansion_move *v, size_t column, size_t row)
{
    const struct rectangle *w = v->window;
    const size_t right = min_size((column + 1) << v->shift, w->width);
    const size_t bottom = min_size((row + 1) << v->shift, w->height);
    for (size_t y = row << v->shift; y < bottom; y++)
        for (size_t x = column << v->shift; x < right; x++)
            if (v->cells[y * w->width + x].eligible)
                owner_row(v->mosaic, w, y)[grid_column(&v->mosaic->grid, w, x)] =
                    (uint16_t)v->index;
}

static void cut_and_take(struct expansion_move *v, size_t nodes)
{
    const size_t bytes = (nodes + 1) * sizeof *v->node;
    if (!(v->node = buffer_get(v->mosaic->job, bytes)))
        return;
    memset(v->node, 0, bytes);
    build_graph(v);
    min_cut(v->node, nodes);
    for (size_t y = 0; y < v->grid.height; y++)
        for (size_t x = 0; x < v->grid.width; x++)
            if (min_cut_with_sink(&v->node[block_at(v, x, y)->node]))
                take_block(v, x, y);
    buffer_put(v->mosaic->job, v->node, bytes);
}

void expand_layer(const struct mosaic *m, size_t index, struct expansion how)
{
    const struct rectangle *w = &m->layer[index].window;
    const size_t side = (size_t)1 << how.shift;
    struct expansion_move v = {
        .mosaic = m,
        .index = index,
        .window = w,
        .cells = m->layer[index].cells,
        .shift = how.shift,
        .threaded = how.threaded,
        .grid = {ceil_div(w->width, side), ceil_div(w->height, side), is_ring(&m->grid, w)}};
    const size_t bytes = v.grid.width * v.grid.height * sizeof *v.block;
    if (!(v.block = buffer_get(m->job, bytes)))
        return;
    memset(v.block, 0, bytes);
    flag_blocks(&v);
    cut_and_take(&v, number_blocks(&v, how.everywhere));
    buffer_put(m->job, v.block, bytes);
    buffer_page_out_all(m->job);
}
