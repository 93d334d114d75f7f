/*
 * Seams from outlines alone. Of the layers that cover a cell best, it goes to the one in which it
 * lies deepest: farthest from any cell that only other layers may own. So seams run down the middle
 * of the overlaps, and a layer that lies wholly within another gets nothing. Depths are chamfer
 * distances, with steps of 3 and 4 (Borgefors 1986).
 */
#include "core/buffer.h"
#include "graph/scheduler.h"
#include "mosaic/mosaic.h"
#include "ops/quantiles.h"

enum { DIAGONAL_STEP = 4, DEEPEST = UINT16_MAX };
enum { COVER_TOLERANCE = 3 }; /* covers that differ by no more than this are equally good */

struct middle_split {
    struct mosaic *mosaic;
    uint16_t *best; /* for each cell of the canvas: the best cover, and later the greatest depth */
};

static uint16_t *best_row(const struct middle_split *s, const struct rectangle *w, size_t row)
{
    return s->best + grid_row(w, row) * s->mosaic->grid.width;
}

static void note_cover(const struct middle_split *s, const struct mosaic_layer *layer)
{
    const struct rectangle *w = &layer->window;
    const struct cell *cell = layer->cells;
    for (size_t y = 0; y < w->height; y++) {
        uint16_t *row = best_row(s, w, y);
        for (size_t x = 0; x < w->width; x++, cell++) {
            uint16_t *best = &row[grid_column(&s->mosaic->grid, w, x)];
            *best = cell->cover > *best ? cell->cover : *best;
        }
    }
    buffer_page_out_all(s->mosaic->job);
}

static void mark_eligible(const struct middle_split *s, const struct mosaic_layer *layer)
{
    const struct rectangle *w = &layer->window;
    struct cell *cell = layer->cells;
    for (size_t y = 0; y < w->height; y++) {
        const uint16_t *row = best_row(s, w, y);
        for (size_t x = 0; x < w->width; x++, cell++) {
            const uint16_t best = row[grid_column(&s->mosaic->grid, w, x)];
            cell->eligible = cell->cover && cell->cover + COVER_TOLERANCE >= best;
            cell->depth = best && !cell->eligible ? 0 : DEEPEST;
        }
    }
}

/* One row of a chamfer pass: from the previous cell, and from the previous row if there is one. */
static void chamfer_row(size_t n, bool ring, struct cell *row, const struct cell *before,
                        bool backwards)
{
    const size_t steps = ring ? 2 * n : n;
    size_t depth = DEEPEST;
    for (size_t i = 0; i < steps; i++) {
        const size_t step = i < n ? i : i - n, x = backwards ? n - 1 - step : step;
        size_t least = row[x].depth;
        if (before) {
            const size_t left = previous_index(x, n, ring), right = next_index(x, n, ring);
            const size_t diagonal = min_size(before[left == OUTSIDE ? x : left].depth,
                                             before[right == OUTSIDE ? x : right].depth);
            least = min_size(
                least, min_size(diagonal + DIAGONAL_STEP, (size_t)before[x].depth + DEPTH_UNIT));
        }
        depth = min_size(least, depth + DEPTH_UNIT);
        row[x].depth = (uint16_t)depth;
    }
}

static void measure_depths(void *context, struct span layers)
{
    const struct middle_split *s = context;
    for (size_t i = layers.first; i < layers.end; i++) {
        const struct mosaic_layer *layer = &s->mosaic->layer[i];
        const size_t width = layer->window.width, height = layer->window.height;
        const bool ring = is_ring(&s->mosaic->grid, &layer->window);
        mark_eligible(s, layer);
        for (size_t y = 0; y < height; y++) {
            struct cell *row = layer->cells + y * width;
            chamfer_row(width, ring, row, y ? row - width : NULL, false);
        }
        for (size_t y = height; y--;) {
            struct cell *row = layer->cells + y * width;
            chamfer_row(width, ring, row, y + 1 < height ? row + width : NULL, true);
        }
        buffer_page_out_all(s->mosaic->job);
    }
}

static void claim_deepest(const struct middle_split *s, size_t index)
{
    const struct mosaic_layer *layer = &s->mosaic->layer[index];
    const struct rectangle *w = &layer->window;
    const struct cell *cell = layer->cells;
    for (size_t y = 0; y < w->height; y++) {
        uint16_t *deepest = best_row(s, w, y), *owner = owner_row(s->mosaic, w, y);
        for (size_t x = 0; x < w->width; x++, cell++) {
            const size_t place = grid_column(&s->mosaic->grid, w, x);
            if (cell->eligible && cell->depth > deepest[place]) {
                deepest[place] = cell->depth;
                owner[place] = (uint16_t)index;
            }
        }
    }
    buffer_page_out_all(s->mosaic->job);
}

/*
 * Where a seam passes, the two depths add up to the width of the overlap. The blend gets as many
 * levels as fit into the width that a quarter of all seams reach.
 */
static size_t levels_that_fit(const struct middle_split *s)
{
    const struct mosaic *m = s->mosaic;
    const size_t width = m->grid.width, area = rectangle_area(grid_whole(&m->grid));
    size_t seams[32] = {0}; /* by the logarithm of the overlap in pixels */
    for (size_t at = 0; at < area; at++) {
        buffer_sweep(m->job, at, 2 * sizeof(uint16_t));
        const size_t beside[] = {at + 1, at + width};
        for (size_t k = 0; k < COUNT(beside); k++) {
            const size_t other = beside[k];
            if (other >= area || m->owner[at] == m->owner[other] || !s->best[at] ||
                !s->best[other] || (!k && other % width == 0))
                continue;
            const size_t depth = min_size(s->best[at], s->best[other]);
            seams[floor_log2((2 * depth << m->shift) / DEPTH_UNIT)]++;
        }
    }
    const size_t total = cumulate(seams, COUNT(seams));
    return total ? max_size(bin_of_rank(seams, COUNT(seams), total - 1 - total / 4), 1) : 1;
}

bool mosaic_split_middle(struct mosaic *m)
{
    const size_t bytes = rectangle_area(grid_whole(&m->grid)) * sizeof(uint16_t);
    struct middle_split s = {m, buffer_get_cold(m->job, bytes)};
    m->owner = buffer_get_cold(m->job, bytes);
    if (!s.best || !m->owner)
        return false;
    buffer_fill(m->job, s.best, 0, bytes);
    for (size_t i = 0; i < m->count; i++)
        note_cover(&s, &m->layer[i]);
    if (!graph_run_spans(m->job, m->count, 1, measure_depths, &s))
        return false;
    buffer_fill(m->job, s.best, 0, bytes);
    buffer_fill(m->job, m->owner, UINT8_MAX, bytes); /* NO_LAYER */
    for (size_t i = 0; i < m->count; i++)
        claim_deepest(&s, i);
    m->levels = m->options.levels ? m->options.levels : levels_that_fit(&s);
    buffer_put(m->job, s.best, bytes);
    return true;
}
