#include "pyramid/small_map.h"

#include "graph/scheduler.h"
#include "ops/burt.h"
#include "ops/fill.h"
#include "ops/point.h"
#include "pyramid/scheme.h"

struct pyr_scheme map_scheme(enum pyr_border border)
{
    const bool wraps = border == PYR_WRAP || border == PYR_WRAP_X;
    struct pyr_scheme scheme = {.border = wraps ? border : PYR_MIRROR};
    scheme_complete(&scheme);
    return scheme;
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
    const struct pyr_scheme s = map_scheme(border);
    for (size_t i = 0; i < halvings; i++)
        rows = rows_store(rows_reduce(rows, s.center_weight, s.border));
    return rows;
}

struct rows *map_expand(struct rows *map, struct size full, size_t halvings, enum pyr_border border)
{
    const struct pyr_scheme s = map_scheme(border);
    for (size_t level = halvings; level--;) {
        const struct size size = level_size(&s, full, level);
        map = rows_expand(rows_store(map), size.width, size.height, s.center_weight, s.border, NULL,
                          1);
    }
    return map;
}

struct rows *map_blur(struct rows *map, double sigma, enum pyr_border border)
{
    return rows_gaussian_blur(map, sigma, map_scheme(border).border);
}

struct rows *map_spread(struct rows *values, struct rows *weight, size_t halvings,
                        enum pyr_border border)
{
    struct rows *sums = map_reduce(rows_multiply(values, weight), halvings, border);
    struct rows *weights = map_reduce(weight, halvings, border);
    return rows_fill(rows_divide(sums, weights), weights, map_scheme(border).border);
}

struct rows *map_keep(struct rows *map)
{
    return map && graph_run_and_keep(map->job, &map, 1) ? map : NULL;
}
