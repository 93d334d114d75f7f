/* Filling the holes in a picture or a map smoothly from the values round them. */
#ifndef OPS_FILL_H
#define OPS_FILL_H

#include "graph/rows.h"

/*
 * weight x values + (1 - weight) x a smooth continuation of the values that have weight. The weight
 * has one channel, from 0 to 1. Every row depends on all rows of both, so they are held meanwhile.
 */
struct rows *rows_fill(struct rows *values, struct rows *weight, enum pyr_border border);

#endif
