/* Rectangles on a grid whose left and right sides may be joined. */
#ifndef MOSAIC_WINDOW_H
#define MOSAIC_WINDOW_H

#include <stdbool.h>
#include <stdint.h>

#include "core/util.h"

#define OUTSIDE SIZE_MAX

/* One axis of a window: `count` of the grid's `size` places, from `first` on. */
struct extent {
    size_t first, count, size;
    bool wraps; /* place 0 follows the last, so the extent may run on past it */
};

struct window {
    struct extent x, y;
};

/* The places first, ..., end - 1, as far as the axis has them. */
static inline struct extent extent_of(ptrdiff_t first, ptrdiff_t end, size_t size, bool wraps)
{
    const ptrdiff_t n = (ptrdiff_t)size;
    if (wraps && end - first < n)
        return (struct extent){(size_t)((first % n + n) % n), (size_t)(end - first), size, true};
    first = wraps || first < 0 ? 0 : first;
    end = wraps || end > n ? n : end;
    return (struct extent){(size_t)first, end > first ? (size_t)(end - first) : 0, size, wraps};
}

/* Whether an extent goes all the way round, so that its own ends are neighbours. */
static inline bool extent_is_ring(const struct extent *e)
{
    return e->wraps && e->count == e->size;
}

/* The place on the grid of an index into the extent. */
static inline size_t extent_place(const struct extent *e, size_t index)
{
    const size_t place = e->first + index;
    return place < e->size ? place : place - e->size;
}

/* The index of a place on the grid, or OUTSIDE. */
static inline size_t extent_index(const struct extent *e, size_t place)
{
    const size_t index = place >= e->first ? place - e->first : place + e->size - e->first;
    return index < e->count ? index : OUTSIDE;
}

/* The indices on either side of one, or OUTSIDE. */
static inline size_t extent_next(const struct extent *e, size_t index)
{
    return index + 1 < e->count ? index + 1 : extent_is_ring(e) ? 0 : OUTSIDE;
}

static inline size_t extent_previous(const struct extent *e, size_t index)
{
    return index ? index - 1 : extent_is_ring(e) ? e->count - 1 : OUTSIDE;
}

/* The number of places that two extents of one axis share. */
static inline size_t extent_overlap(const struct extent *a, const struct extent *b)
{
    const size_t b_in_a = extent_index(a, b->first), a_in_b = extent_index(b, a->first);
    return (b_in_a != OUTSIDE ? min_size(a->count - b_in_a, b->count) : 0) +
           (a_in_b != OUTSIDE && a_in_b ? min_size(b->count - a_in_b, a->count) : 0);
}

static inline size_t window_area(const struct window *w)
{
    return w->x.count * w->y.count;
}

static inline bool windows_meet(const struct window *a, const struct window *b)
{
    return extent_overlap(&a->y, &b->y) && extent_overlap(&a->x, &b->x);
}

#endif
