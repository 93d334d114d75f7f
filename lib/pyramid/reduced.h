/* Reduced copies of pictures, made as cheaply as their sources allow. */
#ifndef PYRAMID_REDUCED_H
#define PYRAMID_REDUCED_H

#include "pyramid/image.h"

/* Sample (x, y) of a reduced copy lies at origin + step (x, y) in the full-size picture. */
struct sampling {
    struct point origin;
    double step;
};

/* Each sample lies at the centre of a square block of this side, counted from the top left. */
static inline struct sampling block_sampling(double side)
{
    return (struct sampling){{(side - 1) / 2, (side - 1) / 2}, side};
}

static inline bool is_block_sampling(struct sampling s, double side)
{
    return s.step == side && s.origin.x == (side - 1) / 2 && s.origin.y == s.origin.x;
}

static inline struct point to_full_size(struct sampling s, struct point p)
{
    return (struct point){s.origin.x + s.step * p.x, s.origin.y + s.step * p.y};
}

static inline struct point from_full_size(struct sampling s, struct point p)
{
    return (struct point){(p.x - s.origin.x) / s.step, (p.y - s.origin.y) / s.step};
}

struct reduced {
    struct rows *rows; /* NULL after a failure */
    struct sampling sampling;
};

enum reduction {
    /*
     * Only what the source does for little, as a JPEG decoder shrinks by up to 8. The step may be
     * less than was asked for, and is 1 for most sources. A file that is stored mirrored begins
     * with a partial block, which moves the origin.
     */
    REDUCE_AT_SOURCE,
    REDUCE_EXACTLY /* then Lanczos does the rest, to block_sampling(divisor); sides round up */
};

/* Whether a size is above an area, and half of its short side is still at least `side`. */
static inline bool can_halve(struct size size, size_t area, size_t side)
{
    return size.width * size.height > area && min_size(size.width, size.height) >= 2 * side;
}

/* The power of 2 by which halving for as long as that holds divides a size. */
size_t divisor_for(struct size size, size_t area, size_t side);

/* Reduces by a power of 2. If the step is above 1, the picture itself may be used up. */
struct reduced picture_reduced(const pyr_image *picture, size_t divisor, enum reduction how);

/* Reduces any rows with straight alpha as REDUCE_EXACTLY does. */
struct rows *rows_in_blocks(struct rows *in, size_t divisor);

/* region.c: parts of a picture, and the levels that its file stores. */

/* A region that has no size is the whole picture. Fails unless it lies within the picture. */
bool region_rectangle(const pyr_image *image, const struct pyr_region *region,
                      struct rectangle *rectangle);

/*
 * What to resample in place of a rectangle of a picture: the pixels that cover it, from the
 * coarsest stored level whose step is at most `step`. The axes count from the rectangle's corner,
 * and are converted to those pixels. The picture itself may be used up.
 */
struct rows *picture_excerpt(const pyr_image *picture, struct rectangle rectangle, double step,
                             struct axis *x, struct axis *y);

/* Lets a linear picture read parts as the one that it is made from does. */
void pass_on_parts(pyr_image *linear, const pyr_image *encoded);

/* Converts axes that are given in full-size pixels, so that they resample a reduced copy. */
void axes_from_full_size(struct sampling s, struct axis *x, struct axis *y);

#endif
