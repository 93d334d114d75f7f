/*
 * Cholesky factorisation, A = L L', of a matrix in skyline storage. L has no entry to
 * the left of A's first in each row, so n unknowns in a band of width w take n w^2 steps, not n^3.
 */
#include "geometry/sparse_cholesky.h"

#include <math.h>
#include <string.h>

bool sparse_cholesky_begin(struct sparse_cholesky *system, pyr_job *job, size_t unknowns)
{
    *system = (struct sparse_cholesky){.job = job, .unknowns = unknowns};
    system->first = job_alloc(job, unknowns, sizeof(size_t));
    system->offset = job_alloc(job, unknowns, sizeof(size_t));
    system->right = job_alloc(job, unknowns, sizeof(double));
    for (size_t i = 0; system->first && i < unknowns; i++)
        system->first[i] = i;
    return job_ok(job);
}

void sparse_cholesky_couple(struct sparse_cholesky *system, const size_t *unknowns, size_t count)
{
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < count; j++)
            system->first[unknowns[i]] = min_size(system->first[unknowns[i]], unknowns[j]);
}

bool sparse_cholesky_allocate(struct sparse_cholesky *system)
{
    for (size_t i = 0; i < system->unknowns; i++) {
        system->offset[i] = system->entries - system->first[i];
        system->entries += i - system->first[i] + 1;
    }
    system->matrix = job_alloc(system->job, system->entries, sizeof(double));
    system->factor = job_alloc(system->job, system->entries, sizeof(double));
    return job_ok(system->job);
}

void sparse_cholesky_clear(struct sparse_cholesky *system)
{
    memset(system->matrix, 0, system->entries * sizeof(double));
    memset(system->right, 0, system->unknowns * sizeof(double));
}

void sparse_cholesky_add(struct sparse_cholesky *system, const struct equations *sum)
{
    for (size_t i = 0; i < sum->count; i++) {
        system->right[sum->unknown[i]] += sum->right[i];
        for (size_t j = 0; j <= i; j++) {
            const size_t row = max_size(sum->unknown[i], sum->unknown[j]);
            const size_t column = min_size(sum->unknown[i], sum->unknown[j]);
            /*
             * If an unknown is listed twice, the entry and its mirror image meet on the diagonal.
             */
            const double copies = i != j && row == column ? 2 : 1;
            system->matrix[system->offset[row] + column] += copies * sum->matrix[i][j];
        }
    }
}

void sparse_cholesky_add_prior(struct sparse_cholesky *system, size_t unknown, double value,
                               double weight)
{
    system->matrix[system->offset[unknown] + unknown] += weight;
    system->right[unknown] += weight * value;
}

static bool factorise(struct sparse_cholesky *system, double damping)
{
    for (size_t i = 0; i < system->unknowns; i++) {
        double *row = system->factor + system->offset[i];
        for (size_t j = system->first[i]; j <= i; j++) {
            const double *above = system->factor + system->offset[j];
            double rest = system->matrix[system->offset[i] + j] * (j == i ? 1 + damping : 1);
            for (size_t k = max_size(system->first[i], system->first[j]); k < j; k++)
                rest -= row[k] * above[k];
            if (j == i && !(rest > 0))
                return false;
            row[j] = j == i ? sqrt(rest) : rest / above[j];
        }
    }
    return true;
}

bool sparse_cholesky_solve(struct sparse_cholesky *system, double damping, double *solution)
{
    if (!factorise(system, damping))
        return false;
    for (size_t i = 0; i < system->unknowns; i++) {
        const double *row = system->factor + system->offset[i];
        double rest = system->right[i];
        for (size_t k = system->first[i]; k < i; k++)
            rest -= row[k] * solution[k];
        solution[i] = rest / row[i];
    }
    for (size_t i = system->unknowns; i--;) {
        const double *row = system->factor + system->offset[i];
        solution[i] /= row[i];
        for (size_t k = system->first[i]; k < i; k++)
            solution[k] -= row[k] * solution[i];
    }
    return true;
}
