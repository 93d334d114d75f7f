/*
 * One step of Lucas and Kanade's method for each patch. B is sampled through the motion, both
 * patches are normalised, and with m their mean the difference is fitted by least squares as
 *
 *     a - b  =  d . gradient(m)  +  k0 + k1 m + k2 m^2  +  k3 laplacian(m)
 *
 * The displacement d is what we want. The polynomial absorbs a change of exposure, tone curve or
 * lighting, and the Laplacian a change of focus. What remains gives the covariance of d: so a patch
 * that is noisy, clipped or has changed counts for little, and one on an edge only across the edge.
 */
#include <math.h>
#include <string.h>

#include "align/align.h"
#include "graph/scheduler.h"
#include "kernel/patch.h"
#include "kernel/warp.h"
#include "ops/warp.h"

enum { INNER_SIDE = PATCH_SIDE - 2 };
enum { FEW_PATCHES = 150 }; /* a level with fewer has its patches overlap by half */
enum { MARGIN = 2 };        /* keeps the filter's taps inside B, when that has hardly moved */
enum { PATCHES_A_TASK = 256, FEWEST_STRONG = 20 };

#define INDEPENDENT_SAMPLES 30 /* in a patch, whose noise has been smoothed */
#define LEAST_ERROR 0.08       /* samples; no patch is trusted beyond this */
#define LEAST_CORRELATION 0.3
#define CLOSE_CORRELATION 0.8
#define LEAST_ISOTROPY 0.1 /* of 1 for a round covariance; an edge matches all along itself */

/* Energies: slopes of about 4 and 16 levels of 255. Only great noise has the first. */
#define STRONG_DETAIL 0.05
#define BOLD_DETAIL 0.7
#define LEAST_MATCHED \
    0.03 /* two pages of text match in 1% of those, and frames with parallax in 9% */

/* Of the mean energy. A patch with this much has half the weight in the agreement. */
#define FAINT 0.05

struct patch_grid {
    size_t spacing, across, down, left, top;
};

static struct patch_grid lay_out(const struct small_picture *level)
{
    const size_t least = PATCH_SIDE + 2 * MARGIN;
    if (level->width < least || level->height < least)
        return (struct patch_grid){.spacing = INNER_SIDE};
    const size_t x = level->width - least, y = level->height - least;
    const bool few = (x / INNER_SIDE + 1) * (y / INNER_SIDE + 1) < FEW_PATCHES;
    const size_t spacing = few ? INNER_SIDE / 2 : INNER_SIDE;
    return (struct patch_grid){spacing, x / spacing + 1, y / spacing + 1, MARGIN + x % spacing / 2,
                               MARGIN + y % spacing / 2};
}

size_t patch_count(const struct small_picture *a)
{
    const struct patch_grid layout = lay_out(a);
    return layout.across * layout.down;
}

struct patch_comparison {
    const struct small_picture *a, *b;
    const struct matrix *motion;
    struct patch_grid layout;
    struct observation *list;
};

/* The place in B's level of a place in A's. */
static struct point moved(const struct patch_comparison *c, double x, double y)
{
    return from_full_size(
        c->b->sampling,
        matrix_apply(c->motion, to_full_size(c->a->sampling, (struct point){x, y})));
}

