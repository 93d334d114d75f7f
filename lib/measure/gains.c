/*
 * The normal equations are the Laplacian of the graph of overlaps, with a dense row and column for
 * each shared term. Conjugate gradients solve them in memory that is linear in the overlaps,
 * however the pictures are numbered. The overlaps do not fix a constant that is added to all g of
 * a connected group. No step from zero has a component along that, so each group's mean stays zero.
 */
#include "measure/gains.h"

#include <stdlib.h>

#define TOLERANCE 1e-20      /* of the squared residual, as a share of the first */
#define LEAST_CURVATURE 1e-9 /* along a direction with less, only rounding errors are left */

struct gain_system {
    const struct gain_fit *fit;
    size_t unknowns;
    double *weight;     /* of each overlap */
    double *shared_row; /* for each shared term, its row of the matrix */
    double *residual;   /* at first the right-hand side */
    double *direction, *product;
};

/* An equation's error in the solution, over the outlier scale, and squared. */
static double squared_error(const struct gain_fit *fit, const struct overlap *overlap,
                            const struct gain_equation *e, double outlier_scale)
{
    const double *x = fit->solution;
    double error = (double)e->log_ratio - x[overlap->a] + x[overlap->b];
    for (size_t k = 0; k < fit->shared_terms; k++)
        error -= (double)e->term[k] * x[fit->pictures + k];
    error *= (double)e->error_unit / outlier_scale;
    return error * error;
}

double overlap_loss(const struct gain_fit *fit, const struct overlap *overlap, double outlier_scale)
{
    double loss = 0;
    for (size_t i = 0; i < overlap->count; i++) {
        const double square = squared_error(fit, overlap, &overlap->equations[i], outlier_scale);
        loss += (double)overlap->equations[i].weight * square / (1 + square);
    }
    return loss;
}

static void add_overlap(const struct gain_system *system, size_t index, double outlier_scale)
{
    const struct gain_fit *fit = system->fit;
    const struct overlap *overlap = &fit->overlaps[index];
    for (const struct gain_equation *e = overlap->equations;
         e < overlap->equations + overlap->count; e++) {
        const double value = (double)e->log_ratio, unit = (double)e->error_unit;
        const double weight =
            (double)e->weight / (1 + squared_error(fit, overlap, e, outlier_scale)) * unit * unit;
        system->weight[index] += weight;
        system->residual[overlap->a] += weight * value;
        system->residual[overlap->b] -= weight * value;
        for (size_t k = 0; k < fit->shared_terms; k++) {
            double *row = system->shared_row + k * system->unknowns;
            const double weighted = weight * (double)e->term[k];
            row[overlap->a] += weighted;
            row[overlap->b] -= weighted;
            for (size_t j = 0; j < fit->shared_terms; j++)
                row[fit->pictures + j] += weighted * (double)e->term[j];
            system->residual[fit->pictures + k] += weighted * value;
        }
    }
}

static double dot(const double *a, const double *b, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* out = the matrix times x. */
static void multiply(const struct gain_system *system, const double *x, double *out)
{
    const struct gain_fit *fit = system->fit;
    for (size_t i = 0; i < fit->pictures; i++)
        out[i] = fit->gain_prior * x[i];
    for (size_t i = 0; i < fit->overlap_count; i++) {
        const struct overlap *overlap = &fit->overlaps[i];
        const double change = system->weight[i] * (x[overlap->a] - x[overlap->b]);
        out[overlap->a] += change;
        out[overlap->b] -= change;
    }
    for (size_t k = fit->pictures; k < system->unknowns; k++) {
        const double *row = system->shared_row + (k - fit->pictures) * system->unknowns;
        out[k] = fit->term_prior * x[k] + dot(row, x, system->unknowns);
        for (size_t i = 0; i < fit->pictures; i++)
            out[i] += row[i] * x[k];
    }
}

static void conjugate_gradients(const struct gain_system *system, double *x)
{
    const size_t n = system->unknowns;
    double *residual = system->residual, *direction = system->direction;
    const double enough = TOLERANCE * dot(residual, residual, n);
    double before = 1;
    for (size_t i = 0; i < n; i++)
        x[i] = 0;
    for (size_t step = 0; step < 4 * n; step++) {
        const double norm = dot(residual, residual, n);
        if (!(norm > enough))
            break;
        for (size_t i = 0; i < n; i++)
            direction[i] = residual[i] + norm / before * direction[i];
        multiply(system, direction, system->product);
        const double curvature = dot(direction, system->product, n);
        if (curvature <= LEAST_CURVATURE * dot(direction, direction, n))
            break;
        for (size_t i = 0; i < n; i++) {
            x[i] += norm / curvature * direction[i];
            residual[i] -= norm / curvature * system->product[i];
        }
        before = norm;
    }
}

void fit_gains(const struct gain_fit *fit, double outlier_scale)
{
    const size_t n = fit->pictures + fit->shared_terms;
    double *room = calloc((3 + fit->shared_terms) * n + fit->overlap_count, sizeof *room);
    if (!room) {
        job_out_of_memory(fit->job);
        return;
    }
    const struct gain_system system = {.fit = fit,
                                       .unknowns = n,
                                       .residual = room,
                                       .direction = room + n,
                                       .product = room + 2 * n,
                                       .shared_row = room + 3 * n,
                                       .weight = room + (3 + fit->shared_terms) * n};
    for (size_t i = 0; i < fit->overlap_count; i++)
        add_overlap(&system, i, outlier_scale);
    conjugate_gradients(&system, fit->solution);
    free(room);
}
