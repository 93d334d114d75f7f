/*
 * The blend across the seams (Burt and Adelson 1983), as a smooth correction to each layer.
 *
 * Let C be the layers cut hard along the seams, and D(i) = layer i - C. Pyramids are linear, so
 *
 *     mosaic = C + Z = layer i + (Z - D(i)),  where band l of Z = sum of W(i, l) x band l of D(i),
 *
 * and W(i, l) is the Gaussian pyramid of the cells that layer i owns. Z - D(i) is the layer's
 * correction. It is taken from the level above the cells; finer bands change over within one cell.
 *
 * D(i) is zero on the layer's own cells. Elsewhere it is known only where the layer overlaps, so it
 * is continued from there by push-pull. Continuing the difference, and not the layer, brings in no
 * colour from outside, and leaves layers that agree exactly as they are. Every level is divided by
 * the sum of all W, so empty parts of the canvas take no part.
 *
 * In scene light all this is done to logarithms, so the correction is a factor, and above 0.
 */
#include "core/buffer.h"
#include "graph/scheduler.h"
#include "mosaic/seam_cost.h"

/*
 * The blend is to hide differences in tone, but two layers also differ where something has moved.
 * Such cells get little confidence, so coarse levels take their mean from the cells around. The
 * object then leaves no halo on the other side of the seam.
 */

enum { KNOWN = 0 }; /* a further index into the quads of `share` */

/* Layers that differ by more than this many squared grey levels show different things. */
#define GHOST_MISMATCH 200.F
#define LEAST_CONFIDENCE 1e-4F

