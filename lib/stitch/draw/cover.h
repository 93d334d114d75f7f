/* What the views cover of the canvas. */
#ifndef STITCH_DRAW_COVER_H
#define STITCH_DRAW_COVER_H

#include "stitch/panorama.h"

enum { NODES = 200 }; /* across and down */
enum node_cover { NODE_COVERED, NODE_HOLE, NODE_OPEN };

struct cover {
    const struct canvas *canvas;
    const struct scene *scene;
    struct rectangle part; /* whose corners are nodes */
    enum node_cover *node; /* row by row */
    size_t latest; /* the view that covered the last pixel, and so probably covers the next */
};

static inline ptrdiff_t node_at(ptrdiff_t first, size_t size, ptrdiff_t index)
{
    return first + index * ((ptrdiff_t)size - 1) / (NODES - 1);
}

/* Of the canvas's part. It belongs to the current scope. */
bool survey_cover(struct cover *cover, const struct canvas *canvas, const struct scene *scene);

bool is_covered(struct cover *cover, ptrdiff_t x, ptrdiff_t y);

/* Whether a pixel that is not covered lies in a hole that the views enclose. */
bool is_in_hole(const struct cover *cover, ptrdiff_t x, ptrdiff_t y);

/* Of the nodes in a rectangle, or so near it that is_in_hole may hold inside. */
double share_of_holes(struct cover *cover, struct rectangle crop);

#endif
