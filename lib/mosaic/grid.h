/*
 * Grids whose left and right sides may be joined. A window is a rectangle that starts on its grid,
 * and is no larger. If the grid wraps, the window may run on across the join.
 */
#ifndef MOSAIC_GRID_H
#define MOSAIC_GRID_H

#include <stdint.h>

#include "core/plane.h"
#include "graph/rows.h"

#define OUTSIDE SIZE_MAX

struct grid {
    size_t width, height;
    bool wraps; /* column 0 follows the last */
};

static inline struct rectangle grid_whole(const struct grid *grid)
{
    return (struct rectangle){0, 0, grid->width, grid->height};
}

/* The window that any rectangle covers. */
static inline struct rectangle grid_window(const struct grid *grid, struct rectangle r)
{
    struct rectangle window = rectangle_intersection(r, grid_whole(grid));
    if (grid->wraps) {
        window.x = r.width < grid->width ? (ptrdiff_t)wrapped(r.x, grid->width) : 0;
        window.width = min_size(r.width, grid->width);
    }
    return window;
}

/* Whether a window goes all the way round, so that its own sides are neighbours. */
static inline bool is_ring(const struct grid *grid, const struct rectangle *window)
{
    return grid->wraps && window->width == grid->width;
}

/* The column and the row of the grid that are a window's own x and y. */
static inline size_t grid_column(const struct grid *grid, const struct rectangle *window, size_t x)
{
    const size_t column = (size_t)window->x + x;
    return column < grid->width ? column : column - grid->width;
}

static inline size_t grid_row(const struct rectangle *window, size_t y)
{
    return (size_t)window->y + y;
}

/* The inverse of grid_column; or OUTSIDE. */
static inline size_t window_column(const struct grid *grid, const struct rectangle *window,
                                   size_t column)
{
    const size_t left = (size_t)window->x;
    const size_t x = column >= left ? column - left : column + grid->width - left;
    return x < window->width ? x : OUTSIDE;
}

/* The neighbours of an index in a line or a ring of `count`; or OUTSIDE. */
static inline size_t next_index(size_t index, size_t count, bool ring)
{
    return index + 1 < count ? index + 1 : ring ? 0 : OUTSIDE;
}

static inline size_t previous_index(size_t index, size_t count, bool ring)
{
    return index ? index - 1 : ring ? count - 1 : OUTSIDE;
}

/* The number of columns that two windows share. They may meet at both ends. */
static inline size_t shared_columns(const struct grid *grid, const struct rectangle *a,
                                    const struct rectangle *b)
{
    const size_t b_in_a = window_column(grid, a, (size_t)b->x),
                 a_in_b = window_column(grid, b, (size_t)a->x);
    return (b_in_a != OUTSIDE ? min_size(a->width - b_in_a, b->width) : 0) +
           (a_in_b != OUTSIDE && a_in_b ? min_size(b->width - a_in_b, a->width) : 0);
}

static inline bool windows_meet(const struct grid *grid, const struct rectangle *a,
                                const struct rectangle *b)
{
    return rectangle_intersection(*a, *b).height && shared_columns(grid, a, b);
}

#endif
