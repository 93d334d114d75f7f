/* Gains that make overlapping pictures agree. */
#ifndef MEASURE_GAINS_H
#define MEASURE_GAINS_H

#include "core/job.h"

enum { MOST_SHARED_TERMS = 6 };

/*
 * A point that is seen in pictures A and B. With g the logarithms of the gains, and v any unknowns
 * that all pictures share, such as the terms of their vignetting, it says
 *
 *     g(A) - g(B) + sum of term[k] v[k] = log_ratio,   which is ln(b / a).
 */
struct gain_equation {
    float log_ratio, term[MOST_SHARED_TERMS];
    float weight;
    float error_unit; /* multiplies its error, for instance to judge that as it would show */
};

struct overlap {
    size_t a, b;
    struct gain_equation *equations;
    size_t count;
};

struct gain_fit {
    pyr_job *job;
    size_t pictures, shared_terms;
    const struct overlap *overlaps;
    size_t overlap_count;
    double gain_prior, term_prior; /* the weights that draw each g and each v toward 0 */
    double *solution;              /* g for each picture, and then v */
};

/*
 * Replaces the solution by that of weighted least squares. In each connected group of pictures the
 * gains have a geometric mean of 1, so the overall brightness stays.
 *
 * An equation in which the old solution has the error e counts 1 / (1 + (e / outlier_scale)^2),
 * so repeated calls minimise Cauchy's loss. With INFINITY there are no outliers. If it cannot get
 * memory, it fails the job.
 */
void fit_gains(const struct gain_fit *fit, double outlier_scale);

/* The sum of weight x s / (1 + s) over an overlap's equations, where s = (e / outlier_scale)^2. */
double overlap_loss(const struct gain_fit *fit, const struct overlap *overlap,
                    double outlier_scale);

#endif
