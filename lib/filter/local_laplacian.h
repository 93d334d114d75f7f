#ifndef FILTER_LOCAL_LAPLACIAN_H
#define FILTER_LOCAL_LAPLACIAN_H

#include "graph/rows.h"

struct local_laplacian {
    double detail, contrast, sigma; /* D, B and S of the remapping */
    double least, greatest;         /* the range of the input */
    double noise; /* if above 0: changes to the finest bands that are smaller than this fade out */
    size_t levels;
    enum pyr_border border;
};

/* What the filter adds to rows of one channel. */
struct rows *local_laplacian_change(struct rows *in, const struct local_laplacian *filter);

#endif
