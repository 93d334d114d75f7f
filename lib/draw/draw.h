/* Pictures for people to look at. */
#ifndef DRAW_DRAW_H
#define DRAW_DRAW_H

#include <math.h>
#include <stdint.h>

#include "core/owner.h"
#include "pyramid/image.h"

/* ---- Antialiased lines over a picture ---- */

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

/* ---- What the drawings of keypoints and of matches share ---- */

static inline struct argument image_argument(const pyr_image *image)
{
    return (struct argument){image ? image->job : NULL, "an image"};
}

/* Lines stay visible when a large picture is shown whole. */
static inline float mark_width(const struct rows *picture)
{
    return fmaxf(1, sqrtf((float)(picture->width * picture->height)) / 1200);
}

/* A drawing is 8-bit colour, and has none of its source's metadata. */
static inline const pyr_image *drawing_of(const pyr_image *source, struct rows *rows)
{
    const pyr_image plain = {.job = source->job, .name = source->name, .depth = PYR_DEPTH_8};
    return image_done(picture_like(&plain, rows));
}

/* ---- Two channels of vectors, as arrows over a picture of their size, which is computed ---- */

const pyr_image *draw_field(const pyr_image *picture, struct rows *field);

/* ---- The seams of a mosaic, drawn over it ---- */

/* A picture divided into regions, by square cells of 2^shift pixels. */
struct region_map {
    const uint16_t *region; /* of each cell, row by row; it must last as long as the rows */
    size_t width, height;   /* in cells */
    unsigned shift;
    uint16_t none; /* the region of empty cells */
};

/* RGB rows: the picture, over white if it has alpha, in red on the cells where two regions meet. */
struct rows *draw_seams(struct rows *picture, const struct region_map *map);

/* ---- Making bands and gradients into pictures to look at ---- */

/*
 * Pictures of an image's levels: zero is mid-grey if they are signed, and an angle is a hue.
 * Bands and gradients are multiplied by `scale`. If that is 0 they are computed now, and each
 * gets the scale that fills the range.
 */
const pyr_image *visible_image(const pyr_image *image, double scale);

#endif
