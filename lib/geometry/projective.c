#include "geometry/projective.h"

/* Adds both equations of a pair: h0 x + h1 y + h2 - (h6 x + h7 y) slope.x = target.x, and for y. */
static void add_pair(struct fit *fit, struct point a, struct point slope, struct point target,
                     double weight)
{
    const double u[UNKNOWNS + 1] = {a.x, a.y, 1, 0, 0, 0, -a.x * slope.x, -a.y * slope.x, target.x};
    const double v[UNKNOWNS + 1] = {0, 0, 0, a.x, a.y, 1, -a.x * slope.y, -a.y * slope.y, target.y};
    for (size_t i = 0; i < UNKNOWNS; i++)
        for (size_t j = i; j <= UNKNOWNS; j++)
            fit->sum[i][j] += weight * (u[i] * u[j] + v[i] * v[j]);
}

void fit_linear(struct fit *fit, struct point a, struct point b)
{
    add_pair(fit, a, b, b, 1);
}

/* With p and w from `near`, the projection by h is about p + (numerator(h) - p w(h)) / w. */
void fit_near(struct fit *fit, const struct homography *near, struct point a, struct point b,
              double weight)
{
    const struct point p = project(near, a);
    const double w = depth_of(near, a);
    add_pair(fit, a, p, (struct point){p.x + w * (b.x - p.x), p.y + w * (b.y - p.y)},
             weight / (w * w));
}

/* The matrix is symmetric and positive: its upper half is enough, and pivots need no choosing. */
bool fit_solve(struct fit *fit, struct homography *result)
{
    double(*m)[UNKNOWNS + 1] = fit->sum;
    const double smallest_pivot = 1e-13 * m[2][2]; /* of the total weight */
    for (size_t k = 0; k < UNKNOWNS; k++) {
        if (!(m[k][k] > smallest_pivot))
            return false;
        for (size_t i = k + 1; i < UNKNOWNS; i++) {
            const double factor = m[k][i] / m[k][k];
            for (size_t j = i; j <= UNKNOWNS; j++)
                m[i][j] -= factor * m[k][j];
        }
    }
    for (size_t k = UNKNOWNS; k--;) {
        double rest = m[k][UNKNOWNS];
        for (size_t j = k + 1; j < UNKNOWNS; j++)
            rest -= m[k][j] * result->h[j];
        result->h[k] = rest / m[k][k];
    }
    return true;
}
