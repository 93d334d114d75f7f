/*
 * Levenberg-Marquardt on the reprojection error (Brown and Lowe 2007). Half of a pair's points are
 * projected from A to B and half from B to A, so that neither picture is favoured. With e a
 * weighted error and s the outlier scale, a point costs s^2 ln(1 + e^2 / s^2), which is Cauchy's
 * loss; it is minimised by reweighting. Priors keep what the points leave open near its usual
 * value.
 *
 * A pair couples only its two cameras and their lenses, so the normal equations are sparse.
 */
#include "geometry/bundle.h"

#include <stdint.h>
#include <string.h>

#include "geometry/sparse_cholesky.h"

#define NO_UNKNOWN SIZE_MAX
#define UNSEEN_ERROR 1e8       /* the squared error of a point that falls behind a camera */
#define LEAST_IMPROVEMENT 3e-4 /* a step that saves a smaller share of the cost is the last */
#define FIRST_DAMPING 1e-6
#define MOST_DAMPING 1e3

enum { MOST_STEPS = 50 };
/* Of a pair's points only some are fitted, evenly taken; fewer, if there are many pairs. */
enum { MOST_POINTS = 240, FEWEST_POINTS = 48, POINTS_BY_PAIRS = 16000 };

_Static_assert(2 * CAMERA_PARAMETERS <= MOST_TERMS, "a pair's equations hold two cameras");

struct adjustment {
    const struct bundle *bundle;
    size_t (*unknown)[CAMERA_PARAMETERS]; /* of each camera's parameters */
    struct sparse_cholesky system;
    double *step;
    struct camera *trial;
};

double bundle_squared_error(const struct camera *a, const struct camera *b,
                            const struct correspondence *point)
{
    struct point seen;
    if (!camera_project(b, camera_ray(a, point->a), &seen))
        return UNSEEN_ERROR;
    return fmin(point->weight * squared_distance(seen, point->b), UNSEEN_ERROR);
}

/* The unknowns of lenses come last, since they are coupled to all others. Returns their number. */
static size_t number_unknowns(const struct adjustment *adjustment)
{
    const struct bundle *bundle = adjustment->bundle;
    size_t count = 0;
    for (size_t i = 0; i < bundle->count; i++) {
        for (size_t k = 0; k < CAMERA_PARAMETERS; k++) {
            const bool own = bundle->sharing[k] == PARAMETER_PER_CAMERA ||
                             (bundle->sharing[k] == PARAMETER_RELATIVE && i > 0);
            adjustment->unknown[i][k] = own ? count++ : NO_UNKNOWN;
        }
    }
    for (size_t i = 0; i < bundle->count; i++) {
        const size_t lens = bundle->priors[i].lens;
        for (size_t k = 0; k < CAMERA_PARAMETERS; k++)
            if (bundle->sharing[k] == PARAMETER_PER_LENS)
                adjustment->unknown[i][k] = lens == i ? count++ : adjustment->unknown[lens][k];
    }
    return count;
}

/* Empty equations in the unknowns of A, and then those of B. */
static struct equations pair_equations(const struct adjustment *adjustment,
                                       const struct view_pair *pair)
{
    struct equations sum = {0};
    for (size_t side = 0; side < 2; side++)
        for (size_t k = 0; k < CAMERA_PARAMETERS; k++)
            if (adjustment->unknown[side ? pair->b : pair->a][k] != NO_UNKNOWN)
                sum.unknown[sum.count++] = adjustment->unknown[side ? pair->b : pair->a][k];
    return sum;
}

static size_t fitted_points(const struct bundle *bundle, const struct view_pair *pair)
{
    const size_t share = max_size(POINTS_BY_PAIRS / bundle->pair_count, FEWEST_POINTS);
    return min_size(pair->inliers, min_size(share, MOST_POINTS));
}

static struct correspondence directed_point(const struct bundle *bundle,
                                            const struct view_pair *pair, size_t index)
{
    const struct correspondence point =
        pair->points[index * pair->inliers / fitted_points(bundle, pair)];
    return index % 2 ? (struct correspondence){point.b, point.a, point.weight} : point;
}

