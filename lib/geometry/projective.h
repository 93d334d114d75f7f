/* Homographies: u = (h0 x + h1 y + h2) / w and v = (h3 x + h4 y + h5) / w, w = h6 x + h7 y + 1. */
#ifndef GEOMETRY_PROJECTIVE_H
#define GEOMETRY_PROJECTIVE_H

#include <stdbool.h>
#include <stddef.h>

enum { UNKNOWNS = 8 };

struct homography {
    double h[UNKNOWNS];
};

struct point {
    double x, y;
};

static inline double depth_of(const struct homography *m, struct point p)
{
    return m->h[6] * p.x + m->h[7] * p.y + 1;
}

static inline struct point project(const struct homography *m, struct point p)
{
    const double *h = m->h, scale = 1 / depth_of(m, p);
    return (struct point){(h[0] * p.x + h[1] * p.y + h[2]) * scale,
                          (h[3] * p.x + h[4] * p.y + h[5]) * scale};
}

/* The normal equations of a least-squares fit, with their right-hand side. Start from zeros. */
struct fit {
    double sum[UNKNOWNS][UNKNOWNS + 1];
};

/* Asks that a go to b, in the equations multiplied by w, which are linear. Four pairs fix h. */
void fit_linear(struct fit *fit, struct point a, struct point b);

/* The same with the error measured in b's plane: a Gauss-Newton step from `near`. */
void fit_near(struct fit *fit, const struct homography *near, struct point a, struct point b,
              double weight);

/* Uses up the fit. Fails, and leaves the result alone, if the pairs do not fix it. */
bool fit_solve(struct fit *fit, struct homography *result);

#endif
