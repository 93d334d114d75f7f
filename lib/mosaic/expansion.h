/* One step in the search for seams: a layer takes the cells that it pays to take. */
#ifndef MOSAIC_EXPANSION_H
#define MOSAIC_EXPANSION_H

#include "mosaic/mosaic.h"

struct expansion {
    unsigned shift;  /* a block has 2^shift cells each way */
    bool everywhere; /* else only the blocks near the layer's own cells are open to choice */
    bool alone;      /* it is called between runs, and takes two of its own to use all threads */
};

/* Changes owners within the layer's window only. Fails by failing the job. */
void expand_layer(const struct mosaic *m, size_t index, struct expansion how);

#endif
