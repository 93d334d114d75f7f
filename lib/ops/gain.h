/* Brightening and darkening by a factor that varies smoothly over the picture. */
#ifndef OPS_GAIN_H
#define OPS_GAIN_H

#include "graph/rows.h"

struct gain {
    /* Asked on a coarse grid that passes the picture's end, on any thread. It must be finite. */
    double (*at)(const void *context, double x, double y);
    const void *context; /* lasts as long as the job */
    float colour[3];     /* a further factor for each channel but alpha */
    bool keeps_white;    /* 1 means "clipped", and is not to be darkened to grey */
};

struct rows *rows_gain(struct rows *in, const struct gain *gain);

#endif
