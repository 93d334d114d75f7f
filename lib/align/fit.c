/*
 * Iteratively reweighted least squares. Each round takes the observations back into A through the
 * motion, fits a small correction there (geometry/motion.c) in coordinates that are centred and of
 * size 1, and composes the two.
 *
 * An observation's squared error r is measured by its own covariance, and costs r / (r + c) (Geman
 * and McClure). The scale c follows the median of r. It is wide while the fit is poor, or the scene
 * has parallax, and narrows as the fit improves.
 */
#include <math.h>

#include "align/align.h"
#include "kernel/maths.h"
#include "ops/quantiles.h"

enum { ROUNDS = 4 };
enum { BINS_AN_OCTAVE = 8, MEDIAN_BINS = 32 * BINS_AN_OCTAVE }; /* for r from 1 up */

#define WEIGHT_UNIT 0x1p32 /* the count that stands for a weight of 1 in those bins */
#define SCALE_OVER_MEDIAN 6
#define DAMPING 1e-6    /* of the mean diagonal; it keeps undetermined unknowns at 0 */
#define CLEAR_GAIN 0.05 /* the share of the cost that a homography must save, ... */
#define CHANCE_GAIN 3.0 /* ... beyond what four more unknowns save by chance */

static struct point error_of(const struct observation *o, const struct matrix *inverse)
{
    const struct point back = matrix_apply(inverse, o->b);
    return (struct point){back.x - o->a.x, back.y - o->a.y};
}

static double squared_error(const struct observation *o, struct point e)
{
    return o->xx * e.x * e.x + 2 * o->xy * e.x * e.y + o->yy * e.y * e.y;
}

/*
 * The median squared error: by the covariances; or, if `per_pixel` is not 0, as a distance in units
 * of which a square pixel has so many. It is at least 1. Precise observations count for more, as
 * the others fit any motion.
 */
static double median_error(const struct observations *observed, const struct matrix *inverse,
                           double per_pixel)
{
    size_t weight[MEDIAN_BINS] = {0};
    for (size_t i = 0; i < observed->count; i++) {
        const struct observation *o = &observed->list[i];
        if (o->precision <= 0)
            continue;
        const double unit = per_pixel > 0 ? per_pixel / (o->xx + o->yy) : 1;
        const float r = clamp((float)(unit * squared_error(o, error_of(o, inverse))), 1, 0x1p31F);
        weight[(size_t)(log_2(r) * BINS_AN_OCTAVE)] += (size_t)(sqrt(o->precision) * WEIGHT_UNIT);
    }
    const size_t total = cumulate(weight, MEDIAN_BINS);
    const size_t bin = total ? bin_of_rank(weight, MEDIAN_BINS, quantile_rank(total, 0.5)) : 0;
    return (double)exp_2((float)bin / BINS_AN_OCTAVE);
}

static double robust_scale(const struct observations *observed, const struct matrix *inverse)
{
    return SCALE_OVER_MEDIAN * median_error(observed, inverse, 0);
}

static double robust_cost(const struct observations *observed, const struct matrix *inverse,
                          double scale)
{
    double cost = 0;
    for (size_t i = 0; i < observed->count; i++) {
        const struct observation *o = &observed->list[i];
        const double r = o->precision > 0 ? squared_error(o, error_of(o, inverse)) : 0;
        cost += r / (r + scale);
    }
    return cost;
}

/* One round. The correction is applied before the motion. */
static bool correct(const struct observations *observed, enum motion model, struct matrix *motion)
{
    struct matrix inverse, change;
    if (!matrix_invert(motion, &inverse))
        return false;
    const struct point centre = observed->centre;
    const struct sampling unit = {centre, fmax(centre.x, centre.y)};
    const double scale = robust_scale(observed, &inverse);
    const double per_unit = 1 / unit.step;
    struct correction sums = {.model = motion_model(model)};
    for (size_t i = 0; i < observed->count; i++) {
        const struct observation *o = &observed->list[i];
        if (o->precision <= 0)
            continue;
        const struct point e = error_of(o, &inverse);
        const double share = scale / (squared_error(o, e) + scale);
        const double w = share * share * (observed->by_contrast ? o->contrast : 1);
        correction_add(
            &sums, (struct point){(o->a.x - centre.x) * per_unit, (o->a.y - centre.y) * per_unit},
            (struct point){e.x * per_unit, e.y * per_unit},
            (struct weight_matrix){w * o->xx, w * o->xy, w * o->yy});
    }
    if (!correction_solve(&sums, DAMPING, &change))
        return false;
    change = motion_at_full_size(change, unit, unit);
    *motion = matrix_multiply(motion, &change);
    return true;
}

