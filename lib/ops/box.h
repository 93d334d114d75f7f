#ifndef OPS_BOX_H
#define OPS_BOX_H

#include "graph/rows.h"

/* The mean of one channel over a square of this width, which need not be whole. */
struct rows *rows_box_blur(struct rows *in, double width, enum pyr_border border);

#endif
