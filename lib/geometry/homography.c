/*
 * RANSAC (Fischler and Bolles 1981), with each new best model refined on its inliers.
 *
 * Unrelated pictures offer false consensus: many keypoints that match one, or a matrix that
 * crushes the plane onto a line. So each place has one vote, and a match agrees with a model only
 * if that also explains, roughly, how its keypoint grew and turned.
 */
#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "core/buffer.h"
#include "feature/lists.h"
#include "geometry/projective.h"

#define TOLERANCE 3.0      /* pixels of B */
#define MOST_GROWTH 2.0    /* a factor of sigma, either way, beyond what the model explains */
#define MOST_TURN (PI / 6) /* likewise */
#define MISS_CHANCE 1e-4   /* of never drawing four inliers */

enum { DRAWN = 4, FEWEST_INLIERS = 8 };
enum { FEWEST_DRAWS = 1000, MOST_DRAWS = 400000, POOLS = 4, REFINEMENTS = 10 };

/* Coordinates in which the matches have mean 0 and spread 1, so the fit is well conditioned. */
struct chart {
    struct point centre;
    double unit;
};

struct pair {
    struct point a, b;
    struct point facing_a, facing_b;
    double growth; /* of sigma, from chart to chart */
    const struct pyr_match *match;
};

struct problem {
    struct pair *pairs; /* the most alike first */
    size_t count;
    struct chart a, b;
    double tolerance; /* squared, in B's chart */
};

struct model {
    struct homography map;
    size_t inliers;
    double cost; /* Tukey's: like the squared error when that is small, and 1 for an outlier */
};

/* ---- Pairs --------------------------------------------------------------------------------- */

static const struct pyr_keypoint *end_of(const struct pair *pair, bool in_b)
{
    return in_b ? pair->match->b : pair->match->a;
}

static int by_likeness(const void *left, const void *right)
{
    const struct pyr_match *p = ((const struct pair *)left)->match;
    const struct pyr_match *q = ((const struct pair *)right)->match;
    return p->distance != q->distance ? compare_numbers(p->distance, q->distance)
                                      : (p > q) - (p < q);
}

static int compare_pixels(const struct pyr_keypoint *p, const struct pyr_keypoint *q)
{
    const int order = compare_numbers(round(p->y), round(q->y));
    return order ? order : compare_numbers(round(p->x), round(q->x));
}

static int by_pixel(const void *left, const void *right, void *in_b)
{
    const int order = compare_pixels(end_of(left, *(bool *)in_b), end_of(right, *(bool *)in_b));
    return order ? order : by_likeness(left, right);
}

static void keep_best_of_each_pixel(struct problem *p, bool in_b)
{
    qsort_r(p->pairs, p->count, sizeof *p->pairs, by_pixel, &in_b);
    size_t kept = 0;
    for (size_t i = 0; i < p->count; i++)
        if (!kept || compare_pixels(end_of(&p->pairs[kept - 1], in_b), end_of(&p->pairs[i], in_b)))
            p->pairs[kept++] = p->pairs[i];
    p->count = kept;
}

static struct chart chart_for(const struct problem *p, bool in_b)
{
    double x = 0, y = 0, square = 0;
    for (size_t i = 0; i < p->count; i++) {
        const struct pyr_keypoint *k = end_of(&p->pairs[i], in_b);
        x += k->x / (double)p->count;
        y += k->y / (double)p->count;
        square += (k->x * k->x + k->y * k->y) / (double)p->count;
    }
    return (struct chart){{x, y}, sqrt(fmax(square - x * x - y * y, 1))};
}

static struct point on_chart(const struct chart *chart, const struct pyr_keypoint *k)
{
    return (struct point){(k->x - chart->centre.x) / chart->unit,
                          (k->y - chart->centre.y) / chart->unit};
}

static struct point facing(const struct pyr_keypoint *k)
{
    return (struct point){cos(k->angle * (PI / 180)), sin(k->angle * (PI / 180))};
}

static struct pair pair_of(const struct problem *p, const struct pyr_match *m)
{
    return (struct pair){on_chart(&p->a, m->a),
                         on_chart(&p->b, m->b),
                         facing(m->a),
                         facing(m->b),
                         m->b->sigma / p->b.unit / (m->a->sigma / p->a.unit),
                         m};
}