/* In stops, for scene light. There, a colour that has no light tells nothing. */
static quad difference_of(const struct mosaic *m, quad a, quad b)
{
    if (!blends_ratios(m))
        return a - b;
    quad stops = {0};
    for (size_t c = 0; c < 3; c++)
        if (a[c] > 0 && b[c] > 0)
            stops[c] = clamp(log_2(a[c]) - log_2(b[c]), -MOST_STOPS_AT_SEAM, MOST_STOPS_AT_SEAM);
    return stops;
}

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
    return confidence * (difference_of(m, applied_gain(m, a) * cell_colour(p),
                                       applied_gain(m, b) * cell_colour(q)) +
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

/*
 * Fills two zeroed maps of a layer's window. `difference` gets the layer minus the owner, times a
 * confidence, which is its WEIGHT. In `share`, WEIGHT is 1 where the layer is the owner, and KNOWN
 * is 1 where there is a difference.
 */
static void sample_differences(const struct mosaic *m, size_t index,
                               const struct cell_map *difference, const struct cell_map *share)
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

enum { MOST_LEVELS = 21 }; /* above the cells; they reduce PYR_MAX_SIDE to one */

/* The weight of a layer in a cell whose owner may leave gaps. It matters only in the gaps. */
#define FALLBACK_WEIGHT 1e-5F

/* Index 0 is the level above the cells. */
struct layer_bands {
    struct cell_map difference[MOST_LEVELS]; /* as sampled; later D */
    struct cell_map share[MOST_LEVELS];      /* as sampled; later W x band */
};

struct band_blend {
    struct mosaic *mosaic;
    size_t levels;
    struct layer_bands *layer;
    struct cell_map canvas[MOST_LEVELS]; /* Z, and the sum of all W */
};

/* Reduces a map of cells to every level, and frees it. */
static void build_pyramid(const struct band_blend *b, struct cell_map *cells,
                          struct cell_map *levels)
{
    for (size_t l = 0; l < b->levels; l++)
        levels[l] = cell_map_reduce(b->mosaic->job, l ? &levels[l - 1] : cells);
    cell_map_free(b->mosaic->job, cells);
}

static void reduce_layers(void *context, struct span layers)
{
    const struct band_blend *b = context;
    const struct mosaic *m = b->mosaic;
    for (size_t i = layers.first; i < layers.end; i++) {
        struct cell_map difference = cell_map_new(m->job, m->grid, m->layer[i].window);
        struct cell_map share = cell_map_new(m->job, m->grid, m->layer[i].window);
        if (!difference.at || !share.at)
            return;
        sample_differences(m, i, &difference, &share);
        build_pyramid(b, &difference, b->layer[i].difference);
        build_pyramid(b, &share, b->layer[i].share);
        buffer_page_out_all(m->job);
    }
}

/* A constant map of the weighted mean. */
static struct cell_map mean_map(pyr_job *job, const struct cell_map *known)
{
    const size_t area = rectangle_area(known->window);
    quad sum = {0};
    for (size_t at = 0; at < area; at++)
        sum += known->at[at];
    const struct cell_map mean = cell_map_new(job, known->grid, known->window);
    for (size_t at = 0; mean.at && sum[WEIGHT] > 0 && at < area; at++)
        mean.at[at] = sum / sum[WEIGHT];
    return mean;
}

/*
 * Makes one level of D and of its weighted band. `estimate` is the difference from the other
 * layers, expanded from the coarser levels. It is blended with the samples of this level (the push
 * step of push-pull). `above` is EXPAND of D.
 */
static void finish_level(const struct band_blend *b, struct layer_bands *layer, size_t l,
                         const struct cell_map *estimate, const struct cell_map *above)
{
    const struct rectangle *w = &estimate->window;
    const float sample_weight =
        (float)min_size((size_t)4 << l, 16); /* so one line of cells suffices */
    for (size_t y = 0, at = 0; y < w->height; y++) {
        const quad *canvas = cell_map_row(&b->canvas[l], grid_row(w, y));
        for (size_t x = 0; x < w->width; x++, at++) {
            quad *difference = &layer->difference[l].at[at], *share = &layer->share[l].at[at];
            const float all = canvas[grid_column(&estimate->grid, w, x)][WEIGHT],
                        own = (*share)[WEIGHT];
            const float known = (*share)[KNOWN], others = all - own;
            if ((*difference)[WEIGHT] > 0) {
                const float t = sample_weight * known < others ? sample_weight * known / others : 1;
                estimate->at[at] += t * (*difference / (*difference)[WEIGHT] - estimate->at[at]);
            }
            *difference = all > 0 ? others / all * estimate->at[at] * colours_only : (quad){0};
            *share = all > 0 ? own / all * (*difference - above->at[at]) : (quad){0};
        }
    }
}

static void make_bands(void *context, struct span layers)
{
    const struct band_blend *b = context;
    pyr_job *job = b->mosaic->job;
    for (struct layer_bands *layer = b->layer + layers.first; layer < b->layer + layers.end;
         layer++) {
        const struct cell_map *top = &layer->difference[b->levels - 1];
        struct cell_map estimate = mean_map(job, top),
                        above = cell_map_new(job, top->grid, top->window);
        for (size_t l = b->levels; l-- && estimate.at && above.at;) {
            finish_level(b, layer, l, &estimate, &above);
            struct cell_map coarser = estimate;
            cell_map_free(job, &above);
            if (l) {
                estimate = cell_map_expand(job, &coarser, &layer->difference[l - 1]);
                above = cell_map_expand(job, &layer->difference[l], &estimate);
                cell_map_free(job, &layer->difference[l]);
            }
            cell_map_free(job, &coarser);
        }
        buffer_page_out_all(job);
    }
}

static void add_shares(const struct band_blend *b, quad lanes)
{
    for (size_t i = 0; i < b->mosaic->count; i++) {
        for (size_t l = 0; l < b->levels; l++)
            cell_map_add_to(&b->canvas[l], &b->layer[i].share[l], lanes);
        buffer_page_out_all(b->mosaic->job);
    }
}

static bool collapse_canvas(struct band_blend *b)
{
    pyr_job *job = b->mosaic->job;
    for (size_t l = b->levels - 1; l > 0; l--) {
        struct cell_map above = cell_map_expand(job, &b->canvas[l], &b->canvas[l - 1]);
        if (!above.at)
            return false;
        for (size_t at = 0; at < rectangle_area(above.window); at++) {
            b->canvas[l - 1].at[at] += above.at[at] * colours_only;
            buffer_sweep(job, at, 2 * sizeof(quad));
        }
        cell_map_free(job, &above);
        cell_map_free(job, &b->canvas[l]);
    }
    return true;
}

static bool sum_bands(struct band_blend *b)
{
    const struct mosaic *m = b->mosaic;
    for (size_t l = 0; l < b->levels; l++) {
        const struct grid grid = grid_reduced(l ? b->canvas[l - 1].grid : m->grid);
        b->canvas[l] = cell_map_new(m->job, grid, grid_whole(&grid));
    }
    if (!graph_run_spans(m->job, m->count, 1, reduce_layers, b))
        return false;
    add_shares(b, weight_only);
    if (!graph_run_spans(m->job, m->count, 1, make_bands, b))
        return false;
    add_shares(b, colours_only);
    for (size_t i = 0; i < m->count; i++)
        for (size_t l = 0; l < b->levels; l++)
            cell_map_free(m->job, &b->layer[i].share[l]);
    return collapse_canvas(b);
}

/* Z - D on the layer's cells, times a weight that is below 1 next to empty parts of the canvas. */
static struct cell_map correction_of(const struct band_blend *b, size_t index)
{
    const struct mosaic *m = b->mosaic;
    if (!b->levels)
        return cell_map_new(m->job, m->grid, m->layer[index].window);
    struct cell_map *difference = &b->layer[index].difference[0];
    const struct rectangle *w = &difference->window;
    for (size_t y = 0, at = 0; y < w->height; y++) {
        const quad *canvas = cell_map_row(&b->canvas[0], grid_row(w, y));
        for (size_t x = 0; x < w->width; x++, at++) {
            const quad z = canvas[grid_column(&difference->grid, w, x)];
            difference->at[at] =
                z[WEIGHT] > 0 ? (z - difference->at[at]) * colours_only + weight_only : (quad){0};
        }
    }
    const struct cell_map cells = {m->grid, m->layer[index].window, NULL};
    const struct cell_map correction = cell_map_expand(m->job, difference, &cells);
    cell_map_free(m->job, difference);
    return correction;
}

/*
 * A reduced layer may miss a sliver along its outline. Elsewhere the weights of the next cells
 * reach over that, but the cells at the canvas's edge have no next ones.
 */
static float weight_in_cell(const struct mosaic *m, size_t index, const struct cell *cell,
                            size_t owner, size_t x, size_t y)
{
    const bool at_edge = !x || !y || x + 1 == m->grid.width || y + 1 == m->grid.height;
    if (owner == index)
        return 1;
    if (at_edge && m->reads_reduced)
        return FALLBACK_WEIGHT;
    if (!cell->cover)
        return 0;
    const struct cell *owned = whole_cell(m, &m->layer[owner], x, y);
    return owned && owned->cover == COVER_OPAQUE ? 0 : FALLBACK_WEIGHT;
}

static void make_fields(void *context, struct span layers)
{
    const struct band_blend *b = context;
    const struct mosaic *m = b->mosaic;
    for (size_t i = layers.first; i < layers.end; i++) {
        struct mosaic_layer *layer = &m->layer[i];
        const struct rectangle *w = &layer->window;
        layer->field = correction_of(b, i);
        for (size_t y = 0, at = 0; layer->field.at && y < w->height; y++) {
            const uint16_t *owners = owner_row(m, w, y);
            for (size_t x = 0; x < w->width; x++, at++) {
                const size_t place = grid_column(&m->grid, w, x);
                quad value = layer->field.at[at];
                value = value[WEIGHT] > 0 ? value / value[WEIGHT] : value;
                for (size_t c = 0; blends_ratios(m) && c < 3; c++)
                    value[c] = exp_2(value[c]);
                value[WEIGHT] =
                    weight_in_cell(m, i, &layer->cells[at], owners[place], place, grid_row(w, y));
                layer->field.at[at] = value;
            }
        }
        buffer_page_out_all(m->job);
    }
}

bool mosaic_blend_bands(struct mosaic *m)
{
    const size_t most = floor_log2(max_size(m->grid.width, m->grid.height)) + 1;
    struct band_blend b = {.mosaic = m,
                           .levels = min_size(m->levels - min_size(m->levels, m->shift + 1), most),
                           .layer = job_alloc(m->job, m->count, sizeof *b.layer)};
    if (!b.layer || (b.levels && !sum_bands(&b)) ||
        !graph_run_spans(m->job, m->count, 1, make_fields, &b))
        return false;
    cell_map_free(m->job, &b.canvas[0]);
    for (struct mosaic_layer *l = m->layer; l < m->layer + m->count; l++) {
        buffer_put(m->job, l->cells, rectangle_area(l->window) * sizeof *l->cells);
        l->cells = NULL;
    }
    return true;
}