struct matrix simplified_motion(const struct matrix *motion, enum motion model, struct point at)
{
    const struct matrix result = motion_normalised(*motion);
    if (model == MOTION_HOMOGRAPHY)
        return result;
    /* The derivative at the point, without its shear. */
    const struct jacobian j = matrix_jacobian(&result, at);
    const struct point p = matrix_apply(&result, at);
    const double c = model == MOTION_SHIFT ? 1 : (j.ux + j.vy) / 2;
    const double s = model == MOTION_SHIFT ? 0 : (j.vx - j.uy) / 2;
    return (struct matrix){
        {c, -s, p.x - c * at.x + s * at.y, s, c, p.y - s * at.x - c * at.y, 0, 0, 1}};
}

bool fit_motion(const struct observations *observed, enum motion model, struct matrix *motion)
{
    struct matrix fit = simplified_motion(motion, model, observed->centre);
    for (size_t round = 0; round < ROUNDS; round++) {
        if (!correct(observed, model, &fit))
            return false;
        fit = simplified_motion(&fit, model, observed->centre);
    }
    *motion = fit;
    return true;
}

bool fit_simplest_motion(const struct observations *observed, struct matrix *motion)
{
    struct matrix general = *motion, simple = *motion, general_inverse, simple_inverse;
    if (!fit_motion(observed, MOTION_HOMOGRAPHY, &general) ||
        !fit_motion(observed, MOTION_SIMILARITY, &simple) ||
        !matrix_invert(&general, &general_inverse) || !matrix_invert(&simple, &simple_inverse))
        return false;
    const double scale = robust_scale(observed, &general_inverse);
    const double general_cost = robust_cost(observed, &general_inverse, scale);
    const double saved = robust_cost(observed, &simple_inverse, scale) - general_cost;
    *motion = saved > CLEAR_GAIN * general_cost + CHANCE_GAIN ? general : simple;
    return true;
}

double median_squared_error(const struct observations *observed, const struct matrix *motion)
{
    struct matrix inverse;
    return matrix_invert(motion, &inverse) ? median_error(observed, &inverse, 0) : INFINITY;
}

double fit_residual(const struct observations *observed, const struct matrix *motion)
{
    const double per_pixel = 0x1p18; /* so the bins span 1/512 to 90 pixels */
    struct matrix inverse;
    return matrix_invert(motion, &inverse)
               ? sqrt(median_error(observed, &inverse, per_pixel) / per_pixel)
               : INFINITY;
}

bool is_identity(const struct matrix *motion)
{
    const struct matrix identity = matrix_identity();
    for (size_t i = 0; i < COUNT(identity.m); i++)
        if (motion->m[i] != identity.m[i])
            return false;
    return true;
}

size_t quarter_turns(const struct matrix *motion)
{
    const double *m = motion->m, cosine = m[0] + m[4], sine = m[3] - m[1];
    return fabs(cosine) >= fabs(sine) ? (cosine > 0 ? 0 : 2) : (sine > 0 ? 1 : 3);
}

double motion_distance(const struct matrix *a, const struct matrix *b, struct point centre)
{
    double farthest = 0;
    for (unsigned i = 0; i < 4; i++) {
        const struct point corner = {i & 1 ? 2 * centre.x : 0, i & 2 ? 2 * centre.y : 0};
        farthest =
            fmax(farthest, squared_distance(matrix_apply(a, corner), matrix_apply(b, corner)));
    }
    return sqrt(farthest);
}

bool through_matrix(const void *motion, struct point pixel, struct point *place)
{
    *place = matrix_apply(motion, pixel);
    return matrix_denominator(motion, pixel) > 0;
}
