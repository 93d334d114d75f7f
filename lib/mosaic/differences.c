/*
 * The blend is to hide differences in tone, but two layers also differ where something has moved.
 * Such cells get little confidence, so coarse levels take their mean from the cells around. The
 * object then leaves no halo on the other side of the seam.
 */
#include "mosaic/seam_cost.h"

/* Layers that differ by more than this many squared grey levels show different things. */
#define GHOST_MISMATCH 200.F
#define LEAST_CONFIDENCE 1e-4F

/* The difference of two layers and its confidence, or zero if either does not fill the cell. */
static quad known_difference(const struct mosaic *m, size_t first, size_t second, size_t x,
                             size_t y)
{
    const struct mosaic_layer *a = &m->layer[first], *b = &m->layer[second];
    const struct cell *p = whole_cell(m, a, x, y), *q = p ? whole_cell(m, b, x, y) : NULL;
    if (!q)
        return (quad){0};
    const struct mismatch mismatch = mismatch_of(m, a, p, b, q);
    const float similarity = GHOST_MISMATCH / (GHOST_MISMATCH + mismatch.colour + mismatch.slope);
    const float confidence =
        similarity * similarity > LEAST_CONFIDENCE ? similarity * similarity : LEAST_CONFIDENCE;
    return confidence * (applied_gain(m, a) * cell_colour(p) - applied_gain(m, b) * cell_colour(q) +
                         weight_only);
}

/* Where a seam runs along a layer's edge, the difference is known only on the layer's own side. */
static quad difference_at_edge(const struct mosaic *m, size_t index, size_t column, size_t row)
{
    const struct mosaic_layer *layer = &m->layer[index];
    const struct rectangle *w = &layer->window;
    const bool ring = is_ring(&m->grid, w);
    const size_t xs[] = {previous_index(column, w->width, ring), next_index(column, w->width, ring),
                         column, column};
    const size_t ys[] = {row, row, previous_index(row, w->height, false),
                         next_index(row, w->height, false)};
    quad sum = {0};
    for (size_t k = 0; k < COUNT(xs); k++) {
        if (xs[k] == OUTSIDE || ys[k] == OUTSIDE)
            continue;
        const size_t other = owner_row(m, w, ys[k])[grid_column(&m->grid, w, xs[k])];
        if (other != index && other != NO_LAYER &&
            layer->cells[ys[k] * w->width + xs[k]].cover < COVER_WHOLE)
            sum += known_difference(m, index, other, grid_column(&m->grid, w, column),
                                    grid_row(w, row));
    }
    return sum;
}

void sample_differences(const struct mosaic *m, size_t index, const struct cell_map *difference,
                        const struct cell_map *share)
{
    const struct mosaic_layer *layer = &m->layer[index];
    const struct rectangle *w = &layer->window;
    for (size_t y = 0, at = 0; y < w->height; y++) {
        const uint16_t *owners = owner_row(m, w, y);
        for (size_t x = 0; x < w->width; x++, at++) {
            const size_t place = grid_column(&m->grid, w, x), owner = owners[place];
            if (owner == index)
                share->at[at] = weight_only;
            if (owner == index && layer->cells[at].depth <= DEPTH_UNIT)
                difference->at[at] = difference_at_edge(m, index, x, y);
            else if (owner != index && layer->cells[at].cover)
                difference->at[at] = known_difference(m, index, owner, place, grid_row(w, y));
            if (difference->at[at][WEIGHT] > 0)
                share->at[at][KNOWN] = 1;
        }
    }
}
