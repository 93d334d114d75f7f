#ifndef FILTER_RESIZE_H
#define FILTER_RESIZE_H

#include "pyramid/image.h"

/*
 * The picture with a pixel at the centre of each 2x2 block, stored; so a side n becomes
 * ceil(n / 2). PYR_FILTER_NONE gives the block's mean. The metadata is not updated.
 */
const pyr_image *picture_halved(const pyr_image *picture, enum pyr_filter filter);

/*
 * ringing.c: `sharp`, but fading to `soft` where it draws rings round the lamps of a scene. The
 * soft filter has no negative weights, so light never becomes negative. The two zooms are the
 * pixels that one source pixel has become, at least 1.
 */
struct rows *rows_without_ringing(struct rows *sharp, struct rows *soft, size_t zoom_x,
                                  size_t zoom_y);

#endif