static void add_point(const struct adjustment *adjustment, const struct view_pair *pair,
                      size_t index, struct equations *sum)
{
    const struct bundle *bundle = adjustment->bundle;
    const size_t ends[2] = {pair->a, pair->b}, source = index % 2;
    const struct correspondence point = directed_point(bundle, pair, index);
    struct reprojection seen;
    if (!reproject(&bundle->cameras[ends[source]], &bundle->cameras[ends[!source]], point.a, &seen))
        return;
    double by_x[MOST_TERMS] = {0}, by_y[MOST_TERMS] = {0};
    size_t terms = 0;
    for (size_t side = 0; side < 2; side++) {
        const struct point *by = side == source ? seen.by_source : seen.by_target;
        for (size_t k = 0; k < CAMERA_PARAMETERS; k++) {
            if (adjustment->unknown[ends[side]][k] != NO_UNKNOWN) {
                by_x[terms] = by[k].x;
                by_y[terms++] = by[k].y;
            }
        }
    }
    const double x = point.b.x - seen.place.x, y = point.b.y - seen.place.y;
    const double scale = bundle->outlier_scale * bundle->outlier_scale;
    const double weight = point.weight / (1 + point.weight * (x * x + y * y) / scale);
    equations_add(sum, by_x, x, weight);
    equations_add(sum, by_y, y, weight);
}

/* How far a parameter is from the value that its prior expects. */
static double deviation(const struct camera *camera, const struct camera_prior *prior, size_t k)
{
    if (k == CAMERA_TURN_X || k == CAMERA_TURN_Y) /* the tilt of its axis, from z */
        return k == CAMERA_TURN_X ? -camera->rotation.m[5] : camera->rotation.m[2];
    if (k == CAMERA_ZOOM) /* the logarithm of their ratio, to second order */
        return (camera->focal - prior->focal) / sqrt(camera->focal * prior->focal);
    if (k >= CAMERA_A && k <= CAMERA_C)
        return camera->distortion[k - CAMERA_A];
    return k == CAMERA_SHIFT_X ? camera->shift.x : k == CAMERA_SHIFT_Y ? camera->shift.y : 0;
}

/* A shared parameter has its prior once, at the first camera with that lens. */
static double prior_weight(const struct adjustment *adjustment, size_t camera, size_t k)
{
    const struct camera_prior *prior = &adjustment->bundle->priors[camera];
    const bool repeated =
        adjustment->bundle->sharing[k] == PARAMETER_PER_LENS && prior->lens != camera;
    if (adjustment->unknown[camera][k] == NO_UNKNOWN || repeated || prior->spread[k] == 0)
        return 0;
    return 1 / (prior->spread[k] * prior->spread[k]);
}

static void linearise(struct adjustment *adjustment)
{
    const struct bundle *bundle = adjustment->bundle;
    sparse_cholesky_clear(&adjustment->system);
    for (size_t p = 0; p < bundle->pair_count; p++) {
        struct equations sum = pair_equations(adjustment, &bundle->pairs[p]);
        for (size_t i = 0; i < fitted_points(bundle, &bundle->pairs[p]); i++)
            add_point(adjustment, &bundle->pairs[p], i, &sum);
        sparse_cholesky_add(&adjustment->system, &sum);
    }
    for (size_t i = 0; i < bundle->count; i++)
        for (size_t k = 0; k < CAMERA_PARAMETERS; k++)
            if (adjustment->unknown[i][k] != NO_UNKNOWN) /* one with no points stays as it is */
                sparse_cholesky_add_prior(&adjustment->system, adjustment->unknown[i][k],
                                          -deviation(&bundle->cameras[i], &bundle->priors[i], k),
                                          fmax(prior_weight(adjustment, i, k), 1e-30));
}

