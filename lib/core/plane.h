/* Points, sizes and rectangles. x runs to the right and y downward. */
#ifndef CORE_PLANE_H
#define CORE_PLANE_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

struct point {
    double x, y;
};

struct size {
    size_t width, height;
};

static inline bool same_size(struct size a, struct size b)
{
    return a.width == b.width && a.height == b.height;
}

/* The pixels from (x, y) on. It may lie partly or wholly outside its picture. */
struct rectangle {
    ptrdiff_t x, y;
    size_t width, height;
};

/* The columns left, ..., right - 1 of the rows top, ..., bottom - 1. There may be none. */
static inline struct rectangle rectangle_between(ptrdiff_t left, ptrdiff_t top, ptrdiff_t right,
                                                 ptrdiff_t bottom)
{
    return (struct rectangle){left, top, right > left ? (size_t)(right - left) : 0,
                              bottom > top ? (size_t)(bottom - top) : 0};
}

/* The first column to the right of it. */
static inline ptrdiff_t rectangle_right(struct rectangle r)
{
    return r.x + (ptrdiff_t)r.width;
}

/* The first row below it. */
static inline ptrdiff_t rectangle_bottom(struct rectangle r)
{
    return r.y + (ptrdiff_t)r.height;
}

static inline size_t rectangle_area(struct rectangle r)
{
    return r.width * r.height;
}

static inline bool rectangles_equal(struct rectangle a, struct rectangle b)
{
    return a.x == b.x && a.y == b.y && a.width == b.width && a.height == b.height;
}

/* The least rectangle that holds both. An empty one adds nothing. */
static inline struct rectangle rectangle_union(struct rectangle a, struct rectangle b)
{
    if (!rectangle_area(a) || !rectangle_area(b))
        return rectangle_area(a) ? a : b;
    return rectangle_between(a.x < b.x ? a.x : b.x, a.y < b.y ? a.y : b.y,
                             rectangle_right(rectangle_right(a) > rectangle_right(b) ? a : b),
                             rectangle_bottom(rectangle_bottom(a) > rectangle_bottom(b) ? a : b));
}

/* The pixels that lie in both. There may be none. */
static inline struct rectangle rectangle_intersection(struct rectangle a, struct rectangle b)
{
    return rectangle_between(a.x > b.x ? a.x : b.x, a.y > b.y ? a.y : b.y,
                             rectangle_right(rectangle_right(a) < rectangle_right(b) ? a : b),
                             rectangle_bottom(rectangle_bottom(a) < rectangle_bottom(b) ? a : b));
}

/* The least and greatest real coordinates of some points. With none, left exceeds right. */
struct bounds {
    double left, right, top, bottom;
};

#define EMPTY_BOUNDS ((struct bounds){INFINITY, -INFINITY, INFINITY, -INFINITY})

/* NaN in `b` is ignored. */
static inline struct bounds bounds_union(struct bounds a, struct bounds b)
{
    return (struct bounds){b.left < a.left ? b.left : a.left, b.right > a.right ? b.right : a.right,
                           b.top < a.top ? b.top : a.top,
                           b.bottom > a.bottom ? b.bottom : a.bottom};
}

static inline struct bounds bounds_with_point(struct bounds a, struct point p)
{
    return bounds_union(a, (struct bounds){p.x, p.x, p.y, p.y});
}

#endif
