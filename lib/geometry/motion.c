/*
 * Every fit of a motion solves the normal equations of one correction, which takes (x, y) to
 *
 *     u = (x + p0 + p2 x - p3 y + p4 x + p5 y) / w
 *     v = (y + p1 + p2 y + p3 x - p4 y + p5 x) / w,   where w = 1 - p6 x - p7 y.
 *
 * A shift has the first two unknowns, a similarity four, and a homography all eight. Multiplying
 * by w gives two equations that are linear in p (the direct linear transform):
 *
 *     u - x = p0 + p2 x - p3 y + p4 x + p5 y + u (p6 x + p7 y)
 *     v - y = p1 + p2 y + p3 x - p4 y + p5 x + v (p6 x + p7 y)
 *
 * That is exact for a minimal sample. For more points it would weight the errors by w, so (x, y)
 * replaces (u, v) on the right, which makes it a Gauss-Newton step.
 *
 * No model mirrors the picture, and no homography takes A's origin to infinity.
 */
#include "geometry/motion.h"

#include <assert.h>

#define SMALLEST_PIVOT 1e-13 /* as a share of the total weight */

const struct motion_model *motion_model(enum motion motion)
{
    static const struct motion_model models[MOTION_COUNT] = {
        [MOTION_SHIFT] = {"shift", 1, 0, false},
        [MOTION_SIMILARITY] = {"similarity", 2, 1, true},
        [MOTION_HOMOGRAPHY] = {"homography", 4, 2, true},
    };
    assert(motion < MOTION_COUNT);
    return &models[motion];
}

/* The two equations for a point a that should move by e. `q` stands for (u, v) on their right. */
static inline void add_equations(double *system, size_t n, struct point a, struct point q,
                                 struct point e, struct weight_matrix w)
{
    double u[] = {1, 0, a.x, -a.y, a.x, a.y, q.x * a.x, q.x * a.y, 0};
    double v[] = {0, 1, a.y, a.x, -a.y, a.x, q.y * a.x, q.y * a.y, 0};
    u[n] = e.x;
    v[n] = e.y;
    for (size_t i = 0; i < n; i++) {
        const double wu = w.xx * u[i] + w.xy * v[i], wv = w.xy * u[i] + w.yy * v[i];
        for (size_t j = i; j <= n; j++)
            system[i * (n + 1) + j] += wu * u[j] + wv * v[j];
    }
}

void correction_add(struct correction *sums, struct point at, struct point error,
                    struct weight_matrix weight)
{
    add_equations(sums->system, 2 * sums->model->sample_size, at, at, error, weight);
}

bool correction_solve(struct correction *sums, double damping, struct matrix *change)
{
    const size_t n = 2 * sums->model->sample_size;
    const double total_weight = sums->system[0];
    double p[MOTION_MOST_UNKNOWNS] = {0}, trace = 0;
    for (size_t i = 0; i < n; i++)
        trace += sums->system[i * (n + 2)];
    for (size_t i = 0; i < n; i++)
        sums->system[i * (n + 2)] += damping * trace / (double)n;
    if (!symmetric_solve(sums->system, n, SMALLEST_PIVOT * total_weight, p))
        return false;
    *change = (struct matrix){
        {1 + p[2] + p[4], p[5] - p[3], p[0], p[5] + p[3], 1 + p[2] - p[4], p[1], -p[6], -p[7], 1}};
    return true;
}

static double signed_area(struct point p, struct point q, struct point r)
{
    return (q.x - p.x) * (r.y - p.y) - (q.y - p.y) * (r.x - p.x);
}

/* Whether no three of four points are collinear, and none of their triangles is mirrored. */
static bool keeps_orientation(const struct correspondence *sample)
{
    for (size_t i = 0; i < 4; i++) {
        const struct correspondence *p = &sample[i], *q = &sample[(i + 1) % 4],
                                    *r = &sample[(i + 2) % 4];
        if (signed_area(p->a, q->a, r->a) * signed_area(p->b, q->b, r->b) <= 0)
            return false;
    }
    return true;
}

bool motion_through(const struct motion_model *model, const struct correspondence *sample,
                    struct matrix *motion)
{
    if (model->sample_size == MOTION_LARGEST_SAMPLE && !keeps_orientation(sample))
        return false;
    struct correction sums = {.model = model};
    for (const struct correspondence *c = sample; c < sample + model->sample_size; c++)
        add_equations(sums.system, 2 * model->sample_size, c->a, c->b,
                      (struct point){c->b.x - c->a.x, c->b.y - c->a.y},
                      (struct weight_matrix){1, 0, 1});
    return correction_solve(&sums, 0, motion);
}

bool motion_refit(const struct motion_model *model, const struct correspondence *list, size_t count,
                  struct matrix *motion)
{
    struct correction sums = {.model = model};
    for (const struct correspondence *c = list; c < list + count; c++) {
        const struct point p = matrix_apply(motion, c->a);
        correction_add(&sums, p, (struct point){c->b.x - p.x, c->b.y - p.y},
                       (struct weight_matrix){c->weight, 0, c->weight});
    }
    struct matrix change;
    if (!correction_solve(&sums, 0, &change))
        return false;
    *motion = motion_normalised(matrix_multiply(&change, motion));
    return true;
}

struct matrix motion_normalised(struct matrix motion)
{
    const double last = motion.m[8];
    for (size_t i = 0; i < 9; i++)
        motion.m[i] /= last;
    return motion;
}

struct matrix motion_at_full_size(struct matrix motion, struct sampling a, struct sampling b)
{
    const struct matrix to_a = {{1, 0, -a.origin.x, 0, 1, -a.origin.y, 0, 0, a.step}};
    const struct matrix from_b = {{b.step, 0, b.origin.x, 0, b.step, b.origin.y, 0, 0, 1}};
    motion = matrix_multiply(&motion, &to_a);
    return matrix_multiply(&from_b, &motion);
}