static double mean_cost(const struct adjustment *adjustment, const struct camera *cameras)
{
    const struct bundle *bundle = adjustment->bundle;
    const double scale = bundle->outlier_scale * bundle->outlier_scale;
    double cost = 0;
    size_t points = 0;
    for (size_t p = 0; p < bundle->pair_count; p++) {
        const struct view_pair *pair = &bundle->pairs[p];
        const struct camera *ends[2] = {&cameras[pair->a], &cameras[pair->b]};
        for (size_t i = 0; i < fitted_points(bundle, pair); i++, points++) {
            const struct correspondence point = directed_point(bundle, pair, i);
            cost +=
                scale * log1p(bundle_squared_error(ends[i % 2], ends[!(i % 2)], &point) / scale);
        }
    }
    for (size_t i = 0; i < bundle->count; i++) {
        for (size_t k = 0; k < CAMERA_PARAMETERS; k++) {
            const double distance = deviation(&cameras[i], &bundle->priors[i], k);
            cost += prior_weight(adjustment, i, k) * distance * distance;
        }
    }
    return cost / (double)max_size(points, 1);
}

/* Fills in the trial cameras, and returns their cost. */
static double try_step(struct adjustment *adjustment, double damping)
{
    const struct bundle *bundle = adjustment->bundle;
    if (!sparse_cholesky_solve(&adjustment->system, damping, adjustment->step))
        return INFINITY;
    for (size_t i = 0; i < bundle->count; i++) {
        double step[CAMERA_PARAMETERS] = {0};
        for (size_t k = 0; k < CAMERA_PARAMETERS; k++)
            if (adjustment->unknown[i][k] != NO_UNKNOWN)
                step[k] = adjustment->step[adjustment->unknown[i][k]];
        adjustment->trial[i] = bundle->cameras[i];
        camera_change(&adjustment->trial[i], step);
        if (!camera_is_plausible(&adjustment->trial[i]))
            return INFINITY;
    }
    return mean_cost(adjustment, adjustment->trial);
}

static double minimise(struct adjustment *adjustment)
{
    const struct bundle *bundle = adjustment->bundle;
    double cost = mean_cost(adjustment, bundle->cameras), damping = FIRST_DAMPING;
    for (int step = 0; step < MOST_STEPS; step++) {
        linearise(adjustment);
        double trial_cost = try_step(adjustment, damping);
        while (!(trial_cost <= cost) && damping < MOST_DAMPING) {
            damping = fmax(10 * damping, FIRST_DAMPING);
            trial_cost = try_step(adjustment, damping);
        }
        if (!(trial_cost <= cost))
            break;
        memcpy(bundle->cameras, adjustment->trial, bundle->count * sizeof *bundle->cameras);
        const bool converged = cost - trial_cost <= LEAST_IMPROVEMENT * cost;
        cost = trial_cost;
        damping /= 30;
        if (converged)
            break;
    }
    return cost;
}

static bool prepare_system(struct adjustment *adjustment)
{
    const struct bundle *bundle = adjustment->bundle;
    if (!sparse_cholesky_begin(&adjustment->system, bundle->job, number_unknowns(adjustment)))
        return false;
    for (size_t p = 0; p < bundle->pair_count; p++) {
        const struct equations sum = pair_equations(adjustment, &bundle->pairs[p]);
        sparse_cholesky_couple(&adjustment->system, sum.unknown, sum.count);
    }
    return sparse_cholesky_allocate(&adjustment->system);
}

double bundle_adjust(const struct bundle *bundle)
{
    pyr_job *job = bundle->job;
    struct scope *scope = scope_begin(job);
    struct adjustment adjustment = {.bundle = bundle};
    adjustment.unknown = job_alloc(job, bundle->count, sizeof *adjustment.unknown);
    adjustment.step = job_alloc(job, bundle->count, CAMERA_PARAMETERS * sizeof(double));
    adjustment.trial = job_alloc(job, bundle->count, sizeof(struct camera));
    const double cost =
        job_ok(job) && prepare_system(&adjustment) ? minimise(&adjustment) : (double)INFINITY;
    scope_end(scope);
    return cost;
}
