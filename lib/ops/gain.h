/* Brightening and darkening by a factor that varies smoothly over the picture. */
#ifndef OPS_GAIN_H
#define OPS_GAIN_H

#include "graph/rows.h"

/* What samples near 1 mean. kernel/gain.h has the formulas. */
enum highlights {
    HIGHLIGHTS_OPEN,    /* nothing special: there may be brighter ones */
    HIGHLIGHTS_CLIPPED, /* 1 is anything brighter too, and is not to be darkened to grey */
    HIGHLIGHTS_SOFT     /* they are compressed by the shoulder of a camera's tone curve */
};

struct gain {
    /* Asked on a coarse grid that passes the picture's end, on any thread. It must be finite. */
    double (*at)(const void *context, double x, double y);
    const void *context; /* must last as long as the rows */
    float colour[3];     /* a further factor for each channel but alpha */
    enum highlights highlights;
};

struct rows *rows_gain(struct rows *in, const struct gain *gain);

#endif
