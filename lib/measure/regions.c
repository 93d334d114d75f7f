/* A flood fill. Each sample is labelled as it is stacked, so the stack cannot outgrow the map. */
#include "measure/regions.h"

#include "kernel/maths.h"

struct flood {
    const struct small_picture *map;
    float threshold;
    uint32_t *label, *stack;
    size_t depth;
};

static void visit(struct flood *f, size_t at, uint32_t label)
{
    if (f->label[at] || !(f->map->samples[at] > f->threshold))
        return;
    f->label[at] = label;
    f->stack[f->depth++] = (uint32_t)at;
}

static void flood_from_stack(struct flood *f, uint32_t label)
{
    const size_t width = f->map->width;
    while (f->depth && width) {
        const size_t at = f->stack[--f->depth], x = at % width;
        if (x)
            visit(f, at - 1, label);
        if (x + 1 < width)
            visit(f, at + 1, label);
        if (at >= width)
            visit(f, at - width, label);
        if (at + width < small_area(f->map))
            visit(f, at + width, label);
    }
}

static void describe_regions(const struct regions *found, const struct small_picture *map)
{
    for (size_t y = 0, at = 0; y < map->height; y++) {
        for (size_t x = 0; x < map->width; x++, at++) {
            if (!found->label[at])
                continue;
            struct region *r = &found->region[found->label[at] - 1];
            r->box = rectangle_union(r->box, (struct rectangle){(ptrdiff_t)x, (ptrdiff_t)y, 1, 1});
            r->peak = r->area++ ? larger(map->samples[at], r->peak) : map->samples[at];
        }
    }
}

struct regions find_regions(pyr_job *job, const struct small_picture *map, float threshold)
{
    const size_t area = small_area(map);
    struct flood f = {.map = map,
                      .threshold = threshold,
                      .label = job_alloc(job, area, sizeof *f.label),
                      .stack = job_alloc(job, area, sizeof *f.stack)};
    struct regions found = {.label = f.label};
    for (size_t at = 0; job_ok(job) && at < area; at++) {
        visit(&f, at, (uint32_t)found.count + 1);
        if (f.depth)
            flood_from_stack(&f, (uint32_t)++found.count);
    }
    found.region = job_alloc(job, found.count, sizeof *found.region);
    if (!job_ok(job))
        return (struct regions){0};
    describe_regions(&found, map);
    return found;
}
