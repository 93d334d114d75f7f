/* How one layer differs from the owners of the cells that it overlaps. */
#ifndef MOSAIC_DIFFERENCES_H
#define MOSAIC_DIFFERENCES_H

#include "mosaic/mosaic.h"

enum { KNOWN = 0 }; /* a further index into the quads of `share` */

/*
 * Fills two zeroed maps of a layer's window. `difference` gets the layer minus the owner, times a
 * confidence, which is its WEIGHT. In `share`, WEIGHT is 1 where the layer is the owner, and KNOWN
 * is 1 where there is a difference.
 */
void sample_differences(const struct mosaic *m, size_t index, const struct cell_map *difference,
                        const struct cell_map *share);

#endif
