/* What stays put on the sensor while the scene moves: hot pixels, dust and date stamps. */
#ifndef FUSE_FOCUS_MARKS_H
#define FUSE_FOCUS_MARKS_H

#include "align/align.h"

enum { MARK_REACH = 32 }; /* pixels, from a covered one to those that replace it */

/* A pixel that a mark covers. */
struct covered_pixel {
    uint32_t x;
    /* The distances to the nearest free pixels in eight directions; or 0, if out of reach. */
    uint8_t distance[8];
};

struct sensor_marks {
    const struct covered_pixel *covered; /* row by row; NULL if there is none */
    const size_t *row_start;             /* for each row, and one past the last */
    struct rows *gain;                   /* a kept map that undoes the shadows of dust; or NULL */
    size_t gain_halvings;
};

/* Reads a few of the unwarped frames, unless they hardly move. */
struct sensor_marks find_sensor_marks(const struct selection *selection);

/* Lists the pixels of a mask, a byte each, in `marks`. The list belongs to the current scope. */
void list_covered_pixels(pyr_job *job, const uint8_t *mask, struct size size,
                         struct sensor_marks *marks);

/* The same frames, if there are no marks. */
const pyr_frames *frames_without_marks(const pyr_frames *frames, struct sensor_marks marks);

/* ---- The search, in the sensor's coordinates ---- */

enum { MOST_MARKED_FRAMES = 5 }; /* that are read */

struct mark_search {
    pyr_job *job;
    size_t frames; /* the two that lie farthest apart come last */
    struct matrix motion[MOST_MARKED_FRAMES][MOST_MARKED_FRAMES]; /* from one frame to another */
    struct small_picture grey[MOST_MARKED_FRAMES];                /* reduced */
    size_t halvings;                                              /* of those */
    float highlight;                                              /* a high quantile of them */
    /* The greatest magnitude of a high-pass filter in any channel, at full size. */
    struct small_picture least_detail; /* over all frames */
    struct small_picture detail[2];    /* of the last two */
    float usual_detail;                /* a high quantile of the least */
};

/* A byte for each pixel, which is 1 where a speck covers it. NULL if there are none. */
uint8_t *find_specks(const struct mark_search *search);

/* The logarithm of the gain that undoes dust, as large as `grey`; no rows if there is none. */
struct small_picture find_dust(const struct mark_search *search, const uint8_t *specks);

/* A connected set of samples, as indices. The strongest comes first, and a margin last. */
struct spot {
    const size_t *sample;
    size_t count;
};

struct spot_rule {
    float threshold;
    size_t margin, largest; /* in samples; the second includes the first */
    /* Takes each spot without its margin, and with it. */
    void (*found)(void *context, struct spot core, struct spot whole);
    void *context;
};

/* Finds the spots in which a map exceeds the threshold, and a share of its greatest nearby. */
void find_spots(pyr_job *job, const struct small_picture *map, const struct spot_rule *rule);

#endif
