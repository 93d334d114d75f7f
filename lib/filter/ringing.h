/* Keeps a sharp filter from drawing rings round the lamps of a scene. */
#ifndef FILTER_RINGING_H
#define FILTER_RINGING_H

#include "graph/rows.h"

/*
 * `sharp`, but fading to `soft` where it rings. The soft filter has no negative weights, so light
 * never becomes negative. The two zooms are the pixels that one source pixel has become, at
 * least 1.
 */
struct rows *rows_without_ringing(struct rows *sharp, struct rows *soft, size_t zoom_x,
                                  size_t zoom_y);

#endif
