/* The public calls for keypoints, matches and templates. */
#ifndef FEATURE_API_H
#define FEATURE_API_H

#include "pyr.h"

/* ---- Features ------------------------------------------------------------------------------ */

#define PYR_DESCRIPTOR_SIZE 128

typedef struct pyr_keypoints pyr_keypoints; /* like images, these never change, */
typedef struct pyr_matches pyr_matches;     /* and live until pyr_end */

struct pyr_keypoint {
    double x, y, sigma; /* in pixels of the picture */
    double angle;       /* from 0, below 360 */
    double response;    /* the size of the difference of Gaussians; 0 if a file does not say */
    unsigned char descriptor[PYR_DESCRIPTOR_SIZE]; /* laid out as pyr-sift(1) says */
};

enum pyr_norm { PYR_NORM_AUTO, PYR_NORM_ROOT, PYR_NORM_L2 };

struct pyr_sift {
    double contrast;     /* the least response, up to 1. Default 0.04 / 3 */
    double edge;         /* the largest ratio of principal curvatures, from 1. Default 10 */
    size_t max_features; /* keep this many of the strongest. Default: all */
    size_t skip_octaves; /* 1 leaves out the doubled octave, 2 the full-size one too, ... */
    enum pyr_norm norm;  /* default: root */
};

/* Computes the SIFT keypoints of the picture that an image stands for, strongest first. */
const pyr_keypoints *pyr_sift(const pyr_image *image, const struct pyr_sift *options);

/* The keypoints as an array of *count. After a failure, NULL and 0. */
const struct pyr_keypoint *pyr_keypoint_list(const pyr_keypoints *keypoints, size_t *count);

enum pyr_keypoint_format { PYR_KEYPOINTS_TSV, PYR_KEYPOINTS_LOWE, PYR_KEYPOINTS_COLMAP };

/* Writes keypoints as text, laid out as pyr-sift(1) says. */
bool pyr_write_keypoints(const pyr_keypoints *keypoints, const char *path,
                         enum pyr_keypoint_format format);

/*
 * Reads keypoints in any of those formats; or, if the file is an image, computes them as pyr_sift
 * does. Of the options, only max_features applies to text: it keeps the first so many.
 */
const pyr_keypoints *pyr_read_keypoints(pyr_job *job, const char *path,
                                        const struct pyr_sift *options);

struct pyr_match {
    const struct pyr_keypoint *a, *b;
    double distance; /* between their descriptors */
};

/*
 * Pairs each keypoint of A, in order, with its nearest in B, if that is nearer than `ratio` times
 * the second nearest. The ratio goes up to 1; 0 means 0.8. Fails if the norms are known to differ.
 */
const pyr_matches *pyr_match(const pyr_keypoints *a, const pyr_keypoints *b, double ratio);

/* The matches as an array of *count. After a failure, NULL and 0. */
const struct pyr_match *pyr_match_list(const pyr_matches *matches, size_t *count);

/* Writes matches as text, laid out as pyr-match(1) says. */
bool pyr_write_matches(const pyr_matches *matches, const char *path);

/*
 * Fits the matrix that takes (x, y, 1) of A to a multiple of its place in B, row by row with 1
 * last. Returns the matches that agree with it. Fails if no more agree than chance explains.
 */
const pyr_matches *pyr_homography(const pyr_matches *matches, double matrix[9]);

/* Finds a patch in a picture: x and y of its top-left corner, then the correlation, -1 to 1. */
bool pyr_locate(const pyr_image *patch, const pyr_image *image, double place[3]);

/* Writes numbers such as those, as lines of tab-separated text, to ten significant digits. */
bool pyr_write_numbers(pyr_job *job, const double *numbers, size_t lines, size_t columns,
                       const char *path);

/* A picture with its keypoints drawn over it. */
const pyr_image *pyr_draw_keypoints(const pyr_image *image, const pyr_keypoints *keypoints);

/* Two pictures side by side, with a line for each match. */
const pyr_image *pyr_draw_matches(const pyr_image *a, const pyr_image *b,
                                  const pyr_matches *matches);

#endif
