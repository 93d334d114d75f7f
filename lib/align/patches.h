/* Measuring how far each patch of picture A lies from where a motion puts it in picture B. */
#ifndef ALIGN_PATCHES_H
#define ALIGN_PATCHES_H

#include "align/luma.h"

/* A patch's centre in A and its place in B, in full-size pixels. */
struct observation {
    struct point a, b;
    double xx, xy, yy; /* the inverse covariance of its error, along A's axes; 0 if it has no use */
    double precision;  /* 0 to 1: xx + yy, as a share of the most that a patch can have */
    double contrast;   /* the geometric mean of the roots of the energies */
    double correlation; /* of the two patches' gradients, -1 to 1 */
    double energy[2];   /* of each one's gradient; 0 if either is flat, hidden or outside */
};

/* How many patches a level is divided into. */
size_t patch_count(const struct small_picture *a);

/* Fills in an observation for each patch. It is valid for errors of up to about a sample. */
bool patches_observe(pyr_job *job, const struct small_picture *a, const struct small_picture *b,
                     const struct matrix *motion, struct observation *list);

struct agreement {
    double correlation; /* the mean, over the patches that have detail in both pictures */
    double patches;     /* how many those are, not counting overlaps */
};

struct agreement patches_agreement(const struct small_picture *a, const struct observation *list);

#endif
