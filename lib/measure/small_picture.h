/* A small picture in memory, for code that reads its samples in any order. */
#ifndef MEASURE_SMALL_PICTURE_H
#define MEASURE_SMALL_PICTURE_H

#include "pyramid/reduced.h"

/*
 * The thresholds for "clipped" and "opaque". A reduced sample of display light is a mean of many
 * pixels, so it stays a little below 1 though most of them are clipped, or a few are transparent.
 */
#define CLIPPED_LEVEL 0.96F /* above this the scene is only known to be at least so bright */
#define OPAQUE_ALPHA 0.97F  /* below this a sample lies at an edge, and its colour is biased */

#define HIGHEST_BLACK 0.13F    /* to which film or video lifts the sample of no light */
#define FEWER_BITS_LEVEL 0.26F /* if no frame passes this, 16 bits hold only 14 or fewer */

/* These differ from those two, because they answer other questions. */
#define SHOULDER_LEVEL 0.94F /* above this a camera's curve is too flat to be inverted */
#define COVERED_ALPHA 0.999F /* above this none of its pixels is transparent, as a crop needs */
#define VISIBLE_ALPHA 0.75F  /* from this on a sample has enough pixels to locate detail */

struct small_picture {
    size_t width, height, channels;
    size_t stride;    /* floats from one plane of a row to the next */
    const void **row; /* the address of each; NULL if there is no picture */
    float *samples;   /* all rows, one after another and with no padding; NULL in a view */
    struct sampling sampling;
};

/* These belong to the current scope. They have no rows if the job has failed. */
struct small_picture small_picture_new(pyr_job *job, struct size size, size_t channels); /* zeros */
struct small_picture small_picture_copy(const struct rows *kept, struct sampling sampling);

/* A copy for a scope of any job. It counts against the memory budget, so there may be thousands. */
struct small_picture small_picture_in_buffer(struct scope *owner, const struct rows *kept,
                                             struct sampling sampling);

/* The same without copying, so it is valid only while the rows are kept. */
struct small_picture small_picture_view(const struct rows *kept, struct sampling sampling);

/* The samples as rows. They must last as long as those. */
struct rows *small_picture_rows(pyr_job *job, const struct small_picture *picture);

static inline size_t small_area(const struct small_picture *picture)
{
    return picture->width * picture->height;
}

static inline const float *small_row(const struct small_picture *picture, size_t y, size_t channel)
{
    return (const float *)picture->row[y] + channel * picture->stride;
}

/* The samples within a radius of one, along a side. */
static inline struct span span_around(size_t centre, size_t radius, size_t side)
{
    return (struct span){centre - min_size(centre, radius), min_size(centre + radius + 1, side)};
}

/* A channel at a place in the full-size picture; NaN outside the samples' area. */
float small_nearest(const struct small_picture *picture, struct point place, size_t channel);

/* The same, but NaN unless the place lies between samples. There are at least two each way. */
float small_bilinear(const struct small_picture *picture, struct point place, size_t channel);

/* The same, with the edge repeated beyond the samples. */
float small_clamped(const struct small_picture *picture, struct point place, size_t channel);

#endif
