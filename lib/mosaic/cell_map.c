/*
 * REDUCE and EXPAND are both separable sums of a few taps, with the kernel [1 4 6 4 1] / 16. A
 * level of n places is followed by one of ceil(n / 2). If it wraps and n is odd, those are spread
 * evenly round the turn, a little less than 2 apart, and the kernel is interpolated linearly. So
 * the join is a place like any other, whatever the width.
 */
#include "mosaic/cell_map.h"

#include <stdlib.h>
#include <string.h>

#include "core/buffer.h"

enum { TAPS = 6 };

/* The input indices and weights of one output sample. */
struct cell_taps {
    size_t count;
    uint32_t index[TAPS];
    float weight[TAPS];
};

/* The taps for a column of the grid of `to`. Those for a row come from transposed maps. */
typedef struct cell_taps tap_rule(const struct cell_map *from, const struct cell_map *to,
                                  size_t place);

struct cell_map cell_map_new(pyr_job *job, struct grid grid, struct rectangle window)
{
    const size_t bytes = rectangle_area(window) * sizeof(quad);
    quad *at = job_ok(job) ? buffer_get_cold(job, bytes) : NULL;
    return (struct cell_map){grid, window, buffer_fill(job, at, 0, bytes)};
}

void cell_map_free(pyr_job *job, struct cell_map *map)
{
    buffer_put(job, map->at, rectangle_area(map->window) * sizeof(quad));
    map->at = NULL;
}

/* The ratio of two levels' sizes. */
struct size_ratio {
    ptrdiff_t fine, coarse;
};

static struct size_ratio ratio_below(const struct grid *fine)
{
    const ptrdiff_t n = (ptrdiff_t)fine->width;
    return fine->wraps && n % 2 ? (struct size_ratio){n, (n + 1) / 2} : (struct size_ratio){2, 1};
}

struct grid grid_reduced(struct grid fine)
{
    return (struct grid){ceil_div(fine.width, 2), ceil_div(fine.height, 2), fine.wraps};
}

/* The shape of a map with x and y exchanged. It has no values. */
static struct cell_map transposed(const struct cell_map *map)
{
    const struct rectangle w = map->window;
    return (struct cell_map){
        {map->grid.height, map->grid.width, false}, {w.y, w.x, w.height, w.width}, NULL};
}

static void add_tap(struct cell_taps *taps, const struct cell_map *from, ptrdiff_t place,
                    float weight)
{
    const ptrdiff_t n = (ptrdiff_t)from->grid.width;
    if (from->grid.wraps && (place < 0 || place >= n))
        place = (ptrdiff_t)wrapped(place, from->grid.width);
    const size_t index = place >= 0 && place < n
                             ? window_column(&from->grid, &from->window, (size_t)place)
                             : OUTSIDE;
    if (index == OUTSIDE || weight == 0)
        return;
    taps->index[taps->count] = (uint32_t)index;
    taps->weight[taps->count++] = weight;
}

/* The kernel at the distance between a fine place and a coarse one. */
static float kernel_between(struct size_ratio r, ptrdiff_t fine, ptrdiff_t coarse)
{
    static const float kernel[] = {6 / 16.F, 4 / 16.F, 1 / 16.F, 0};
    const ptrdiff_t distance = 2 * labs(fine * r.coarse - coarse * r.fine), k = distance / r.fine;
    const float fraction = (float)(distance % r.fine) / (float)r.fine;
    return k < 3 ? kernel[k] + fraction * (kernel[k + 1] - kernel[k]) : 0;
}

static struct cell_taps reduce_taps(const struct cell_map *from, const struct cell_map *to,
                                    size_t place)
{
    const struct size_ratio r = ratio_below(&from->grid);
    const ptrdiff_t coarse = (ptrdiff_t)place, middle = coarse * r.fine / r.coarse;
    struct cell_taps taps = {0};
    (void)to;
    for (ptrdiff_t fine = middle - 2; fine <= middle + 3; fine++)
        add_tap(&taps, from, fine, kernel_between(r, fine, coarse));
    return taps;
}

