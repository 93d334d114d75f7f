/*
 * A gain for each colour of each layer, such that overlapping layers agree. Each pair gives the
 * median ratio r of its cells, which ignores whatever has moved. The logarithms g of the gains then
 * minimise the sum over the pairs of
 *
 *     n (g(a) - g(b) + log r)^2,  where n counts the cells that were compared.
 *
 * Conjugate gradients from zero find the solution whose mean is zero in each connected group, so
 * the mosaic keeps its overall brightness.
 */
#include <math.h>
#include <stdlib.h>

#include "mosaic/mosaic.h"

enum { SAMPLES_A_SIDE = 24, BRIGHTNESS_SAMPLES = 4096 };

/* Outside this range, integer samples may be clipped or mostly noise. */
#define DARKEST 0.004F
#define BRIGHTEST 0.98F

struct pair {
    struct pair *next;
    size_t a, b;
    double weight[3], log_ratio[3];
};

/* Up to SAMPLES_A_SIDE evenly spread places that two extents share. */
static size_t sample_places(const struct extent *a, const struct extent *b, size_t *places)
{
    const size_t step = extent_overlap(a, b) / SAMPLES_A_SIDE + 1;
    size_t count = 0;
    for (size_t i = 0, shared = 0; i < a->count; i++)
        if (extent_index(b, extent_place(a, i)) != OUTSIDE && shared++ % step == step / 2)
            places[count++] = extent_place(a, i);
    return count;
}

static int compare_floats(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

static bool is_well_exposed(const struct mosaic *m, float value)
{
    return m->traits.model.depth == PYR_DEPTH_FLOAT ? value > 1e-15F && value < 1e15F
                                                    : value > DARKEST && value < BRIGHTEST;
}

static void compare_pair(const struct mosaic *m, struct pair *pair)
{
    const struct mosaic_layer *a = &m->layer[pair->a], *b = &m->layer[pair->b];
    size_t xs[SAMPLES_A_SIDE], ys[SAMPLES_A_SIDE], count[3] = {0};
    float ratio[3][SAMPLES_A_SIDE * SAMPLES_A_SIDE];
    const size_t columns = sample_places(&a->window.x, &b->window.x, xs);
    const size_t rows = sample_places(&a->window.y, &b->window.y, ys);
    for (size_t i = 0; i < rows * columns; i++) {
        const struct cell *p = whole_cell(a, xs[i % columns], ys[i / columns]);
        const struct cell *q = whole_cell(b, xs[i % columns], ys[i / columns]);
        for (size_t c = 0; p && q && c < 3; c++)
            if (is_well_exposed(m, p->colour[c]) && is_well_exposed(m, q->colour[c]))
                ratio[c][count[c]++] = p->colour[c] / q->colour[c];
    }
    for (size_t c = 0; c < 3; c++) {
        qsort(ratio[c], count[c], sizeof(float), compare_floats);
        pair->weight[c] = (double)count[c];
        /* Rounding to a float hides the last bit of log, which differs between systems. */
        pair->log_ratio[c] = count[c] ? (float)log((double)ratio[c][count[c] / 2]) : 0;
    }
}

static struct pair *list_pairs(const struct mosaic *m)
{
    struct pair *pairs = NULL;
    for (size_t a = 0; a < m->count; a++) {
        for (size_t b = a + 1; b < m->count; b++) {
            if (!windows_meet(&m->layer[a].window, &m->layer[b].window))
                continue;
            pairs = job_copy(m->job, &(struct pair){.next = pairs, .a = a, .b = b}, sizeof *pairs);
            if (!pairs)
                return NULL;
            compare_pair(m, pairs);
        }
    }
    return pairs;
}

static double dot(const double *a, const double *b, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* Half the gradient of the sum at g; or, without `with_ratios`, of its quadratic part. */
static void gradient(const struct pair *pairs, size_t colour, const double *g, bool with_ratios,
                     double *out, size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] = 0;
    for (const struct pair *p = pairs; p; p = p->next) {
        const double misfit = g[p->a] - g[p->b] + (with_ratios ? p->log_ratio[colour] : 0);
        out[p->a] += p->weight[colour] * misfit;
        out[p->b] -= p->weight[colour] * misfit;
    }
}

/* `g` has room for 4 n numbers, all zero. The first n become the solution. */
static void solve(const struct pair *pairs, size_t colour, double *g, size_t n)
{
    double *residual = g + n, *direction = g + 2 * n, *change = g + 3 * n;
    gradient(pairs, colour, g, true, residual, n);
    const double enough = 1e-16 * dot(residual, residual, n);
    double before = 1;
    for (size_t step = 0; step < 4 * n; step++) {
        const double norm = dot(residual, residual, n);
        if (norm <= enough)
            break;
        for (size_t i = 0; i < n; i++)
            direction[i] = norm / before * direction[i] - residual[i];
        gradient(pairs, colour, direction, false, change, n);
        const double curvature = dot(direction, change, n);
        if (curvature <= 1e-9 * dot(direction, direction, n)) /* only rounding is left */
            break;
        for (size_t i = 0; i < n; i++) {
            g[i] += norm / curvature * direction[i];
            residual[i] += norm / curvature * change[i];
        }
        before = norm;
    }
}

/* Brightness is averaged as its square root, so that a few lights do not decide it. */
static float exposure_for_mid_grey(const struct mosaic *m)
{
    double sum = 0, count = 0;
    for (const struct mosaic_layer *l = m->layer; l < m->layer + m->count; l++) {
        const size_t area = window_area(&l->window), step = area / BRIGHTNESS_SAMPLES + 1;
        for (size_t at = 0; at < area; at += step) {
            const quad colour = l->gain * cell_colour(&l->cells[at]);
            sum += sqrtf(fabsf(colour[0] + colour[1] + colour[2]) / 3);
            count += l->cells[at].cover != COVER_EMPTY;
        }
    }
    return sum > 1e-6 * count ? (float)(0.5 * (count / sum) * (count / sum)) : 1;
}

bool mosaic_match_gains(struct mosaic *m)
{
    const struct pair *pairs = list_pairs(m);
    for (size_t c = 0; c < 3; c++) {
        double *g = job_alloc(m->job, m->count, 4 * sizeof *g);
        if (!g)
            return false;
        solve(pairs, c, g, m->count);
        for (size_t i = 0; i < m->count; i++)
            m->layer[i].gain[c] = (float)exp(g[i]);
    }
    m->exposure = exposure_for_mid_grey(m);
    return true;
}
