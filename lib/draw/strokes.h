/* Antialiased lines over a picture. */
#ifndef DRAW_STROKES_H
#define DRAW_STROKES_H

#include "graph/rows.h"

/* A segment with round ends, in pixel coordinates. It may lie partly or wholly outside. */
struct stroke {
    float x0, y0, x1, y1;
    float width;
    float colour[3];
};

enum { ARROW_STROKES = 3 };

/* Makes `shaft` an arrow, with barbs of this length at (x1, y1). */
void draw_arrow_strokes(struct stroke shaft, float barb, struct stroke out[ARROW_STROKES]);

/*
 * RGB rows: the picture, over white if it has alpha, with the strokes drawn on it in order.
 * The strokes must last as long as the rows are in use.
 */
struct rows *draw_strokes(struct rows *picture, const struct stroke *strokes, size_t count);

#endif
