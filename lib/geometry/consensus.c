/*
 * A pair is an inlier if the motion takes its point in A to within the tolerance of its point in
 * B, and also predicts the change in its keypoint's scale and orientation. The second test rejects
 * the false consensus of unrelated pictures, such as a matrix that collapses the plane onto a line.
 *
 * With r the squared error over the squared tolerance, an inlier costs 1 - (1 - r)^3, which is
 * Tukey's biweight loss, and an outlier costs 1.
 */
#include "geometry/consensus.h"

#include <math.h>

#define MOST_SCALE_ERROR 2.0      /* a factor of sigma, either way */
#define MOST_ANGLE_ERROR (PI / 6) /* either way */

/* In units of so many pixels. */
static double squared_tolerance(const struct consensus_problem *problem, double unit)
{
    return problem->tolerance * problem->tolerance / (unit * unit);
}

/* With J the motion's Jacobian, areas grow by det J, and J' takes B's gradients to A's. */
bool consensus_predicts_shape(const struct matrix *motion, const struct normalised_pair *pair)
{
    const struct jacobian j = matrix_jacobian(motion, pair->a);
    const struct point a = pair->direction_a, b = pair->direction_b;
    const double area_error = (j.ux * j.vy - j.uy * j.vx) / (pair->scale_ratio * pair->scale_ratio);
    const double most_area_error = MOST_SCALE_ERROR * MOST_SCALE_ERROR;
    const struct point back = {j.ux * b.x + j.vx * b.y, j.uy * b.x + j.vy * b.y};
    const double cross = back.x * a.y - back.y * a.x, dot = back.x * a.x + back.y * a.y;
    return area_error < most_area_error && area_error > 1 / most_area_error &&
           fabs(cross) < tan(MOST_ANGLE_ERROR) * dot;
}

static inline double residual(const struct matrix *motion, const struct normalised_pair *pair,
                              double limit)
{
    const double error = squared_distance(matrix_apply(motion, pair->a), pair->b);
    return error < limit && consensus_predicts_shape(motion, pair) ? error / limit : 1;
}

static inline double biweight_loss(double r)
{
    return 1 - (1 - r) * (1 - r) * (1 - r);
}

double consensus_residual(const struct consensus_problem *problem, const struct matrix *motion,
                          const struct normalised_pair *pair)
{
    return residual(motion, pair, squared_tolerance(problem, problem->pairs.b.step));
}

struct consensus consensus_score(const struct consensus_problem *problem, struct matrix motion)
{
    const double limit = squared_tolerance(problem, problem->pairs.b.step);
    struct consensus consensus = {.motion = motion};
    for (size_t i = 0; i < problem->pairs.count; i++) {
        const double r = residual(&motion, &problem->pairs.list[i], limit);
        consensus.inliers += r < 1;
        consensus.cost += biweight_loss(r);
    }
    return consensus;
}

bool consensus_may_cost_less(const struct consensus_problem *problem, const struct matrix *motion,
                             double bound)
{
    const double limit = squared_tolerance(problem, problem->pairs.b.step);
    double cost = 0;
    for (size_t i = 0; i < problem->pairs.count && cost < bound; i++) {
        const struct normalised_pair *pair = &problem->pairs.list[i];
        const double error = squared_distance(matrix_apply(motion, pair->a), pair->b);
        cost += error < limit ? biweight_loss(error / limit) : 1;
    }
    return cost < bound;
}

/*
 * Whether random matches are expected to give less than one consensus of k inliers (the number of
 * false alarms of Moisan and Stival 2004): of n pairs choose k, and a minimal sample of those, and
 * have the rest agree in position and orientation. Points of spread 1 fill a square of area 6.
 */
static bool beats_chance(const struct consensus_problem *problem, size_t k)
{
    const size_t n = problem->pairs.count, sample = problem->model->sample_size;
    const double disc = PI * squared_tolerance(problem, problem->pairs.spread);
    const double hit = fmin(disc / 6, 1) * (MOST_ANGLE_ERROR / PI);
    double log_expected = log((double)n);
    for (size_t i = 0; i < k; i++)
        log_expected += log((double)(n - i)) +
                        (i < sample ? -log((double)(i + 1)) : log(hit / (double)(i + 1 - sample)));
    return log_expected < 0;
}

/*
 * Inliers at one point say nothing of rotation, and inliers on one line nothing of perspective.
 * They span a dimension for each eigenvalue of their covariance above the squared tolerance.
 */
static size_t dimensions_spanned(const struct consensus_problem *problem,
                                 const struct consensus *consensus)
{
    const struct normalised_pairs *pairs = &problem->pairs;
    const double limit = squared_tolerance(problem, pairs->b.step);
    const double share = 1 / (double)consensus->inliers;
    double x = 0, y = 0, xx = 0, xy = 0, yy = 0;
    for (const struct normalised_pair *pair = pairs->list; pair < pairs->list + pairs->count;
         pair++) {
        if (residual(&consensus->motion, pair, limit) < 1) {
            x += share * pair->b.x;
            y += share * pair->b.y;
            xx += share * pair->b.x * pair->b.x;
            xy += share * pair->b.x * pair->b.y;
            yy += share * pair->b.y * pair->b.y;
        }
    }
    const double across = xx - x * x, down = yy - y * y;
    const double mean = (across + down) / 2, radius = hypot((across - down) / 2, xy - x * y);
    return mean - radius > limit ? 2 : mean + radius > limit ? 1 : 0;
}

bool consensus_is_significant(const struct consensus_problem *problem,
                              const struct consensus *consensus)
{
    return consensus->inliers >= consensus_fewest_inliers(problem->model) &&
           beats_chance(problem, consensus->inliers) &&
           dimensions_spanned(problem, consensus) >= problem->model->dimensions;
}
