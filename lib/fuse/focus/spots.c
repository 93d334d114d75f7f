/* The connected spots of a map, by flooding, each with a margin round it. */
#include "fuse/focus/marks.h"
#include "measure/small_picture.h"

/* A high-pass filter gives a spot a halo that is this wide, and has less than this share of it. */
enum { HALO_RADIUS = 5 };
static const float halo = 0.35F;

enum { IN_CORE = 1, IN_MARGIN = 2 };

struct flood {
    const struct small_picture *map;
    const struct spot_rule *rule;
    uint8_t *state;
    size_t *queue, count;
};

static bool is_strong(const struct flood *f, size_t x, size_t y)
{
    const float own = small_row(f->map, y, 0)[x];
    if (!(own > f->rule->threshold))
        return false;
    const struct span xs = span_around(x, HALO_RADIUS, f->map->width);
    const struct span ys = span_around(y, HALO_RADIUS, f->map->height);
    for (size_t v = ys.first; v < ys.end; v++)
        for (size_t u = xs.first; u < xs.end; u++)
            if (own < halo * small_row(f->map, v, 0)[u])
                return false;
    return true;
}

static float strength_of(const struct flood *f, size_t sample)
{
    return small_row(f->map, sample / f->map->width, 0)[sample % f->map->width];
}

/* Queues the samples near one that are of a kind, while there is room. */
static void add_neighbours(struct flood *f, size_t sample, size_t radius, uint8_t kind)
{
    const size_t width = f->map->width;
    const struct span xs = span_around(sample % width, radius, width);
    const struct span ys = span_around(sample / width, radius, f->map->height);
    for (size_t y = ys.first; y < ys.end; y++)
        for (size_t x = xs.first; x < xs.end && f->count < f->rule->largest; x++)
            if (!f->state[y * width + x] && (kind == IN_MARGIN || is_strong(f, x, y))) {
                f->state[y * width + x] = kind;
                f->queue[f->count++] = y * width + x;
            }
}

static void take_spot(struct flood *f, size_t start)
{
    f->count = 0;
    add_neighbours(f, start, 0, IN_CORE);
    for (size_t next = 0; next < f->count; next++) {
        const size_t sample = f->queue[next];
        add_neighbours(f, sample, 1, IN_CORE);
        if (strength_of(f, sample) > strength_of(f, *f->queue)) {
            f->queue[next] = *f->queue;
            *f->queue = sample;
        }
    }
    const size_t core = f->count;
    for (size_t i = 0; i < core; i++)
        add_neighbours(f, f->queue[i], f->rule->margin, IN_MARGIN);
    for (size_t i = core; i < f->count; i++)
        f->state[f->queue[i]] = 0;
    if (core && f->count < f->rule->largest)
        f->rule->found(f->rule->context, (struct spot){f->queue, core},
                       (struct spot){f->queue, f->count});
}

void find_spots(pyr_job *job, const struct small_picture *map, const struct spot_rule *rule)
{
    struct scope *scope = scope_begin(job);
    struct flood f = {.map = map,
                      .rule = rule,
                      .state = job_alloc(job, small_area(map), 1),
                      .queue = job_alloc(job, rule->largest, sizeof *f.queue)};
    for (size_t y = 0; f.state && f.queue && y < map->height; y++) {
        const float *row = small_row(map, y, 0);
        for (size_t x = 0; x < map->width; x++)
            if (row[x] > rule->threshold && !f.state[y * map->width + x])
                take_spot(&f, y * map->width + x);
    }
    scope_end(scope);
}
