/*
 * Keypoints say that two views share something; only their pixels say that they share a view. Small
 * windows all over the overlap are compared by normalised correlation, each with a short search.
 * A poster, a toolbar or a repeated paragraph agrees where it is, and the rest of the overlap does
 * not.
 */
#include <string.h>

#include "core/buffer.h"
#include "graph/scheduler.h"
#include "kernel/maths.h"
#include "ops/quantiles.h"
#include "stitch/match/match.h"

#define SMOOTHING 0.7 /* sigma, in samples; it lowers the noise, and forgives half a sample */

enum { MOST_DETAIL_PIXELS = 280000 };

void view_keep_detail(struct scope *owner, struct view *view, struct rows *luma,
                      enum pyr_depth depth)
{
    const size_t divisor = divisor_for(size_of(luma), MOST_DETAIL_PIXELS, 0);
    struct rows *rows = map_keep(
        rows_gaussian_blur(rows_store(rows_in_blocks(luma, divisor)), SMOOTHING, PYR_MIRROR));
    uint8_t *samples = rows ? scope_buffer(owner, rows->width * rows->height) : NULL;
    if (samples) {
        /* Eight bits that are dark hold little but noise; more bits may hold a whole picture. */
        const float top = sampled_quantile(rows, 0.995);
        const float white = depth == PYR_DEPTH_8 ? clamp(1.2F * top, 0.5F, 1)
                            : top > 1            ? top
                                                 : clamp(1.2F * top, 1e-4F, 1);
        for (size_t y = 0; y < rows->height; y++) {
            const float *row = kept_plane(rows, y, 0);
            for (size_t x = 0; x < rows->width; x++)
                samples[y * rows->width + x] =
                    (uint8_t)clamp(row[x] * (UINT8_MAX / white) + 0.5F, 0, UINT8_MAX);
        }
        view->detail =
            (struct detail_picture){rows->width, rows->height,
                                    block_sampling(view->unit * (double)divisor), samples, white};
    }
    rows_discard(rows);
}

/* ---- One window ---- */

enum { SIDE = WINDOW_SAMPLES, AREA = SIDE * SIDE, WIDEST = SIDE + 2 * MOST_WINDOW_REACH };

#define HALF ((SIDE - 1) / 2.0)
#define LEAST_CONTRAST 1e-3F
#define DISTANCE_COST 0.004F /* of the score, for a squared sample; it holds an edge in place */
#define WEAK_DIRECTION                                                         \
    0.05 /* the share of the squared gradient at which a direction counts half \
          */

struct window_pair {
    float a[SIDE][SIDE]; /* less its mean */
    float b[WIDEST][WIDEST];
};

static bool view_shows(const struct view *view, struct point pixel)
{
    return view_is_opaque(view, pixel, OPAQUE_ALPHA) &&
           (view->lit_radius == 0 ||
            sqrt(squared_distance(pixel, centre_of(view->width, view->height))) <
                view->lit_radius - SIDE * view->detail.sampling.step);
}

/* Returns its centre, which is near the given place; or NaN. */
static struct point read_own(const struct detail_picture *d, struct point at,
                             struct window_pair *pair, struct window_match *match)
{
    const struct point p = from_full_size(d->sampling, at);
    const double left = round(p.x - HALF), top = round(p.y - HALF);
    if (!(left >= 0 && top >= 0 && left + SIDE <= (double)d->width &&
          top + SIDE <= (double)d->height))
        return (struct point){NAN, NAN};
    const uint8_t *first = d->samples + (size_t)top * d->width + (size_t)left;
    size_t sum = 0, squares = 0;
    for (size_t y = 0; y < SIDE; y++) {
        for (size_t x = 0; x < SIDE; x++) {
            const size_t v = first[y * d->width + x];
            sum += v;
            squares += v * v;
        }
    }
    match->mean[0] = (float)sum / (AREA * UINT8_MAX);
    match->contrast[0] = sqrtf((float)(AREA * squares - sum * sum)) / (AREA * UINT8_MAX);
    for (size_t y = 0; y < SIDE; y++)
        for (size_t x = 0; x < SIDE; x++)
            pair->a[y][x] = (float)first[y * d->width + x] / UINT8_MAX - match->mean[0];
    return to_full_size(d->sampling, (struct point){left + HALF, top + HALF});
}

