/*
 * The steps of SIFT (Lowe 2004; Rey-Otero and Delbracio 2014) within one octave. Lengths are in
 * its samples, and angles in radians. Each step reads the levels through a cursor whose inputs
 * they are, within REACH rows of the row in which the search began.
 */
#ifndef FEATURE_SIFT_H
#define FEATURE_SIFT_H

#include "feature/scale_space.h"
#include "kernel/sift.h"

enum { CELL_SIGMAS = 3 }; /* the width of a descriptor's cell */
enum { MOST_MOVES = 5 };  /* of the quadratic fit, by one sample each */

/*
 * A fit ends below level 4, where sigma is 4.04. Samples count out to half a cell beyond the
 * descriptor, in a square of side 5 x 3 x 4.04 = 61, whose corners are 43 from its centre.
 */
enum { WINDOW_SIDE = 61, WINDOW_RADIUS = 43 };
enum { REACH = MOST_MOVES + 1 + WINDOW_RADIUS + 1 }; /* then the fit's offset; then a gradient */

struct extremum {
    double x, y, sigma, response;
    size_t level; /* the nearest */
};

/* pyr_sift. Callers that choose their own options want no advice on them. */
const pyr_keypoints *find_keypoints(const pyr_image *image, const struct pyr_sift *options,
                                    bool warns);

/* Calls found(octave, extremum) for each stable extremum that starts from row y. */
struct detector {
    double contrast, edge;
    uint8_t *flags; /* room for a stride of the octave */
    void (*found)(struct cursor *octave, const struct extremum *extremum);
};

void sift_detect_in_row(struct cursor *octave, size_t y, const struct detector *detector);

/* The gradients within a disc, or within a square turned by an angle. */
void sift_sample_disc(struct samples *samples, struct cursor *octave, const struct extremum *at,
                      double radius);
void sift_sample_square(struct samples *samples, struct cursor *octave, const struct extremum *at,
                        double half_side, double cosine, double sine);

/* The dominant directions of the gradient. Returns how many. */
enum { MOST_ORIENTATIONS = DIRECTIONS / 2 };
size_t sift_find_orientations(struct cursor *octave, const struct extremum *at,
                              struct samples *scratch, double angles[MOST_ORIENTATIONS]);

void sift_describe(struct cursor *octave, const struct extremum *at, double angle,
                   enum pyr_norm norm, struct samples *scratch,
                   unsigned char descriptor[PYR_DESCRIPTOR_SIZE]);

#endif
