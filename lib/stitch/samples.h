/* The colours in which two views see the same points, taken from their thumbnails. */
#ifndef STITCH_SAMPLES_H
#define STITCH_SAMPLES_H

#include "stitch/scene.h"

enum { SAMPLE_GRID = 32, SAMPLES_PER_PAIR = SAMPLE_GRID * SAMPLE_GRID };
enum { SAMPLE_GREY = 3, SAMPLE_CHANNELS }; /* red, green and blue, and then their mean */

struct colour_sample {
    float a[SAMPLE_CHANNELS], b[SAMPLE_CHANNELS]; /* above 0 */
    float radius_a, radius_b;                     /* squared, and 1 in a corner */
    float weight; /* up to 1; less where it is dark or has contrast */
};

/* Stores up to SAMPLES_PER_PAIR that are neither clipped nor black, and returns their number. */
size_t sample_pair(const struct scene *scene, const struct view_pair *pair,
                   struct colour_sample *samples);

#endif
