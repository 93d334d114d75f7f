/*
 * With t the window less its mean, and f the n pixels under it, the score is
 *
 *     sum(f t) / sqrt(sum(t^2) (sum(f^2) - sum(f)^2 / n)).
 *
 * The numerators come from Fourier transforms of overlapping tiles, and the denominators from
 * running sums (Lewis 1995). Since t is real, a transform carries two tiles, as its two parts.
 * The transforms are in single precision, so template.c scores the best positions again exactly.
 */
#include "feature/correlate.h"

#include <string.h>

#include "core/buffer.h"
#include "graph/scheduler.h"
#include "kernel/correlation.h"

#define LEAST_VARIANCE 1e-6 /* of the window's variance; below it, rounding would decide */

typedef float plane[TILE][TILE_PITCH];

struct correlator {
    const struct rows *picture;
    struct rectangle window;
    size_t across, down;   /* positions in all */
    size_t step_x, step_y; /* and in a tile */
    double energy;         /* sum(t^2) */
    struct twiddles twiddles;
    struct tile *filter; /* the transform of t */
    struct best_positions *best;
    pthread_mutex_t lock; /* guards the best */
};

static bool precedes(struct scored_position a, struct scored_position b)
{
    return a.score != b.score ? a.score > b.score : a.y != b.y ? a.y < b.y : a.x < b.x;
}

void best_positions_add(struct best_positions *list, struct scored_position candidate)
{
    size_t at = list->count;
    while (at && precedes(candidate, list->entry[at - 1]))
        at--;
    if (at == KEPT_POSITIONS || (at && !precedes(list->entry[at - 1], candidate)))
        return;
    list->count += list->count < KEPT_POSITIONS;
    memmove(&list->entry[at + 1], &list->entry[at], (list->count - 1 - at) * sizeof candidate);
    list->entry[at] = candidate;
}

/* Row y of a rectangle of kept rows. */
static const float *row_of(const struct rows *rows, struct rectangle area, size_t y)
{
    return kept_plane(rows, (size_t)area.y + y, 0) + area.x;
}

/* Copies a rectangle of pixels, and fills the rest with zeros. */
static void load_plane(plane to, const struct rows *from, struct rectangle window)
{
    for (size_t y = 0; y < TILE; y++) {
        const size_t width = y < window.height ? window.width : 0;
        if (width)
            memcpy(to[y], row_of(from, window, y), width * sizeof(float));
        memset(to[y] + width, 0, (TILE - width) * sizeof(float));
    }
}

/* Returns whether there is anything to search for. */
static bool make_filter(struct correlator *s, const struct rows *patch, struct tile *spare)
{
    const double n = (double)(s->window.width * s->window.height);
    load_plane(spare->re, patch, s->window);
    memset(spare->im, 0, sizeof spare->im);
    double sum = 0;
    for (size_t y = 0; y < s->window.height; y++)
        for (size_t x = 0; x < s->window.width; x++)
            sum += spare->re[y][x];
    for (size_t y = 0; y < s->window.height; y++) {
        for (size_t x = 0; x < s->window.width; x++) {
            const double t = spare->re[y][x] - sum / n;
            s->energy += t * t;
            spare->re[y][x] = (float)(t / (TILE * TILE)); /* undoes the gain of the transforms */
        }
    }
    for (int k = 0; k < TILE / 2; k++) {
        s->twiddles.re[k] = (float)cos(2 * PI * k / TILE);
        s->twiddles.im[k] = (float)-sin(2 * PI * k / TILE);
    }
    correlation_kernels()->transform(s->filter, spare, &s->twiddles);
    return s->energy > FLAT_VARIANCE * n;
}

/* The pixels under the window, at the positions of the tile that starts from x, y. Perhaps none. */
static struct rectangle pixels_of_tile(const struct correlator *s, size_t x, size_t y)
{
    if (x >= s->across)
        return (struct rectangle){0};
    return (struct rectangle){(ptrdiff_t)x + s->window.x, (ptrdiff_t)y + s->window.y,
                              min_size(s->step_x, s->across - x) + s->window.width - 1,
                              min_size(s->step_y, s->down - y) + s->window.height - 1};
}

/* Sums of f and f^2 down each column, over the height of the window. */
struct column_sums {
    double sum[TILE], square[TILE];
};

