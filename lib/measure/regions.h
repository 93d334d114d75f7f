/* The connected regions of a small map. */
#ifndef MEASURE_REGIONS_H
#define MEASURE_REGIONS_H

#include "measure/small_picture.h"

struct region {
    struct rectangle box;
    size_t area;
    float peak; /* its greatest sample */
};

struct regions {
    size_t count;
    struct region *region;
    uint32_t *label; /* for each sample: 1 + the index of its region, or 0 */
};

/*
 * The regions in which a map of one channel, which is no view, lies above a threshold. Samples are
 * joined by their sides. The result belongs to the current scope; after a failure it has no labels.
 */
struct regions find_regions(pyr_job *job, const struct small_picture *map, float threshold);

#endif
