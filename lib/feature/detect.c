/*
 * Extrema of the difference of Gaussians, D(s) = level s + 1 - level s, which is never stored.
 *
 * A kernel flags the samples that are extreme among the 8 neighbours in their own level. The few
 * that are so among all 26 neighbours in x, y and s are localised: with g the gradient of D and H
 * its Hessian, from central differences, a quadratic peaks at the offset -inverse(H) g. The peak is
 * kept if it has enough contrast and does not lie on an edge, where its position would be unstable.
 * The outermost samples of an octave have no neighbours, and are not searched.
 */
#include <string.h>

#include "core/matrix.h"
#include "feature/sift.h"

#define PEAK_GAIN 0.8 /* a sample is taken to have at least this share of the peak beside it */

enum { X, Y, S, AXES };

/* D around a sample, by s, y and x. */
struct cube {
    float d[3][3][3];
};

/* D near a sample is value + g.t + t'Ht / 2, which peaks at t = offset. */
struct quadratic {
    double value, g[AXES], h[AXES][AXES], offset[AXES];
};

static void load_cube(struct cube *cube, struct cursor *octave, const size_t at[AXES])
{
    for (size_t y = 0; y < 3; y++) {
        const float *lower = cursor_row(octave->input[at[S] - 1], at[Y] - 1 + y);
        for (size_t s = 0; s < 3; s++) {
            const float *upper = cursor_row(octave->input[at[S] + s], at[Y] - 1 + y);
            for (size_t x = 0; x < 3; x++)
                cube->d[s][y][x] = upper[at[X] - 1 + x] - lower[at[X] - 1 + x];
            lower = upper;
        }
    }
}

/* Of equal samples the first wins, so that a peak exactly between two is found once. */
static bool is_extremum(const struct cube *cube)
{
    const float centre = cube->d[1][1][1], sign = centre > 0 ? 1 : -1;
    for (size_t i = 0; i < 27; i++) {
        const float margin = sign * (centre - cube->d[i / 9][i / 3 % 3][i % 3]);
        if (margin < 0 || (margin == 0 && i < 27 / 2))
            return false;
    }
    return true;
}

/* D after i steps along axis a and j steps along axis b. */
static double neighbour(const struct cube *cube, size_t a, int i, size_t b, int j)
{
    int at[AXES] = {1, 1, 1};
    at[a] += i;
    at[b] += j;
    return cube->d[at[S]][at[Y]][at[X]];
}

static void differentiate(struct quadratic *q, const struct cube *cube)
{
    q->value = cube->d[1][1][1];
    for (size_t a = 0; a < AXES; a++) {
        const double ahead = neighbour(cube, a, 1, a, 0), behind = neighbour(cube, a, -1, a, 0);
        q->g[a] = (ahead - behind) / 2;
        q->h[a][a] = ahead + behind - 2 * q->value;
        for (size_t b = 0; b < a; b++)
            q->h[a][b] = q->h[b][a] =
                (neighbour(cube, a, 1, b, 1) + neighbour(cube, a, -1, b, -1) -
                 neighbour(cube, a, 1, b, -1) - neighbour(cube, a, -1, b, 1)) /
                4;
    }
}

/* Solves H offset = -g. */
static bool find_peak(struct quadratic *q)
{
    struct matrix inverse;
    memcpy(inverse.m, q->h, sizeof inverse.m);
    if (!matrix_invert(&inverse, &inverse))
        return false;
    for (size_t a = 0; a < AXES; a++) {
        const double *row = inverse.m + AXES * a;
        q->offset[a] = -(row[X] * q->g[X] + row[Y] * q->g[Y] + row[S] * q->g[S]);
    }
    return true;
}

/*
 * Fits again at the next sample while the peak is nearer to that. Where that sample is the one just
 * left, or has no neighbours of its own, the peak lies between the two and the fit is kept.
 */
