#include "blend/mosaic/seam_cost.h"

#include <math.h>

#define COLOUR_WEIGHT 0.1F
#define LENGTH_COST 1.F
#define EDGE_COST 20.F
#define EDGE_MARGIN 4.F
#define BLIND_COST 100.F

enum { BRIGHTNESS_SAMPLES = 4096 };
#define LARGEST_COST 1e5F
#define COST_UNIT 16

static float brightness(const struct mosaic_layer *layer, const struct cell *cell)
{
    const float *colour = cell->colour, *gain = layer->gain;
    return (gain[0] * colour[0] + gain[1] * colour[1] + gain[2] * colour[2]) * (1 / 3.F);
}

struct seam_costs seam_costs_of(const struct mosaic *m)
{
    double sum = 0, count = 0;
    for (const struct mosaic_layer *l = m->layer; l < m->layer + m->count; l++) {
        const size_t area = window_area(&l->window), step = area / BRIGHTNESS_SAMPLES + 1;
        for (const struct cell *cell = l->cells; cell < l->cells + area / step * step; cell += step)
            if (cell->cover)
                sum += sqrtf(fabsf(brightness(l, cell))), count++;
    }
    return (struct seam_costs){m, sum > 0 ? (float)(0.5 * (count / sum) * (count / sum)) : 1};
}

/* The cost of one cell; or -1 if either layer does not fill it. */
static float cell_cost(const struct seam_costs *costs, const struct mosaic_layer *a,
                       const struct mosaic_layer *b, size_t x, size_t y)
{
    const struct cell *p = whole_cell(a, x, y), *q = whole_cell(b, x, y);
    if (!p || !q)
        return -1;
    float colour = 0, slope = 0;
    for (size_t c = 0; c < 3; c++) {
        const float difference = a->gain[c] * p->colour[c] - b->gain[c] * q->colour[c];
        colour += difference * difference;
    }
    for (size_t k = 0; k < 2; k++) {
        const float difference = a->gain[1] * p->slope[k] - b->gain[1] * q->slope[k];
        slope += difference * difference;
    }
    const float level = costs->exposure * (brightness(a, p) + brightness(b, q)) / 2;
    const float scale = UINT8_MAX * costs->exposure / (level > 1 ? level : 1);
    const float depth = (float)min_size(p->depth, q->depth) * (1.F / DEPTH_UNIT);
    const float edge = depth < EDGE_MARGIN ? 1 - depth / EDGE_MARGIN : 0;
    float d = scale * scale * (COLOUR_WEIGHT * colour / 3 + slope);
    return d + LENGTH_COST + EDGE_COST * edge * edge;
}

int64_t seam_cost(const struct seam_costs *costs, const struct cell_border *border, size_t a,
                  size_t b)
{
    if (a == b || a == NO_LAYER || b == NO_LAYER)
        return 0;
    const struct mosaic_layer *layer = costs->mosaic->layer;
    float sum = 0, known = 0;
    for (size_t k = 0; k < 2; k++) {
        const float cost = cell_cost(costs, &layer[a], &layer[b], border->x[k], border->y[k]);
        if (!(cost < 0))
            sum += cost, known++;
    }
    const float mean = known > 0 ? sum / known : BLIND_COST;
    return (int64_t)(COST_UNIT * (mean < LARGEST_COST ? mean : LARGEST_COST));
}