static struct cell_taps expand_taps(const struct cell_map *from, const struct cell_map *to,
                                    size_t place)
{
    const struct size_ratio r = ratio_below(&to->grid);
    const ptrdiff_t fine = (ptrdiff_t)place, middle = fine * r.coarse / r.fine;
    const ptrdiff_t last = (ptrdiff_t)from->grid.width - 1;
    struct cell_taps taps = {0};
    for (ptrdiff_t coarse = middle - 1; coarse <= middle + 2; coarse++) {
        const ptrdiff_t inside = coarse < 0 ? 0 : coarse > last ? last : coarse;
        add_tap(&taps, from, from->grid.wraps ? coarse : inside,
                2 * kernel_between(r, fine, coarse));
    }
    return taps;
}

static void filter_down(quad *line, const struct cell_map *from, const struct cell_taps *taps)
{
    memset(line, 0, from->window.width * sizeof *line);
    for (size_t k = 0; k < taps->count; k++) {
        const quad *row = cell_map_row(from, taps->index[k]);
        const float weight = taps->weight[k];
        for (size_t x = 0; x < from->window.width; x++)
            line[x] += weight * row[x];
    }
}

static void filter_across(quad *out, const quad *line, const struct cell_taps *taps, size_t count)
{
    for (size_t x = 0; x < count; x++) {
        quad sum = {0};
        for (size_t k = 0; k < taps[x].count; k++)
            sum += taps[x].weight[k] * line[taps[x].index[k]];
        out[x] = sum;
    }
}

static struct cell_map filter(pyr_job *job, const struct cell_map *from, struct grid grid,
                              struct rectangle to, tap_rule *rule)
{
    struct cell_map out = cell_map_new(job, grid, to);
    const struct cell_map from_rows = transposed(from), out_rows = transposed(&out);
    const size_t width = from->window.width;
    const size_t bytes = width * sizeof(quad) + to.width * sizeof(struct cell_taps);
    quad *line = out.at ? buffer_get(job, bytes) : NULL;
    if (!line) {
        cell_map_free(job, &out);
        return out;
    }
    struct cell_taps *across = (struct cell_taps *)(line + width);
    for (size_t x = 0; x < to.width; x++)
        across[x] = rule(from, &out, grid_column(&grid, &to, x));
    for (size_t y = 0; y < to.height; y++) {
        const struct cell_taps down = rule(&from_rows, &out_rows, grid_row(&to, y));
        filter_down(line, from, &down);
        filter_across(cell_map_row(&out, y), line, across, to.width);
        buffer_sweep(job, y, 2 * to.width * sizeof(quad));
    }
    buffer_put(job, line, bytes);
    return out;
}

struct cell_map cell_map_reduce(pyr_job *job, const struct cell_map *fine)
{
    const struct size_ratio r = ratio_below(&fine->grid);
    const struct rectangle w = fine->window;
    const struct grid grid = grid_reduced(fine->grid);
    const struct rectangle reached = rectangle_between(
        w.x * r.coarse / r.fine - 1, w.y / 2 - 1, (rectangle_right(w) - 1) * r.coarse / r.fine + 3,
        (rectangle_bottom(w) - 1) / 2 + 3);
    return filter(job, fine, grid, grid_window(&grid, reached), reduce_taps);
}

struct cell_map cell_map_expand(pyr_job *job, const struct cell_map *coarse,
                                const struct cell_map *like)
{
    return filter(job, coarse, like->grid, like->window, expand_taps);
}

void cell_map_add_to(const struct cell_map *whole, const struct cell_map *part, quad factor)
{
    const struct rectangle *w = &part->window;
    for (size_t y = 0; y < w->height; y++) {
        quad *out = cell_map_row(whole, grid_row(w, y));
        const quad *in = cell_map_row(part, y);
        for (size_t x = 0; x < w->width; x++)
            out[grid_column(&part->grid, w, x)] += factor * in[x];
    }
}