static void pose_problem(struct problem *p, const pyr_matches *matches)
{
    for (p->count = 0; p->count < matches->count; p->count++)
        p->pairs[p->count] = (struct pair){.match = &matches->list[p->count]};
    keep_best_of_each_pixel(p, true);
    keep_best_of_each_pixel(p, false);
    qsort(p->pairs, p->count, sizeof *p->pairs, by_likeness);
    p->a = chart_for(p, false);
    p->b = chart_for(p, true);
    p->tolerance = TOLERANCE * TOLERANCE / (p->b.unit * p->b.unit);
    for (size_t i = 0; i < p->count; i++)
        p->pairs[i] = pair_of(p, p->pairs[i].match);
}

/* ---- Agreement ----------------------------------------------------------------------------- */

/* With J the map's derivative, areas grow by det J, and J' takes B's gradients to A's. */
static bool explains_frames(const struct homography *map, const struct pair *pair)
{
    const double *h = map->h, w = depth_of(map, pair->a);
    const struct point to = project(map, pair->a), a = pair->facing_a, b = pair->facing_b;
    const double ux = (h[0] - h[6] * to.x) / w, uy = (h[1] - h[7] * to.x) / w;
    const double vx = (h[3] - h[6] * to.y) / w, vy = (h[4] - h[7] * to.y) / w;
    const double excess = (ux * vy - uy * vx) / (pair->growth * pair->growth);
    const struct point back = {ux * b.x + vx * b.y, uy * b.x + vy * b.y};
    return excess < MOST_GROWTH * MOST_GROWTH && excess > 1 / (MOST_GROWTH * MOST_GROWTH) &&
           fabs(back.x * a.y - back.y * a.x) < tan(MOST_TURN) * (back.x * a.x + back.y * a.y);
}

/* The squared error as a share of the tolerance; 1 for every outlier. */
static double misfit(const struct problem *p, const struct homography *map, const struct pair *pair)
{
    const struct point to = project(map, pair->a);
    const double dx = to.x - pair->b.x, dy = to.y - pair->b.y, error = dx * dx + dy * dy;
    return error < p->tolerance && explains_frames(map, pair) ? error / p->tolerance : 1;
}

static struct model judge(const struct problem *p, struct homography map)
{
    struct model model = {.map = map};
    for (size_t i = 0; i < p->count; i++) {
        const double slack = 1 - misfit(p, &map, &p->pairs[i]);
        model.inliers += slack > 0;
        model.cost += 1 - slack * slack * slack;
    }
    return model;
}

/*
 * Reweighted least squares: Tukey's biweight, times a precision that falls with the keypoint's
 * size.
 */
static struct model refine(const struct problem *p, struct homography map)
{
    for (int step = 0; step < REFINEMENTS; step++) {
        struct fit fit = {0};
        for (const struct pair *pair = p->pairs; pair < p->pairs + p->count; pair++) {
            const double slack = 1 - misfit(p, &map, pair), sigma = pair->match->b->sigma;
            if (slack > 0)
                fit_near(&fit, &map, pair->a, pair->b, slack * slack / (1 + sigma * sigma));
        }
        if (!fit_solve(&fit, &map))
            break;
    }
    return judge(p, map);
}

/* ---- The search ---------------------------------------------------------------------------- */

/* Knuth's linear congruential generator, of which the high bits are good. */
static size_t random_below(uint64_t *state, size_t limit)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (size_t)(*state >> 32) % limit;
}

static double signed_area(struct point p, struct point q, struct point r)
{
    return (q.x - p.x) * (r.y - p.y) - (q.y - p.y) * (r.x - p.x);
}

/* Fits four of the first `pool` pairs, unless a triangle of them is flat or is turned over. */
static bool draw_model(const struct problem *p, size_t pool, uint64_t *state,
                       struct homography *map)
{
    const struct pair *drawn[DRAWN];
    for (size_t i = 0; i < DRAWN; i++)
        drawn[i] = &p->pairs[random_below(state, pool)];
    for (size_t i = 0; i < DRAWN; i++) {
        const struct pair *q = drawn[i], *r = drawn[(i + 1) % DRAWN], *s = drawn[(i + 2) % DRAWN];
        if (signed_area(q->a, r->a, s->a) * signed_area(q->b, r->b, s->b) <= 0)
            return false;
    }
    struct fit fit = {0};
    for (size_t i = 0; i < DRAWN; i++)
        fit_linear(&fit, drawn[i]->a, drawn[i]->b);
    bool sound = fit_solve(&fit, map);
    for (size_t i = 0; sound && i < DRAWN; i++)
        sound = explains_frames(map, drawn[i]);
    return sound;
}

