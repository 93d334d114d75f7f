/* The mosaic. These declarations belong to pyr.h. */
#ifndef PYR_MOSAIC_H
#define PYR_MOSAIC_H

#include "pyr.h"

enum pyr_seam {
    PYR_SEAM_CUT,   /* goes round what differs between the layers */
    PYR_SEAM_MIDDLE /* looks at their outlines alone */
};

struct pyr_place {
    long x, y; /* of a top-left pixel */
};

struct pyr_mosaic {
    const struct pyr_place *places; /* one for each layer. Default: as its file says, else 0, 0 */
    size_t width, height;           /* of the canvas. Default: the box round all layers */
    struct pyr_place origin;        /* of a canvas whose size is given */
    bool wrap;                      /* what leaves the canvas at one side enters at the other */
    enum pyr_seam seam;
    bool fine;     /* find the seams to the pixel, or as nearly as memory allows */
    size_t levels; /* level 0 included. Default: what the overlaps allow */
    bool equalize; /* first match the layers' gains */
    bool linear;   /* blend in linear light */
};

/*
 * Finds seams between placed, partly transparent layers, and blends across them. Reads the layers
 * before it returns. The result has alpha if a layer has or if they leave gaps. It
 * carries the canvas's position, and can be computed once.
 * If `seams` is not NULL, it gets a second such picture, with the seams drawn over it.
 */
const pyr_image *pyr_mosaic(const pyr_frames *layers, const struct pyr_mosaic *options,
                            const pyr_image **seams);

#endif