/* The place in B of a step from the window's centre, which is given in samples of A. */
static struct point moved_by(const struct local_motion *motion, double step, double x, double y)
{
    const struct jacobian j = motion->jacobian;
    return (struct point){motion->to.x + step * (j.ux * x + j.uy * y),
                          motion->to.y + step * (j.vx * x + j.vy * y)};
}

/* The window itself must lie in B. The margin round it may repeat B's edge. */
static bool read_other(const struct detail_picture *d, const struct local_motion *motion,
                       double step, size_t reach, struct window_pair *pair)
{
    const float right = (float)d->width - 1.001F, bottom = (float)d->height - 1.001F;
    for (size_t corner = 0; corner < 4; corner++) {
        const struct point p =
            from_full_size(d->sampling, moved_by(motion, step, corner % 2 ? HALF : -HALF,
                                                 corner / 2 ? HALF : -HALF));
        if (!(p.x > -1 && p.y > -1 && p.x < right + 1 && p.y < bottom + 1 && right > 0 &&
              bottom > 0))
            return false;
    }
    const double first = -HALF - (double)reach, scale = step / d->sampling.step;
    const float dx = (float)(scale * motion->jacobian.ux),
                dy = (float)(scale * motion->jacobian.vx);
    for (size_t y = 0; y < SIDE + 2 * reach; y++) {
        const struct point start =
            from_full_size(d->sampling, moved_by(motion, step, first, first + (double)y));
        for (size_t x = 0; x < SIDE + 2 * reach; x++) {
            const float u = clamp((float)start.x + (float)x * dx, 0, right);
            const float v = clamp((float)start.y + (float)x * dy, 0, bottom);
            const size_t column = min_size((size_t)(int)u, d->width - 2);
            const size_t row = min_size((size_t)(int)v, d->height - 2);
            const uint8_t *s = d->samples + row * d->width + column, *t = s + d->width;
            const float across = u - (float)column, down = v - (float)row;
            const float upper = (float)s[0] + across * (float)(s[1] - s[0]);
            const float lower = (float)t[0] + across * (float)(t[1] - t[0]);
            pair->b[y][x] = (upper + down * (lower - upper)) * (1.F / UINT8_MAX);
        }
    }
    return true;
}

static float quad_sum(quad q)
{
    return (q[0] + q[1]) + (q[2] + q[3]);
}

/* Fills in the score, and the mean and contrast in B. */
static void correlate_at(const struct window_pair *pair, size_t left, size_t top,
                         struct window_match *match)
{
    const float level = pair->b[top][left]; /* keeps the sum of squares small */
    quad sum = {0}, squares = {0}, products = {0};
    for (size_t y = 0; y < SIDE; y++) {
        for (size_t x = 0; x < SIDE; x += 4) {
            quad a, b;
            memcpy(&a, &pair->a[y][x], sizeof a);
            memcpy(&b, &pair->b[top + y][left + x], sizeof b);
            b -= level;
            sum += b;
            squares += b * b;
            products += a * b;
        }
    }
    const float mean = quad_sum(sum) / AREA;
    match->mean[1] = level + mean;
    match->contrast[1] = sqrtf(larger(quad_sum(squares) / AREA - mean * mean, 0));
    match->score = quad_sum(products) / AREA / larger(match->contrast[0], LEAST_CONTRAST) /
                   larger(match->contrast[1], LEAST_CONTRAST);
}