static bool localise(struct quadratic *q, struct cube *cube, struct cursor *octave, size_t at[AXES])
{
    const size_t last[AXES] = {octave->rows->width - 2, octave->rows->height - 2, SCALES};
    size_t before[AXES] = {0};
    for (size_t moves = 0;; moves++) {
        differentiate(q, cube);
        if (!find_peak(q))
            return false;
        size_t next[AXES];
        for (size_t a = 0; a < AXES; a++)
            next[a] = at[a] + (q->offset[a] > 0.5 && at[a] < last[a]) -
                      (q->offset[a] < -0.5 && at[a] > 1);
        if (!memcmp(next, at, sizeof next) || !memcmp(next, before, sizeof next))
            return fabs(q->offset[X]) < 1 && fabs(q->offset[Y]) < 1 && fabs(q->offset[S]) < 1;
        if (moves == MOST_MOVES)
            return false;
        memcpy(before, at, sizeof next);
        memcpy(at, next, sizeof next);
        load_cube(cube, octave, at);
    }
}

static double peak_height(const struct quadratic *q)
{
    return fabs(q->value +
                (q->g[X] * q->offset[X] + q->g[Y] * q->offset[Y] + q->g[S] * q->offset[S]) / 2);
}

/* For curvatures in the ratio r, trace^2 / determinant = (r + 1)^2 / r. */
static bool is_edge(const struct quadratic *q, double r)
{
    const double trace = q->h[X][X] + q->h[Y][Y];
    const double determinant = q->h[X][X] * q->h[Y][Y] - q->h[X][Y] * q->h[X][Y];
    return determinant <= 0 || trace * trace > (r + 2 + 1 / r) * determinant;
}

static void test_candidate(struct cursor *octave, size_t at[AXES], const struct detector *detector)
{
    struct cube cube;
    struct quadratic q;
    load_cube(&cube, octave, at);
    if (!is_extremum(&cube) || !localise(&q, &cube, octave, at) ||
        peak_height(&q) < detector->contrast || is_edge(&q, detector->edge))
        return;
    const double level = (double)at[S] + q.offset[S];
    detector->found(octave, &(struct extremum){.x = (double)at[X] + q.offset[X],
                                               .y = (double)at[Y] + q.offset[Y],
                                               .sigma = level_sigma(level),
                                               .response = peak_height(&q),
                                               .level = (size_t)(level + 0.5)});
}

/* Most candidates fail against their two neighbours in scale, which cost less to read than 26. */
static bool is_exceeded_in_scale(const float *const row[4], size_t x)
{
    const float finer = row[1][x] - row[0][x], centre = row[2][x] - row[1][x],
                coarser = row[3][x] - row[2][x];
    return centre > 0 ? (finer > centre) | (coarser > centre)
                      : (finer < centre) | (coarser < centre);
}

void sift_detect_in_row(struct cursor *octave, size_t y, const struct detector *detector)
{
    if (y == 0 || y + 1 == octave->rows->height)
        return;
    const float *window[LEVELS][3]; /* from column 1 on */
    for (size_t s = 1; s <= SCALES + 1; s++)
        for (size_t k = 0; k < 3; k++)
            window[s][k] = (const float *)cursor_row(octave->input[s], y - 1 + k) + 1;
    const float *row[LEVELS];
    for (size_t s = 0; s < LEVELS; s++)
        row[s] = cursor_row(octave->input[s], y);

    const size_t count = octave->rows->width - 2;
    uint8_t *const flags = detector->flags, *const end = flags + count;
    for (size_t s = 1; s <= SCALES; s++) {
        sift_kernels()->peaks(flags, window[s], window[s + 1],
                              (float)(PEAK_GAIN * detector->contrast), count);
        for (const uint8_t *p = flags; (p = memchr(p, 1, (size_t)(end - p))); p++) {
            const size_t x = (size_t)(p - flags) + 1;
            if (!is_exceeded_in_scale(row + s - 1, x))
                test_candidate(octave, (size_t[]){x, y, s}, detector);
        }
    }
}