static void score_row(const struct correlator *s, const struct column_sums *columns,
                      const float *products, size_t count, struct scored_position first,
                      struct best_positions *best)
{
    const size_t width = s->window.width;
    const double per_pixel = 1 / (double)(width * s->window.height);
    /* Signed squares of scores, times the energy, compare without a root. */
    const double worst = best->count < KEPT_POSITIONS ? -2 : best->entry[KEPT_POSITIONS - 1].score;
    const double threshold = worst * fabs(worst) * s->energy,
                 least_energy = LEAST_VARIANCE * s->energy;
    double sum = 0, square = 0;
    for (size_t x = 0; x + 1 < width; x++) {
        sum += columns->sum[x];
        square += columns->square[x];
    }
    for (size_t x = 0; x < count; x++) {
        const double f = sum + columns->sum[x + width - 1],
                     ff = square + columns->square[x + width - 1];
        const double energy = ff - f * f * per_pixel, product = products[x];
        if (product * fabs(product) >= threshold * energy && energy > least_energy)
            best_positions_add(best, (struct scored_position){first.x + x, first.y,
                                                              product / sqrt(energy * s->energy)});
        sum += columns->sum[x + width - 1] - columns->sum[x];
        square += columns->square[x + width - 1] - columns->square[x];
    }
}

static void score_tile(const struct correlator *s, struct rectangle tile, plane products,
                       struct best_positions *best)
{
    static const float zeros[TILE];
    const size_t height = s->window.height;
    struct column_sums columns = {0};
    for (size_t y = 0; y < tile.height; y++) {
        const float *enters = row_of(s->picture, tile, y);
        const float *leaves = y < height ? zeros : row_of(s->picture, tile, y - height);
        correlation_kernels()->slide(columns.sum, columns.square, enters, leaves, tile.width);
        if (y + 1 < height)
            continue;
        const size_t top = y + 1 - height;
        score_row(s, &columns, products[top], tile.width + 1 - s->window.width,
                  (struct scored_position){(size_t)(tile.x - s->window.x),
                                           (size_t)(tile.y - s->window.y) + top, 0},
                  best);
    }
}

/* A band is one row of tiles. */
static void correlate_band(void *context, struct span band)
{
    struct correlator *s = context;
    struct tile *tile = buffer_get(s->picture->job, 2 * sizeof *tile);
    if (!tile)
        return;
    struct best_positions best = {.count = 0};
    for (size_t x = 0; x < s->across; x += 2 * s->step_x) {
        const struct rectangle left = pixels_of_tile(s, x, band.first),
                               right = pixels_of_tile(s, x + s->step_x, band.first);
        load_plane(tile->re, s->picture, left);
        load_plane(tile->im, s->picture, right);
        correlation_kernels()->transform(tile + 1, tile, &s->twiddles);
        correlation_kernels()->correlate(tile, tile + 1, s->filter, &s->twiddles);
        score_tile(s, left, tile->re, &best);
        score_tile(s, right, tile->im, &best);
    }
    buffer_put(s->picture->job, tile, 2 * sizeof *tile);
    pthread_mutex_lock(&s->lock);
    for (size_t i = 0; i < best.count; i++)
        best_positions_add(s->best, best.entry[i]);
    pthread_mutex_unlock(&s->lock);
}

bool correlate_window(const struct rows *picture, const struct rows *patch, struct rectangle window,
                      struct best_positions *best)
{
    pyr_job *job = picture->job;
    struct correlator s = {.picture = picture,
                           .window = window,
                           .across = picture->width - patch->width + 1,
                           .down = picture->height - patch->height + 1,
                           .step_x = TILE - window.width + 1,
                           .step_y = TILE - window.height + 1,
                           .filter = buffer_get(job, 2 * sizeof *s.filter),
                           .best = best,
                           .lock = PTHREAD_MUTEX_INITIALIZER};
    const bool textured = s.filter && make_filter(&s, patch, s.filter + 1);
    if (textured)
        graph_run_spans(job, s.down, s.step_y, correlate_band, &s);
    buffer_put(job, s.filter, 2 * sizeof *s.filter);
    pthread_mutex_destroy(&s.lock);
    return textured;
}