/* Samples B at the patch around `centre`, taking the motion as affine. False if it is outside. */
static bool sample_patch(const struct patch_comparison *c, struct point centre, float *patch)
{
    const double half = (PATCH_SIDE - 1) / 2.0;
    const struct point p = moved(c, centre.x, centre.y);
    const struct point right = moved(c, centre.x + 1, centre.y);
    const struct point below = moved(c, centre.x, centre.y + 1);
    const struct point u = {right.x - p.x, right.y - p.y}, v = {below.x - p.x, below.y - p.y};
    const double reach_x = half * (fabs(u.x) + fabs(v.x)) + 1.1;
    const double reach_y = half * (fabs(u.y) + fabs(v.y)) + 1.1;
    if (!(p.x >= reach_x && p.x + reach_x <= (double)c->b->width - 1 && p.y >= reach_y &&
          p.y + reach_y <= (double)c->b->height - 1))
        return false;

    /* The kernel expects WARP_MARGIN more rows above the first, so that is taken off y. */
    const int32_t x0 = (int32_t)(p.x * WARP_PHASES),
                  y0 = (int32_t)((p.y - WARP_MARGIN) * WARP_PHASES);
    const float rest_x = (float)(p.x * WARP_PHASES - x0);
    const float rest_y = (float)((p.y - WARP_MARGIN) * WARP_PHASES - y0);
    const float ux = (float)(u.x * WARP_PHASES), uy = (float)(u.y * WARP_PHASES);
    const float vx = (float)(v.x * WARP_PHASES), vy = (float)(v.y * WARP_PHASES);
    const int32_t bias = 1 << 16; /* makes truncation round down */
    int32_t x[PATCH_SIDE][PATCH_SIDE], y[PATCH_SIDE][PATCH_SIDE];
    for (int j = 0; j < PATCH_SIDE; j++) {
        const float row_x = (float)bias + 0.5F + rest_x + ((float)j - (float)half) * vx;
        const float row_y = (float)bias + 0.5F + rest_y + ((float)j - (float)half) * vy;
        for (int i = 0; i < PATCH_SIDE; i++) {
            x[j][i] = x0 - bias + (int32_t)(row_x + ((float)i - (float)half) * ux);
            y[j][i] = y0 - bias + (int32_t)(row_y + ((float)i - (float)half) * uy);
        }
    }
    const struct warp_source source = {warp_filter(), c->b->row, 1, 0};
    warp_kernels()->floats(patch, 0, &source, (const int32_t *)x, (const int32_t *)y, PATCH_AREA);
    return true;
}

/* Gaussian elimination of the terms before TERM_DX leaves the normal equations of d. */
static void eliminate_nuisances(double s[PATCH_TERMS][PATCH_TERMS], const struct patch_sums *sums)
{
    const double ridge = 1e-3; /* for terms that repeat each other */
    for (size_t i = 0; i < PATCH_TERMS; i++)
        for (size_t j = i; j < PATCH_TERMS; j++)
            s[i][j] = sums->product[i][j];
    for (size_t k = 0; k < TERM_DX; k++) {
        const double inverse = 1 / (s[k][k] + ridge);
        for (size_t i = k + 1; i < PATCH_TERMS; i++)
            for (size_t j = i; j < PATCH_TERMS; j++)
                s[i][j] -= s[k][i] * inverse * s[k][j];
    }
}

/* Solves for d, in samples, and sets the observation's inverse covariance, in samples too. */
static struct point solve_displacement(struct observation *o, const struct patch_sums *sums)
{
    double s[PATCH_TERMS][PATCH_TERMS];
    eliminate_nuisances(s, sums);
    const double *laplacian = s[TERM_LAPLACIAN];
    o->sharpening = 2 * laplacian[TERM_DIFFERENCE] / (fabs(laplacian[TERM_LAPLACIAN]) + 1e-2);
    const double ridge = 1e-3 * (fabs(s[TERM_DX][TERM_DX]) + fabs(s[TERM_DY][TERM_DY])) + 1e-4;
    const double xx = s[TERM_DX][TERM_DX] + ridge, yy = s[TERM_DY][TERM_DY] + ridge;
    const double xy = s[TERM_DX][TERM_DY], determinant = xx * yy - xy * xy;
    const double bx = s[TERM_DX][TERM_DIFFERENCE], by = s[TERM_DY][TERM_DIFFERENCE];
    if (!(xx > 0 && determinant > 0))
        return (struct point){0, 0};
    const struct point d = {(yy * bx - xy * by) / determinant, (xx * by - xy * bx) / determinant};
    const double residual = fabs(s[TERM_DIFFERENCE][TERM_DIFFERENCE] - d.x * bx - d.y * by) + 1e-3;

    const double spread = residual / INDEPENDENT_SAMPLES / determinant;
    const double least = LEAST_ERROR * LEAST_ERROR;
    const double cxx = spread * yy + least, cxy = -spread * xy, cyy = spread * xx + least;
    const double scale = o->correlation * o->correlation / (cxx * cyy - cxy * cxy);
    o->xx = scale * cyy;
    o->xy = -scale * cxy;
    o->yy = scale * cxx;
    o->precision = (o->xx + o->yy) * least / 2;
    return d;
}

