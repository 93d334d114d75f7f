/*
 * Each model takes (x, y) in A to (u, v) in B:
 *
 *     shift        u = x + tx                     v = y + ty
 *     similarity   u = c x - s y + tx             v = s x + c y + ty
 *     homography   u = (h0 x + h1 y + h2) / w     v = (h3 x + h4 y + h5) / w
 *
 * where w = h6 x + h7 y + 1. A correspondence gives two equations, and every fit solves their
 * normal equations. The first two models are linear in their unknowns. The homography becomes
 * linear when it is multiplied by w (the direct linear transform), which is exact for four points;
 * for more it would weight the errors by w, so the weighted fit is Gauss-Newton.
 *
 * No model mirrors the picture, and no homography takes A's origin to infinity.
 */
#include "geometry/motion.h"

#include <assert.h>

#include "geometry/symmetric.h"

#define SMALLEST_PIVOT 1e-13 /* as a share of the total weight */

enum { SHIFT_UNKNOWNS = 2, SIMILARITY_UNKNOWNS = 4, HOMOGRAPHY_UNKNOWNS = 8 };

/* Start from zeros. */
struct normal_equations {
    double system[HOMOGRAPHY_UNKNOWNS * (HOMOGRAPHY_UNKNOWNS + 1)];
    double total_weight;
};

/* Adds the equations for u and v: each is n coefficients, and then its right-hand side. */
static inline void add_equations(struct normal_equations *sums, size_t n, const double *u,
                                 const double *v, double weight)
{
    for (size_t i = 0; i < n; i++)
        for (size_t j = i; j <= n; j++)
            sums->system[i * (n + 1) + j] += weight * (u[i] * u[j] + v[i] * v[j]);
    sums->total_weight += weight;
}

static bool solve(struct normal_equations *sums, size_t n, double *unknowns)
{
    return symmetric_solve(sums->system, n, SMALLEST_PIVOT * sums->total_weight, unknowns);
}

/* ---- Shift and similarity ------------------------------------------------------------------ */

static bool shift_weighted(const struct correspondence *list, size_t count, struct matrix *motion)
{
    struct normal_equations sums = {0};
    for (const struct correspondence *c = list; c < list + count; c++)
        add_equations(&sums, SHIFT_UNKNOWNS, (double[]){1, 0, c->b.x - c->a.x},
                      (double[]){0, 1, c->b.y - c->a.y}, c->weight);
    double t[SHIFT_UNKNOWNS];
    if (!solve(&sums, SHIFT_UNKNOWNS, t))
        return false;
    *motion = (struct matrix){{1, 0, t[0], 0, 1, t[1], 0, 0, 1}};
    return true;
}

static bool shift_minimal(const struct correspondence *sample, struct matrix *motion)
{
    return shift_weighted(&(struct correspondence){sample->a, sample->b, 1}, 1, motion);
}

static bool similarity_weighted(const struct correspondence *list, size_t count,
                                struct matrix *motion)
{
    struct normal_equations sums = {0};
    for (const struct correspondence *c = list; c < list + count; c++)
        add_equations(&sums, SIMILARITY_UNKNOWNS, (double[]){1, 0, c->a.x, -c->a.y, c->b.x},
                      (double[]){0, 1, c->a.y, c->a.x, c->b.y}, c->weight);
    double p[SIMILARITY_UNKNOWNS]; /* tx, ty, c, s */
    if (!solve(&sums, SIMILARITY_UNKNOWNS, p))
        return false;
    *motion = (struct matrix){{p[2], -p[3], p[0], p[3], p[2], p[1], 0, 0, 1}};
    return true;
}

static bool similarity_minimal(const struct correspondence *sample, struct matrix *motion)
{
    const struct correspondence both[] = {{sample[0].a, sample[0].b, 1},
                                          {sample[1].a, sample[1].b, 1}};
    return similarity_weighted(both, 2, motion);
}

/* ---- Homography ---------------------------------------------------------------------------- */

/* Adds h0 x + h1 y + h2 - (h6 x + h7 y) p.x = target.x, and its like for y. */
static void add_projective(struct normal_equations *sums, struct point a, struct point p,
                           struct point target, double weight)
{
    const double u[] = {a.x, a.y, 1, 0, 0, 0, -a.x * p.x, -a.y * p.x, target.x};
    const double v[] = {0, 0, 0, a.x, a.y, 1, -a.x * p.y, -a.y * p.y, target.y};
    add_equations(sums, HOMOGRAPHY_UNKNOWNS, u, v, weight);
}

static bool solve_projective(struct normal_equations *sums, struct matrix *motion)
{
    if (!solve(sums, HOMOGRAPHY_UNKNOWNS, motion->m))
        return false;
    motion->m[8] = 1;
    return true;
}

static double signed_area(struct point p, struct point q, struct point r)
{
    return (q.x - p.x) * (r.y - p.y) - (q.y - p.y) * (r.x - p.x);
}

/* Refuses a sample in which three points are collinear, or their triangle is mirrored. */
static bool homography_minimal(const struct correspondence *sample, struct matrix *motion)
{
    for (size_t i = 0; i < 4; i++) {
        const struct correspondence *p = &sample[i], *q = &sample[(i + 1) % 4],
                                    *r = &sample[(i + 2) % 4];
        if (signed_area(p->a, q->a, r->a) * signed_area(p->b, q->b, r->b) <= 0)
            return false;
    }
    struct normal_equations sums = {0};
    for (size_t i = 0; i < 4; i++)
        add_projective(&sums, sample[i].a, sample[i].b, sample[i].b, 1);
    return solve_projective(&sums, motion);
}

/* With p and w from the current motion, h takes a to about p + (numerator(h) - p w(h)) / w. */
static bool homography_weighted(const struct correspondence *list, size_t count,
                                struct matrix *motion)
{
    struct normal_equations sums = {0};
    for (const struct correspondence *c = list; c < list + count; c++) {
        const struct point p = matrix_apply(motion, c->a);
        const double w = matrix_denominator(motion, c->a);
        const struct point target = {p.x + w * (c->b.x - p.x), p.y + w * (c->b.y - p.y)};
        add_projective(&sums, c->a, p, target, c->weight / (w * w));
    }
    return solve_projective(&sums, motion);
}

/* ---- The table ----------------------------------------------------------------------------- */

const struct motion_model *motion_model(enum motion motion)
{
    static const struct motion_model models[MOTION_COUNT] = {
        [MOTION_SHIFT] = {"shift", 1, 0, false, shift_minimal, shift_weighted},
        [MOTION_SIMILARITY] = {"similarity", 2, 1, true, similarity_minimal, similarity_weighted},
        [MOTION_HOMOGRAPHY] = {"homography", 4, 2, true, homography_minimal, homography_weighted},
    };
    assert(motion < MOTION_COUNT);
    return &models[motion];
}
