/* What ransac.c fits a motion to, and how it scores one. */
#ifndef GEOMETRY_CONSENSUS_H
#define GEOMETRY_CONSENSUS_H

#include "feature/lists.h"
#include "geometry/motion.h"

/* ---- Matches prepared for fitting: at most one for each pixel, in normalised coordinates ---- */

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
    struct sampling a, b; /* the origin is the mean; the step is the spread, or 1 if not rescaled */
    double spread; /* the RMS distance of B's keypoints from their mean, in pixels; at least 1 */
};

/* Prepares matches in `room`, which holds `count`. Without `rescale`, they are only centred. */
struct normalised_pairs pairs_prepare(struct normalised_pair *room, const struct pyr_match *matches,
                                      size_t count, bool rescale);

/* Any match, in the coordinates of these pairs. */
struct normalised_pair pairs_normalise(const struct normalised_pairs *pairs,
                                       const struct pyr_match *match);

/* How well pairs support a motion. Motions here are in the pairs' normalised coordinates. */

struct consensus_problem {
    const struct motion_model *model;
    struct normalised_pairs pairs;
    double tolerance; /* in pixels of B */
};

struct consensus {
    struct matrix motion;
    size_t inliers;
    double cost; /* Tukey's biweight loss, summed over the pairs */
};

/* A minimal sample agrees with its own motion, so it takes some more inliers to confirm that. */
static inline size_t consensus_fewest_inliers(const struct motion_model *model)
{
    return model->sample_size + 4;
}

/* Whether a motion roughly predicts how a pair's keypoint changed in scale and orientation. */
bool consensus_predicts_shape(const struct matrix *motion, const struct normalised_pair *pair);

/* An inlier's squared error over the squared tolerance, which is below 1. Outliers all get 1. */
double consensus_residual(const struct consensus_problem *problem, const struct matrix *motion,
                          const struct normalised_pair *pair);

struct consensus consensus_score(const struct consensus_problem *problem, struct matrix motion);

/* A quick test on positions alone. If it is false, the motion costs at least `bound`. */
bool consensus_may_cost_less(const struct consensus_problem *problem, const struct matrix *motion,
                             double bound);

/* Whether the inliers are too many to be chance, and spread widely enough to fix the motion. */
bool consensus_is_significant(const struct consensus_problem *problem,
                              const struct consensus *consensus);

#endif
