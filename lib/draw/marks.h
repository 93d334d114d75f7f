/* What the drawings of keypoints and of matches share. */
#ifndef DRAW_MARKS_H
#define DRAW_MARKS_H

#include <math.h>

#include "core/owner.h"
#include "draw/strokes.h"
#include "pyramid/image.h"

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

#endif
