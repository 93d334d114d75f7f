/*
 * The second pass over the layers. Each layer's field, a correction K and a weight w for every
 * cell, is interpolated between the cells' centres, and
 *
 *     colour = sum of w alpha (gain x layer + K) / sum of w alpha,  alpha = the greatest alpha.
 *
 * In scene light K is a factor. Away from the seams only one layer has weight, and only the
 * stretches of a row that have weight are computed.
 */
#include <string.h>

#include "core/buffer.h"
#include "graph/scheduler.h"
#include "kernel/mosaic.h"
#include "mosaic/mosaic.h"

enum { QUAD = 4 };
enum { STRETCH = 2 << LARGEST_SHIFT }; /* the pixels that are interpolated at once, in the cache */
enum { FIELD_STRIDE = STRETCH + PLANE_BLOCK };

struct render {
    const struct mosaic *mosaic;
    /* For each pixel from one cell's centre to the next: how far along it lies, from 0 to 1. */
    float ramp[(1 << LARGEST_SHIFT) + QUAD];
};

/* One row of the mosaic while it is summed. */
struct row_sum {
    const struct render *render;
    float *out, *total;
    size_t stride;
    float *field; /* four planes of a stretch */
    quad *knots;  /* a layer's field on this row, with one more cell at each end */
};

/* Counted in pixels from the centre of the cell before the window, where the first knot is. */
static size_t from_first_knot(const struct mosaic *m, size_t in_window)
{
    const size_t side = (size_t)1 << m->shift;
    return in_window + side - side / 2;
}

static void interpolate_down(const struct row_sum *r, const struct cell_map *field, size_t y)
{
    const struct mosaic *m = r->render->mosaic;
    const struct rectangle *w = &field->window;
    const size_t at = from_first_knot(m, y - ((size_t)w->y << m->shift)), knot = at >> m->shift;
    const quad *upper = cell_map_row(field, knot - (knot > 0));
    const quad *lower = cell_map_row(field, min_size(knot, w->height - 1));
    const float t = r->render->ramp[at - (knot << m->shift)];
    const size_t n = w->width;
    for (size_t x = 0; x < n; x++)
        r->knots[x + 1] = (1 - t) * upper[x] + t * lower[x];
    r->knots[0] = r->knots[is_ring(&m->grid, w) ? n : 1];
    r->knots[n + 1] = r->knots[is_ring(&m->grid, w) ? 1 : n];
}

/* Fills the field's planes from knot `first` to knot `end`. */
static void interpolate_across(const struct row_sum *r, size_t first, size_t end)
{
    const size_t side = (size_t)1 << r->render->mosaic->shift;
    float *out = r->field;
    for (size_t k = first; k < end; k++, out += side) {
        const quad from = r->knots[k], rise = r->knots[k + 1] - from;
        for (size_t x = 0; x < side; x += QUAD) {
            quad t;
            memcpy(&t, r->render->ramp + x, sizeof t);
#pragma GCC unroll 4
            for (size_t plane = 0; plane < QUAD; plane++) {
                const quad value = from[plane] + rise[plane] * t;
                memcpy(out + plane * FIELD_STRIDE + x, &value, sizeof value);
            }
        }
    }
}

static bool has_weight(const struct row_sum *r, size_t knot)
{
    return r->knots[knot][WEIGHT] > 0 || r->knots[knot + 1][WEIGHT] > 0;
}

