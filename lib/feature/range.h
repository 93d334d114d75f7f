/* The range of a picture's luma, for pictures whose data fills only a small part of their depth. */
#ifndef FEATURE_RANGE_H
#define FEATURE_RANGE_H

#include "graph/rows.h"

/* A range below this share of full scale is narrow: that of 14 bits stored in 16. */
#define NARROW_RANGE 0.25F

/*
 * Computes grey rows now, and returns them stretched to span full scale if their range is narrow.
 * The result can be read by one run.
 */
struct rows *rows_stretch_if_narrow(struct rows *grey);

#endif