static struct observation observe(const struct patch_comparison *c, size_t left, size_t top)
{
    const double half = (PATCH_SIDE - 1) / 2.0;
    const struct point centre = {(double)left + half, (double)top + half};
    struct observation o = {.a = to_full_size(c->a->sampling, centre)};
    float a[PATCH_AREA], b[PATCH_AREA];
    struct patch_sums sums;
    for (size_t y = 0; y < PATCH_SIDE; y++)
        memcpy(a + y * PATCH_SIDE, small_row(c->a, top + y, 0) + left, PATCH_SIDE * sizeof *a);
    if (!sample_patch(c, centre, b) || !patch_kernels()->sums(&sums, a, b))
        return o;

    const double shared = (double)sums.product[TERM_DX][TERM_DX] + sums.product[TERM_DY][TERM_DY];
    const double total = shared + sums.disagreement + 1e-9;
    o.correlation = (shared - sums.disagreement) / total;
    for (size_t i = 0; i < 2; i++)
        o.energy[i] = total * sums.deviation[i] * sums.deviation[i];
    if (o.correlation < LEAST_CORRELATION)
        return o;
    const struct point d = solve_displacement(&o, &sums);
    const double per_pixel = 1 / (c->a->sampling.step * c->a->sampling.step);
    o.contrast = sqrt(sqrt(o.energy[0] * o.energy[1]));
    o.b = to_full_size(c->b->sampling, moved(c, centre.x + d.x, centre.y + d.y));
    o.xx *= per_pixel;
    o.xy *= per_pixel;
    o.yy *= per_pixel;
    return o;
}

static void observe_span(void *context, struct span span)
{
    const struct patch_comparison *c = context;
    const struct patch_grid *at = &c->layout;
    for (size_t i = span.first; i < span.end; i++)
        c->list[i] = observe(c, at->left + i % at->across * at->spacing,
                             at->top + i / at->across * at->spacing);
}

bool patches_observe(pyr_job *job, const struct small_picture *a, const struct small_picture *b,
                     const struct matrix *motion, struct observation *list)
{
    struct patch_comparison comparison = {a, b, motion, lay_out(a), list};
    const size_t count = patch_count(a);
    if (count <= 2 * (size_t)PATCHES_A_TASK) {
        observe_span(&comparison, (struct span){0, count});
        return true;
    }
    struct scope *scope = scope_begin(job);
    graph_run_spans(job, count, PATCHES_A_TASK, observe_span, &comparison);
    scope_end(scope);
    return job_ok(job);
}

struct agreement patches_agreement(const struct small_picture *a, const struct observation *list)
{
    const size_t count = patch_count(a);
    double faint[2] = {0, 0}, sum = 0, total = 0;
    for (size_t i = 0; i < 2 * count; i++)
        faint[i % 2] += FAINT * list[i / 2].energy[i % 2] / (double)count;
    for (const struct observation *o = list; o < list + count; o++) {
        if (!(o->energy[0] > 0 && o->energy[1] > 0))
            continue;
        const double weight =
            o->energy[0] / (o->energy[0] + faint[0]) * o->energy[1] / (o->energy[1] + faint[1]);
        sum += weight * o->correlation;
        total += weight;
    }
    const double share = (double)lay_out(a).spacing / INNER_SIDE;
    return (struct agreement){total > 0 ? sum / total : 0, total * share * share};
}

bool patch_matches(const struct observation *o)
{
    const double trace = o->xx + o->yy;
    return o->correlation > CLOSE_CORRELATION &&
           4 * (o->xx * o->yy - o->xy * o->xy) > LEAST_ISOTROPY * trace * trace;
}

/* Whether many patches have at least this energy in both pictures, and next to none of them match.
 */
static bool none_match(const struct observation *list, size_t count, double energy)
{
    size_t strong = 0, matched = 0;
    double correlation = 0;
    for (const struct observation *o = list; o < list + count; o++) {
        const bool is_strong = fmin(o->energy[0], o->energy[1]) > energy;
        strong += is_strong;
        correlation += is_strong ? o->correlation : 0;
        matched += is_strong && patch_matches(o);
    }
    return strong >= FEWEST_STRONG && (double)matched < LEAST_MATCHED * (double)strong &&
           correlation < LEAST_CORRELATION * (double)strong;
}

bool patches_contradict(const struct observation *list, size_t count, bool may_be_noise)
{
    return none_match(list, count, may_be_noise ? BOLD_DETAIL : STRONG_DETAIL);
}
