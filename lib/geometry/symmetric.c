/*
 * Gaussian elimination on the upper triangle, which amounts to the factorisation A = L D L', and
 * then back substitution. A positive definite matrix needs no exchange of rows to be stable.
 * The matrix is dense, and the work is about n^3 / 6 multiplications.
 */
#include "geometry/motion.h"

bool symmetric_solve(double *system, size_t n, double smallest_pivot, double *x)
{
    const size_t pitch = n + 1;
    for (size_t k = 0; k < n; k++) {
        const double *pivot_row = system + k * pitch;
        if (!(pivot_row[k] > smallest_pivot))
            return false;
        for (size_t i = k + 1; i < n; i++) {
            const double factor = pivot_row[i] / pivot_row[k];
            for (size_t j = i; j <= n; j++)
                system[i * pitch + j] -= factor * pivot_row[j];
        }
    }
    for (size_t k = n; k--;) {
        const double *row = system + k * pitch;
        double rest = row[n];
        for (size_t j = k + 1; j < n; j++)
            rest -= row[j] * x[j];
        x[k] = rest / row[k];
    }
    return true;
}
