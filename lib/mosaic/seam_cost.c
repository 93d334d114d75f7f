/*
 * A seam costs the mean squared difference of the layers in the cells beside it. Detail counts
 * most, since the blend hides a smooth difference in colour. A seam also costs a little for its
 * length, and more near a layer's edge, where the blend has no room.
 */
#include "mosaic/seam_cost.h"

/* Costs are in squared grey levels. */
#define COLOUR_WEIGHT 0.1F /* beside 1 for the slope */
#define LENGTH_COST 2.F
#define EDGE_COST 20.F     /* at the edge; it fades out over the margin */
#define UNKNOWN_COST 100.F /* where the layers cannot be compared */
#define LARGEST_COST 1e5F

enum { EDGE_MARGIN = 4 }; /* in cells */
enum { REACH = 2 };       /* the cells on each side of a seam that count, the nearer ones more */
enum { COST_UNIT = 16 };  /* the integer for a cost of 1 */

/* The cost of one cell; or -1 if either layer does not fill it. */
static float cell_cost(const struct mosaic *m, const struct mosaic_layer *a,
                       const struct mosaic_layer *b, size_t x, size_t y)
{
    const struct cell *p = whole_cell(m, a, x, y), *q = whole_cell(m, b, x, y);
    if (!p || !q)
        return -1;
    const struct mismatch mismatch = mismatch_of(m, a, p, b, q);
    const float depth = (float)min_size(p->depth, q->depth) * (1.F / DEPTH_UNIT);
    const float edge = depth < EDGE_MARGIN ? 1 - depth / EDGE_MARGIN : 0;
    return COLOUR_WEIGHT * mismatch.colour + mismatch.slope + EDGE_COST * edge * edge;
}

int64_t seam_cost(const struct mosaic *m, struct cell_border border, size_t a, size_t b)
{
    if (a == b || a == NO_LAYER || b == NO_LAYER)
        return 0;
    const size_t count = border.below ? m->grid.height : m->grid.width;
    const bool ring = m->grid.wraps && !border.below;
    size_t place[2] = {border.below ? border.y : border.x};
    place[1] = next_index(place[0], count, ring);
    float sum = 0, total = 0;
    for (int weight = REACH; weight > 0; weight--) {
        for (size_t side = 0; side < 2; side++) {
            const size_t at = place[side];
            if (at == OUTSIDE)
                continue;
            const float cost =
                cell_cost(m, &m->layer[a], &m->layer[b], border.below ? border.x : at,
                          border.below ? at : border.y);
            if (!(cost < 0))
                sum += (float)weight * cost, total += (float)weight;
            place[side] = side ? next_index(at, count, ring) : previous_index(at, count, ring);
        }
    }
    const float mean = LENGTH_COST + (total > 0 ? sum / total : UNKNOWN_COST);
    return (int64_t)(COST_UNIT * (mean < LARGEST_COST ? mean : LARGEST_COST));
}