/* Like matches are more often right, so draws take turns among all, the best 1/4, 1/16, 1/64. */
static struct model search(const struct problem *p)
{
    struct model best = {.cost = INFINITY};
    double best_drawn = INFINITY, needed = MOST_DRAWS;
    uint64_t state = 1;
    for (size_t draw = 0; draw < FEWEST_DRAWS || (double)draw < needed; draw++) {
        struct homography map;
        if (!draw_model(p, max_size(p->count >> 2 * (draw % POOLS), FEWEST_INLIERS), &state, &map))
            continue;
        const double cost = judge(p, map).cost;
        if (cost >= best_drawn)
            continue;
        best_drawn = cost;
        const struct model refined = refine(p, map);
        if (refined.cost < best.cost)
            best = refined;
        const double lucky = pow((double)best.inliers / (double)p->count, DRAWN);
        needed = fmin(MOST_DRAWS, -log(MISS_CHANCE) * POOLS / lucky);
    }
    return best;
}

/*
 * Whether less than one consensus as large is expected among random matches (Moisan and Stival
 * 2004): of n pairs choose k, and 4 of those, and have the rest land and face right. Pairs spread
 * evenly over a square of area 6 would have the chart's spread.
 */
static bool beats_chance(const struct problem *p, size_t k)
{
    const double hit = fmin(PI * p->tolerance / 6, 1) * (MOST_TURN / PI);
    double log_expected = log((double)p->count);
    for (size_t i = 0; i < k; i++)
        log_expected += log((double)(p->count - i)) +
                        (i < DRAWN ? -log((double)(i + 1)) : log(hit / (double)(i + 1 - DRAWN)));
    return k >= FEWEST_INLIERS && log_expected < 0;
}

/* Inliers on one line say nothing of the plane: their least variance must pass the tolerance. */
static bool spans_plane(const struct problem *p, const struct model *model)
{
    const double share = 1 / (double)model->inliers;
    double x = 0, y = 0, xx = 0, xy = 0, yy = 0;
    for (const struct pair *pair = p->pairs; pair < p->pairs + p->count; pair++) {
        if (misfit(p, &model->map, pair) < 1) {
            x += share * pair->b.x;
            y += share * pair->b.y;
            xx += share * pair->b.x * pair->b.x;
            xy += share * pair->b.x * pair->b.y;
            yy += share * pair->b.y * pair->b.y;
        }
    }
    const double across = xx - x * x, down = yy - y * y, both = xy - x * y;
    return (across + down) / 2 - hypot((across - down) / 2, both) > p->tolerance;
}

/* The matrix goes onto A's chart, through the map, and off B's chart. */
static bool in_pixels(const struct problem *p, const struct homography *map, double matrix[9])
{
    double m[9];
    for (size_t at = 0; at < 9; at += 3) {
        m[at] = map->h[at] / p->a.unit;
        m[at + 1] = map->h[at + 1] / p->a.unit;
        m[at + 2] =
            (at < 6 ? map->h[at + 2] : 1) - m[at] * p->a.centre.x - m[at + 1] * p->a.centre.y;
    }
    for (size_t i = 0; i < 3; i++) {
        matrix[i] = (m[i] * p->b.unit + m[6 + i] * p->b.centre.x) / m[8];
        matrix[3 + i] = (m[3 + i] * p->b.unit + m[6 + i] * p->b.centre.y) / m[8];
        matrix[6 + i] = m[6 + i] / m[8];
    }
    return m[8] != 0;
}

const pyr_matches *pyr_homography(const pyr_matches *matches, double matrix[9])
{
    if (!matches_ok(matches))
        return NULL;
    pyr_job *job = matches->a->job;
    const size_t size = matches->count * sizeof(struct pair);
    pyr_matches *inliers = matches_new(matches->a, matches->b, matches->count);
    struct problem p = {.pairs = inliers ? buffer_get(job, size) : NULL};
    if (!p.pairs)
        return NULL;
    pose_problem(&p, matches);
    const struct model best = p.count < FEWEST_INLIERS ? (struct model){0} : search(&p);
    const bool found = beats_chance(&p, best.inliers) && spans_plane(&p, &best) &&
                       in_pixels(&p, &best.map, matrix);
    buffer_put(job, p.pairs, size);
    if (!found) {
        job_fail(job, matches->a->name,
                 "no homography to %s: too few of %zu matches agree on a plane",
                 matches->b->name ? matches->b->name : "the other picture", matches->count);
        return NULL;
    }
    for (size_t i = 0; i < matches->count; i++) {
        const struct pair pair = pair_of(&p, &matches->list[i]);
        if (misfit(&p, &best.map, &pair) < 1)
            inliers->list[inliers->count++] = matches->list[i];
    }
    return inliers;
}
