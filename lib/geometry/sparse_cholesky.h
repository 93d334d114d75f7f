/*
 * Sparse normal equations of least squares. Each row of the matrix is stored from its first
 * nonzero entry to the diagonal. So number the unknowns such that those which share an equation
 * are close together, and put last the few that are in all equations.
 */
#ifndef GEOMETRY_SPARSE_CHOLESKY_H
#define GEOMETRY_SPARSE_CHOLESKY_H

#include "core/job.h"

struct sparse_cholesky {
    pyr_job *job;
    size_t unknowns;
    size_t *first;           /* the first stored column of each row */
    size_t *offset;          /* entry (i, j) is at offset[i] + j */
    size_t entries;          /* the number stored */
    double *matrix, *factor; /* and its Cholesky factor */
    double *right;           /* the right-hand side */
};

/*
 * The steps are: begin, couple the unknowns of each equation, allocate, add, and solve. The memory
 * belongs to the current scope.
 */
bool sparse_cholesky_begin(struct sparse_cholesky *system, pyr_job *job, size_t unknowns);
void sparse_cholesky_couple(struct sparse_cholesky *system, const size_t *unknowns, size_t count);
bool sparse_cholesky_allocate(struct sparse_cholesky *system);

/* Removes all equations. */
void sparse_cholesky_clear(struct sparse_cholesky *system);

enum { MOST_TERMS = 24 };

/* The sum of some equations in the same few unknowns. An unknown may be listed twice. */
struct equations {
    size_t count;
    size_t unknown[MOST_TERMS];
    double matrix[MOST_TERMS][MOST_TERMS], right[MOST_TERMS]; /* the lower triangle */
};

/* Adds "the sum of coefficient[k] x unknown k equals value", with a weight on its squared error. */
static inline void equations_add(struct equations *sum, const double *coefficient, double value,
                                 double weight)
{
    for (size_t i = 0; i < sum->count; i++) {
        const double weighted = weight * coefficient[i];
        for (size_t j = 0; j <= i; j++)
            sum->matrix[i][j] += weighted * coefficient[j];
        sum->right[i] += weighted * value;
    }
}

void sparse_cholesky_add(struct sparse_cholesky *system, const struct equations *sum);

/* Adds the equation "this unknown equals value". */
void sparse_cholesky_add_prior(struct sparse_cholesky *system, size_t unknown, double value,
                               double weight);

/* Solves with the diagonal multiplied by 1 + damping. False if that does not fix the unknowns. */
bool sparse_cholesky_solve(struct sparse_cholesky *system, double damping, double *solution);

#endif
