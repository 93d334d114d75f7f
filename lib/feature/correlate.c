/*
 * Normalised cross-correlation. With t the window less its mean, and f the n pixels under it,
 * the score is
 *
 *     sum(f t) / sqrt(sum(t^2) (sum(f^2) - sum(f)^2 / n)).
 *
 * The numerators come from Fourier transforms of overlapping tiles, and the denominators from
 * running sums (Lewis 1995). Since t is real, a transform carries two tiles, as its two parts.
 * The transforms are in single precision, so template.c scores the best positions again exactly.
 */
#include "feature/correlate.h"

#include <math.h>
#include <string.h>

#include "core/buffer.h"
#include "graph/scheduler.h"
#include "kernel/correlation.h"

#define LEAST_VARIANCE 1e-6 /* of the window's variance; below it, rounding would decide */

typedef float plane[TILE][TILE_PITCH];

struct correlator {
    const struct rows *picture;
    struct box box;
    size_t across, down;   /* positions in all */
    size_t step_x, step_y; /* and in a tile */
    double energy;         /* sum(t^2) */
    struct twiddles twiddles;
    struct tile *filter; /* the transform of t */
    struct ranking *best;
    pthread_mutex_t lock; /* guards the best */
};

static bool precedes(struct candidate a, struct candidate b)
{
    return a.score != b.score ? a.score > b.score : a.y != b.y ? a.y < b.y : a.x < b.x;
}

void ranking_add(struct ranking *list, struct candidate candidate)
{
    size_t at = list->count;
    while (at && precedes(candidate, list->entry[at - 1]))
        at--;
    if (at == RANKING_SIZE || (at && !precedes(list->entry[at - 1], candidate)))
        return;
    list->count += list->count < RANKING_SIZE;
    memmove(&list->entry[at + 1], &list->entry[at], (list->count - 1 - at) * sizeof candidate);
    list->entry[at] = candidate;
}

static const float *pixels_at(const struct rows *rows, size_t x, size_t y)
{
    return (const float *)rows_kept_row(rows, y) + x;
}

/* Copies a box of pixels, and fills the rest with zeros. */
static void load_plane(plane to, const struct rows *from, struct box box)
{
    for (size_t y = 0; y < TILE; y++) {
        const size_t width = y < box.height ? box.width : 0;
        if (width)
            memcpy(to[y], pixels_at(from, box.x, box.y + y), width * sizeof(float));
        memset(to[y] + width, 0, (TILE - width) * sizeof(float));
    }
}

/* Returns whether there is anything to search for. */
static bool make_filter(struct correlator *s, const struct rows *patch, struct tile *spare)
{
    const double n = (double)(s->box.width * s->box.height);
    load_plane(spare->re, patch, s->box);
    memset(spare->im, 0, sizeof spare->im);
    double sum = 0;
    for (size_t y = 0; y < s->box.height; y++)
        for (size_t x = 0; x < s->box.width; x++)
            sum += spare->re[y][x];
    for (size_t y = 0; y < s->box.height; y++) {
        for (size_t x = 0; x < s->box.width; x++) {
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
static struct box tile_box(const struct correlator *s, size_t x, size_t y)
{
    if (x >= s->across)
        return (struct box){0};
    return (struct box){x + s->box.x, y + s->box.y,
                        min_size(s->step_x, s->across - x) + s->box.width - 1,
                        min_size(s->step_y, s->down - y) + s->box.height - 1};
}

/* Sums of f and f^2 down each column, over the height of the window. */
struct columns {
    double sum[TILE], square[TILE];
};

static void score_row(const struct correlator *s, const struct columns *columns,
                      const float *products, size_t count, struct candidate first,
                      struct ranking *best)
{
    const size_t width = s->box.width;
    const double per_pixel = 1 / (double)(width * s->box.height);
    /* Signed squares of scores, times the energy, compare without a root. */
    const double worst = best->count < RANKING_SIZE ? -2 : best->entry[RANKING_SIZE - 1].score;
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
            ranking_add(
                best, (struct candidate){first.x + x, first.y, product / sqrt(energy * s->energy)});
        sum += columns->sum[x + width - 1] - columns->sum[x];
        square += columns->square[x + width - 1] - columns->square[x];
    }
}

static void score_tile(const struct correlator *s, struct box tile, plane products,
                       struct ranking *best)
{
    static const float zeros[TILE];
    const size_t height = s->box.height;
    struct columns columns = {0};
    for (size_t y = 0; y < tile.height; y++) {
        const float *enters = pixels_at(s->picture, tile.x, tile.y + y);
        const float *leaves =
            y < height ? zeros : pixels_at(s->picture, tile.x, tile.y + y - height);
        correlation_kernels()->slide(columns.sum, columns.square, enters, leaves, tile.width);
        if (y + 1 < height)
            continue;
        const size_t top = y + 1 - height;
        score_row(s, &columns, products[top], tile.width + 1 - s->box.width,
                  (struct candidate){tile.x - s->box.x, tile.y - s->box.y + top, 0}, best);
    }
}

/* A band is one row of tiles. */
static void correlate_band(void *context, struct span band)
{
    struct correlator *s = context;
    struct tile *tile = buffer_get(s->picture->job, 2 * sizeof *tile);
    if (!tile)
        return;
    struct ranking best = {.count = 0};
    for (size_t x = 0; x < s->across; x += 2 * s->step_x) {
        const struct box left = tile_box(s, x, band.first),
                         right = tile_box(s, x + s->step_x, band.first);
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
        ranking_add(s->best, best.entry[i]);
    pthread_mutex_unlock(&s->lock);
}

bool correlate_box(const struct rows *picture, const struct rows *patch, struct box box,
                   struct ranking *best)
{
    pyr_job *job = picture->job;
    struct correlator s = {.picture = picture,
                           .box = box,
                           .across = picture->width - patch->width + 1,
                           .down = picture->height - patch->height + 1,
                           .step_x = TILE - box.width + 1,
                           .step_y = TILE - box.height + 1,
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
