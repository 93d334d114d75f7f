#ifndef ROWS_BOX_H
#define ROWS_BOX_H

#include "core/rows.h"

/* The mean of one channel over a square of this width, which need not be whole. */
struct rows *box_blur(struct rows *in, double width, enum pyr_border border);

#endif