/* The direction is the one in which A changes least. */
static void correlate_along_edges(const struct window_pair *pair, size_t left, size_t top,
                                  struct weight_matrix tensor, struct window_match *match)
{
    const float angle = arctangent((float)(-2 * tensor.xy), (float)(tensor.yy - tensor.xx)) / 2;
    const float dx = cosf(angle), dy = sinf(angle);
    float aa = 0, bb = 0, ab = 0;
    for (size_t y = 1; y + 1 < SIDE; y++) {
        for (size_t x = 1, i = left + 1, j = top + y; x + 1 < SIDE; x++, i++) {
            const float a = dx * (pair->a[y][x + 1] - pair->a[y][x - 1]) +
                            dy * (pair->a[y + 1][x] - pair->a[y - 1][x]);
            const float b = dx * (pair->b[j][i + 1] - pair->b[j][i - 1]) +
                            dy * (pair->b[j + 1][i] - pair->b[j - 1][i]);
            aa += a * a, bb += b * b, ab += a * b;
        }
    }
    match->fine_contrast = sqrtf(smaller(aa, bb)) / (SIDE - 2);
    match->fine_score = ab / larger(sqrtf(aa * bb), LEAST_CONTRAST * LEAST_CONTRAST);
}

/* A step of Lucas and Kanade's, from the best whole shift. It also fills in the certainty. */
static struct point refine(const struct window_pair *pair, size_t left, size_t top,
                           struct window_match *match)
{
    const float gain = match->contrast[0] / larger(match->contrast[1], LEAST_CONTRAST);
    double xx = 0, xy = 0, yy = 0, ex = 0, ey = 0;
    for (size_t y = 1; y + 1 < SIDE; y++) {
        for (size_t x = 1; x + 1 < SIDE; x++) {
            const double gx = (pair->a[y][x + 1] - pair->a[y][x - 1]) / 2;
            const double gy = (pair->a[y + 1][x] - pair->a[y - 1][x]) / 2;
            const double error =
                pair->a[y][x] - gain * (pair->b[top + y][left + x] - match->mean[1]);
            xx += gx * gx, xy += gx * gy, yy += gy * gy;
            ex += gx * error, ey += gy * error;
        }
    }
    correlate_along_edges(pair, left, top, (struct weight_matrix){xx, xy, yy}, match);
    /* With T the structure tensor, the step is inverse(T + k) e, and the certainty inverse(T + k)
     * T. */
    const double k = WEAK_DIRECTION * (xx + yy) + 1e-9, det = (xx + k) * (yy + k) - xy * xy;
    match->certainty =
        (struct weight_matrix){1 - k * (yy + k) / det, k * xy / det, 1 - k * (xx + k) / det};
    return (struct point){fmin(fmax(((yy + k) * ex - xy * ey) / det, -1), 1),
                          fmin(fmax(((xx + k) * ey - xy * ex) / det, -1), 1)};
}

bool compare_window(const struct view_mapping *mapping, struct point at, size_t reach,
                    struct window_match *match)
{
    struct window_pair pair;
    struct local_motion motion;
    const double step = mapping->a->detail.sampling.step;
    match->a = read_own(&mapping->a->detail, at, &pair, match);
    if (isnan(match->a.x) || !mapping->at(mapping, match->a, &motion) ||
        !read_other(&mapping->b->detail, &motion, step, reach, &pair) ||
        !view_shows(mapping->a, match->a) || !view_shows(mapping->b, motion.to))
        return false;
    size_t left = reach, top = reach;
    float best = -INFINITY;
    for (size_t y = 0; y <= 2 * reach; y++) {
        for (size_t x = 0; x <= 2 * reach; x++) {
            correlate_at(&pair, x, y, match);
            const float merit = match->score - DISTANCE_COST * (float)((x - reach) * (x - reach) +
                                                                       (y - reach) * (y - reach));
            if (merit > best)
                best = merit, left = x, top = y;
        }
    }
    correlate_at(&pair, left, top, match);
    const struct point rest = refine(&pair, left, top, match);
    match->jacobian = motion.jacobian;
    match->is_peak = left && top && left < 2 * reach && top < 2 * reach;
    match->b = moved_by(&motion, step, (double)left - (double)reach + rest.x,
                        (double)top - (double)reach + rest.y);
    return true;
}
