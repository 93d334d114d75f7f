/* The statistics of each level's samples, as pyr-info prints them. */
#ifndef PYRAMID_STATISTICS_H
#define PYRAMID_STATISTICS_H

#include "pyramid/image.h"

/* Over all of a level's channels, of its samples as a stream holds them. */
struct statistics {
    double least, greatest, mean, rms;
    double entropy; /* in bits a sample, once rounded to steps of the source's depth */
};

/* Computes every level. Returns an entry for each, which belongs to the current scope; or NULL. */
const struct statistics *measure_levels(const pyr_image *image);

#endif
