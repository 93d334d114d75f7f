#include "graph/scheduler.h"
#include "ops/burt.h"

enum pyr_border map_border(enum pyr_border border)
{
    return border == PYR_WRAP || border == PYR_WRAP_X ? border : PYR_MIRROR;
}

size_t halvings_to(size_t side, size_t most)
{
    size_t halvings = 0;
    for (; side > most; side = ceil_div(side, 2))
        halvings++;
    return halvings;
}

struct rows *map_reduce(struct rows *rows, size_t halvings, enum pyr_border border)
{
    for (size_t i = 0; i < halvings; i++)
        rows = rows_store(rows_reduce(rows, USUAL_CENTER_WEIGHT, map_border(border)));
    return rows;
}

struct rows *map_expand(struct rows *map, struct size full, size_t halvings, enum pyr_border border)
{
    for (size_t level = halvings; level--;) {
        const size_t step = (size_t)1 << level;
        map = rows_expand(rows_store(map), ceil_div(full.width, step), ceil_div(full.height, step),
                          USUAL_CENTER_WEIGHT, map_border(border), NULL, 1);
    }
    return map;
}

struct rows *map_blur(struct rows *map, double sigma, enum pyr_border border)
{
    return rows_gaussian_blur(map, sigma, map_border(border));
}

struct rows *map_spread(struct rows *values, struct rows *weight, size_t halvings,
                        enum pyr_border border)
{
    struct rows *sums = map_reduce(rows_multiply(values, weight), halvings, border);
    struct rows *weights = map_reduce(weight, halvings, border);
    return rows_fill(rows_divide(sums, weights), weights, map_border(border));
}

struct rows *map_keep(struct rows *map)
{
    return map && graph_run_and_keep(map->job, &map, 1) ? map : NULL;
}
