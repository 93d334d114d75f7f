#ifndef BLEND_OVERLAP_SHARES_H
#define BLEND_OVERLAP_SHARES_H

#include "graph/rows.h"

/*
 * Shares the alpha of an overlap out among `count` inputs, by their alphas and their weights, which
 * are above 0. Channel i of the result is the share of input i.
 */
struct rows *overlap_shares(struct rows *overlap, struct rows *const *alpha,
                            struct rows *const *weight, size_t count);

#endif
