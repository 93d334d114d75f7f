/* Matches prepared for fitting: at most one for each pixel, in normalised coordinates. */
#ifndef GEOMETRY_NORMALISED_H
#define GEOMETRY_NORMALISED_H

#include "geometry/point.h"
#include "pyr.h"

/* A position p in pixels has the normalised coordinates (p - centre) / unit. */
struct normalisation {
    struct point centre;
    double spread; /* the keypoints' RMS distance from the centre, in pixels; at least 1 */
    double unit;   /* the spread, or 1 for a model that cannot scale */
};

/* A match in normalised coordinates. */
struct normalised_pair {
    struct point a, b;
    struct point direction_a, direction_b; /* the keypoints' orientations, as unit vectors */
    double scale_ratio;                    /* B's sigma over A's */
    const struct pyr_match *match;
};

struct normalised_pairs {
    struct normalised_pair *list; /* by descriptor distance, the closest first */
    size_t count;
    struct normalisation a, b;
};

/* Prepares matches in `room`, which holds `count`. Without `rescale`, they are only centred. */
struct normalised_pairs pairs_prepare(struct normalised_pair *room, const struct pyr_match *matches,
                                      size_t count, bool rescale);

/* Any match, in the coordinates of these pairs. */
struct normalised_pair pairs_normalise(const struct normalised_pairs *pairs,
                                       const struct pyr_match *match);

/* Converts a motion to pixels, with 1 as its last entry. Returns false if that entry would be 0. */
bool pairs_denormalise(const struct normalised_pairs *pairs, const struct matrix *motion,
                       struct matrix *in_pixels);

#endif
