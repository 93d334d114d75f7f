/*
 * Seams for all layers at once, by rounds of alpha-expansion moves, from coarse to fine. The first
 * blocks of cells are large, and any of them may change owner. Then they are halved, and only those
 * near a layer's own cells may.
 *
 * Layers whose windows do not meet cannot affect each other, and move at the same time. For a layer
 * that moves alone, the threads share the building of its graph, which is most of the work.
 */
#include "graph/scheduler.h"
#include "mosaic/mosaic.h"

enum { FIRST_BLOCKS = 8192 }; /* the most that an average layer has in the first rounds */
enum { COARSE_ROUNDS = 2 };   /* with those blocks; each finer size gets one */

/* One move for each of some layers that do not meet. */
struct expansion_round {
    const struct mosaic *mosaic;
    const size_t *layers;
    struct expansion how;
};

static void expand_layers(void *context, struct span span)
{
    const struct expansion_round *r = context;
    for (size_t i = span.first; i < span.end; i++)
        expand_layer(r->mosaic, r->layers[i], r->how);
}

/* Orders the layers into groups whose members do not meet. Group g ends at ends[g]. */
static size_t group_layers(const struct mosaic *m, size_t *order, size_t *ends)
{
    size_t groups = 0;
    for (size_t i = 0; i < m->count; i++)
        order[i] = i;
    for (size_t end = 0; end < m->count; ends[groups++] = end) {
        const size_t first = end;
        for (size_t i = first; i < m->count; i++) {
            const size_t layer = order[i];
            size_t k = first;
            while (k < end &&
                   !windows_meet(&m->grid, &m->layer[order[k]].window, &m->layer[layer].window))
                k++;
            if (k == end)
                order[i] = order[end], order[end++] = layer;
        }
    }
    return groups;
}

static unsigned first_shift(const struct mosaic *m)
{
    size_t cells = 0;
    for (size_t i = 0; i < m->count; i++)
        cells += rectangle_area(m->layer[i].window);
    unsigned shift = 0;
    while (cells >> 2 * shift > m->count * FIRST_BLOCKS)
        shift++;
    return shift;
}

bool mosaic_cut_seams(struct mosaic *m)
{
    size_t *order = job_alloc(m->job, m->count, 2 * sizeof *order);
    if (!order)
        return false;
    size_t *ends = order + m->count;
    const size_t groups = group_layers(m, order, ends);
    struct expansion_round r = {.mosaic = m, .how.shift = first_shift(m)};
    const size_t rounds = COARSE_ROUNDS + r.how.shift;
    size_t runs = groups;
    for (size_t g = 0, first = 0; g < groups; first = ends[g++])
        runs += ends[g] - first == 1;
    graph_expect_runs(m->job, rounds * runs);
    for (size_t round = 0; round < rounds; round++) {
        r.how.everywhere = round < COARSE_ROUNDS;
        r.how.shift -= !r.how.everywhere;
        for (size_t g = 0, first = 0; g < groups; first = ends[g++]) {
            r.layers = order + first;
            r.how.threaded = ends[g] - first == 1;
            if (r.how.threaded)
                expand_layers(&r, (struct span){0, 1});
            else
                graph_run_spans(m->job, ends[g] - first, 1, expand_layers, &r);
            if (!job_ok(m->job))
                return false;
        }
    }
    return true;
}
