/* Symmetric positive definite linear systems, such as the normal equations of least squares. */
#ifndef GEOMETRY_SYMMETRIC_H
#define GEOMETRY_SYMMETRIC_H

#include <stdbool.h>
#include <stddef.h>

/*
 * Solves A x = b for n unknowns. `system` is the augmented matrix [A b], as n rows of n + 1
 * numbers, and is overwritten. Entries below the diagonal are never read.
 *
 * Returns false, and leaves x alone, unless every pivot exceeds `smallest_pivot`: the equations
 * then do not fix the unknowns. For unknowns of similar scale, 1e-13 of a diagonal entry suits.
 */
bool symmetric_solve(double *system, size_t n, double smallest_pivot, double *x);

#endif
