/* What the thumbnails show of each view's exposure. */
#ifndef STITCH_LIGHT_LIGHT_H
#define STITCH_LIGHT_LIGHT_H

#include "stitch/scene.h"

enum { SAMPLE_GREY = 3, SAMPLE_CHANNELS }; /* red, green and blue, and then their mean */

/* The mean colour of a small area that both views of a pair show. */
struct colour_sample {
    float colour[2][SAMPLE_CHANNELS]; /* above 0 */
    float soft[2][SAMPLE_CHANNELS];   /* the same, averaged under a camera's shoulder */
    float x[2], y[2];                 /* from the view's centre; a corner is 1 away */
    float weight;                     /* up to 1; less where it is dark or has contrast */
};

enum { MOST_SAMPLES = 640 }; /* of a pair */

/* Stores up to `most` that are neither clipped nor black, and returns their number. */
size_t sample_pair(const struct scene *scene, const struct view_pair *pair,
                   struct colour_sample *samples, size_t most);

/* A pixel's place, as in a sample. */
static inline struct point shading_place(const struct camera *camera, struct point pixel)
{
    const struct point centre = camera_centre(camera);
    const double corner = camera_half_diagonal(camera);
    return (struct point){(pixel.x - centre.x) / corner, (pixel.y - centre.y) / corner};
}

/* The logarithm of the light that a sample above 0 stands for, in powers of the samples. */
float log_light(struct response response, float sample);

#endif