static void add_run(const struct row_sum *r, const struct mosaic_layer *layer,
                    const struct column_run *run, struct cursor *input, size_t row)
{
    const struct mosaic *m = r->render->mosaic;
    const quad gain = applied_gain(m, layer);
    const size_t start = from_first_knot(m, pixel_in_window(m, layer, run->on_canvas));
    const size_t stop = start + run->count, knots = ((stop - 1) >> m->shift) + 1;
    for (size_t first = start >> m->shift, end = 0; first < knots;
         first = max_size(end, first + 1)) {
        const size_t limit = min_size(knots, first + ((size_t)STRETCH >> m->shift));
        for (end = first; end < limit && has_weight(r, end);)
            end++;
        if (end == first)
            continue;
        interpolate_across(r, first, end);
        const size_t from = max_size(first << m->shift, start);
        const float *pixels = cursor_row(input, row);
        const struct layer_stretch stretch = {.pixels = pixels + run->in_layer + (from - start),
                                              .field = r->field + (from - (first << m->shift)),
                                              .pixel_stride = input->rows->stride,
                                              .field_stride = FIELD_STRIDE,
                                              .colours = m->traits.colours,
                                              .gain = {gain[0], gain[1], gain[2]},
                                              .scales = blends_ratios(m)};
        const size_t x = run->on_canvas + (from - start);
        mosaic_kernels()->add_layer(r->out + x, r->stride, r->total + x, &stretch,
                                    min_size(end << m->shift, stop) - from);
    }
}

static void render_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows;
    float *total = memset(cursor->scratch, 0, rows->stride * sizeof *total);
    float *field = total + rows->stride;
    const struct row_sum r = {rows->state, memset(out, 0, rows->row_bytes),
                              total,       rows->stride,
                              field,       (quad *)(field + (size_t)QUAD * FIELD_STRIDE)};
    const struct mosaic *m = r.render->mosaic;
    for (size_t i = 0; i < m->count; i++) {
        const struct mosaic_layer *layer = &m->layer[i];
        const size_t row = (size_t)((ptrdiff_t)y - layer->place.y);
        if (row >= layer->place.height)
            continue;
        interpolate_down(&r, &layer->field, y);
        for (const struct column_run *run = layer->run; run < layer->run + 2 && run->count; run++)
            add_run(&r, layer, run, cursor->input[i], row);
    }
    for (float *plane = r.out; plane < r.out + m->traits.colours * r.stride; plane += r.stride)
        point_kernels()->divide(plane, plane, total, rows->width);
    buffer_sweep(m->job, y, m->grid.width * sizeof(quad) >> m->shift);
}

/* All of a layer's rows are asked for as the canvas passes them, so its file closes in time. */
static struct span render_reach(const struct rows *rows, size_t input, struct span span)
{
    const struct mosaic_layer *layer = &((const struct render *)rows->state)->mosaic->layer[input];
    return span_within(span, layer->place.y, layer->place.height);
}

static struct rows *full_size_rows(const struct mosaic *m, struct mosaic_layer *layer)
{
    struct rows *kept = layer->rows;
    rows_release(layer->decoded);
    layer->rows = layer->decoded = NULL;
    const pyr_image *picture = kept ? NULL : mosaic_picture(m, layer);
    return picture ? rows_with_channels(picture->level[0], m->traits.colours + 1) : kept;
}

struct rows *mosaic_render(struct mosaic *m)
{
    static const struct rows_ops ops = {.row = render_row, .reach = render_reach};
    struct link *links = job_alloc(m->job, m->count, sizeof *links);
    if (!links)
        return NULL;
    for (size_t i = 0; i < m->count; i++)
        links[i] = (struct link){full_size_rows(m, &m->layer[i]), 1};
    struct render render = {.mosaic = m};
    const size_t side = (size_t)1 << m->shift;
    for (size_t x = 0; side > 1 && x < side; x++)
        render.ramp[x] = m->levels > 1 ? ((float)x + 0.5F) / (float)side : (float)(2 * x >= side);
    struct rows *rows = rows_new(m->job, &ops, m->canvas.width, m->canvas.height,
                                 m->traits.colours + 1, links, m->count, &render, sizeof render);
    const size_t floats = plane_stride(m->canvas.width) + QUAD * (FIELD_STRIDE + m->grid.width + 2);
    return rows_with_scratch(rows, floats * sizeof(float));
}
