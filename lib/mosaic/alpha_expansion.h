/* One alpha-expansion move, in which the label alpha is one layer. */
#ifndef MOSAIC_ALPHA_EXPANSION_H
#define MOSAIC_ALPHA_EXPANSION_H

#include "mosaic/mosaic.h"

struct expansion {
    unsigned shift;  /* a block has 2^shift cells each way */
    bool everywhere; /* else only the blocks near the layer's own cells may change owner */
    bool threaded;   /* it is called between runs, and builds its graph in two parallel runs */
};

/* Changes owners within the layer's window only. Fails by failing the job. */
void expand_layer(const struct mosaic *m, size_t index, struct expansion how);

#endif
