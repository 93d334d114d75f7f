#include <string.h>

#include "ops/border.h"
#include "ops/ops.h"

/* Input 2 i is the rows of layer i, and input 2 i + 1 is its weight, or its rows again. */
struct placement {
    struct rectangle rectangle;
    bool weighted;
};

struct layer_sum {
    const struct placement *layer;
    bool wraps;
};

/* out += weight x value, for exactly `count` samples, since the kernels work in whole blocks. */
static void add_samples(float *out, const float *value, const float *weight, size_t count)
{
    const size_t whole = count / PLANE_BLOCK * PLANE_BLOCK;
    if (weight)
        point_kernels()->multiply_add(out, out, weight, value, whole);
    else
        point_kernels()->add(out, out, value, whole);
    for (size_t x = whole; x < count; x++)
        out[x] += weight ? weight[x] * value[x] : value[x];
}

/* Adds what the canvas shows of a layer's row, with its left end at `left`. */
static void add_row_at(const struct rows *canvas, float *out, const struct rows *layer,
                       const float *value, const float *weight, ptrdiff_t left)
{
    const size_t first = clamp_to(-left, layer->width);
    const size_t end = clamp_to((ptrdiff_t)canvas->width - left, layer->width);
    for (size_t c = 0; first < end && c < canvas->channels; c++)
        add_samples(out + c * canvas->stride + (left + (ptrdiff_t)first),
                    value + c * layer->stride + first, weight ? weight + first : NULL, end - first);
}

static void add_layer(struct cursor *cursor, size_t index, size_t y, float *out)
{
    const struct layer_sum *canvas = cursor->rows->state;
    const struct placement *layer = &canvas->layer[index];
    const ptrdiff_t row = (ptrdiff_t)y - layer->rectangle.y, width = (ptrdiff_t)cursor->rows->width;
    if (row < 0 || (size_t)row >= layer->rectangle.height)
        return;
    struct cursor *const *input = cursor->input + 2 * index;
    const float *value = cursor_row(input[0], (size_t)row);
    const float *weight = layer->weighted ? cursor_row(input[1], (size_t)row) : NULL;
    ptrdiff_t left =
        canvas->wraps ? (ptrdiff_t)wrapped(layer->rectangle.x, (size_t)width) : layer->rectangle.x;
    do {
        add_row_at(cursor->rows, out, input[0]->rows, value, weight, left);
        left -= width;
    } while (canvas->wraps && left + (ptrdiff_t)layer->rectangle.width > 0);
}

static bool is_zero_block(const float *samples)
{
    static const unsigned char zeros[PLANE_BLOCK * sizeof(float)];
    return !memcmp((const unsigned char *)samples, zeros, sizeof zeros);
}

/* The blocks of a row that remain when those of zeros are taken from both of its ends. */
static struct span weighted_columns(const float *weight, size_t width)
{
    struct span columns = {0, width / PLANE_BLOCK * PLANE_BLOCK};
    for (size_t x = columns.end; x < width; x++)
        columns.end = weight[x] != 0 ? width : columns.end;
    while (columns.first + PLANE_BLOCK <= columns.end && is_zero_block(weight + columns.first))
        columns.first += PLANE_BLOCK;
    while (columns.first < columns.end && columns.end % PLANE_BLOCK == 0 &&
           is_zero_block(weight + columns.end - PLANE_BLOCK))
        columns.end -= PLANE_BLOCK;
    return columns;
}

/*
 * A first layer that fills the canvas is computed in place, with no row of zeros under it. Masks
 * are mostly black toward some side, and there it is not computed at all.
 */
static void start_from_first_layer(struct cursor *cursor, bool weighted, size_t y, float *out)
{
    const struct rows *rows = cursor->rows;
    if (!weighted) {
        cursor_copy_row(cursor->input[0], y, out);
        return;
    }
    const float *weight = cursor_row(cursor->input[1], y);
    const struct span used = weighted_columns(weight, rows->width);
    const size_t count = used.end - used.first;
    const float *value = count ? cursor_columns_in(cursor->input[0], y, used, out) : out;
    for (size_t at = 0; at < rows->channels * rows->stride; at += rows->stride) {
        point_kernels()->multiply(out + at + used.first, value + at + used.first,
                                  weight + used.first, count);
        memset(out + at, 0, used.first * sizeof *out);
        memset(out + at + used.end, 0, (rows->stride - used.end) * sizeof *out);
    }
}

static void sum_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows;
    const struct placement *first = ((const struct layer_sum *)rows->state)->layer;
    const bool filled =
        rectangles_equal(first->rectangle, (struct rectangle){0, 0, rows->width, rows->height});
    if (filled)
        start_from_first_layer(cursor, first->weighted, y, out);
    else
        memset(out, 0, rows->row_bytes);
    for (size_t i = filled; i < rows->inputs / 2; i++)
        add_layer(cursor, i, y, out);
}

static struct span sum_reach(const struct rows *rows, size_t input, struct span span)
{
    const struct placement *layer = &((const struct layer_sum *)rows->state)->layer[input / 2];
    return input % 2 && !layer->weighted
               ? (struct span){0, 0}
               : span_within(span, layer->rectangle.y, layer->rectangle.height);
}

struct rows *rows_sum_layers(const struct layer *layers, size_t count, size_t width, size_t height,
                             enum pyr_border border)
{
    static const struct rows_ops ops = {.row = sum_row, .reach = sum_reach};
    if (!count || !layers->rows)
        return NULL;
    pyr_job *job = layers->rows->job;
    struct placement *placed = job_alloc(job, count, sizeof *placed);
    struct link *links = job_alloc(job, count, 2 * sizeof *links);
    if (!placed || !links)
        return NULL;
    for (size_t i = 0; i < count; i++) {
        const struct layer *layer = &layers[i];
        if (!rows_check_job(job, layer->rows))
            return NULL;
        placed[i] = (struct placement){
            {layer->x, layer->y, layer->rows->width, layer->rows->height}, layer->weight};
        const bool same_rows =
            rectangles_equal(placed[i].rectangle, (struct rectangle){0, 0, width, height});
        links[2 * i] = (struct link){layer->rows, !same_rows};
        links[2 * i + 1] = layer->weight ? (struct link){layer->weight, !same_rows}
                                         : (struct link){layer->rows, 1};
    }
    const struct layer_sum canvas = {placed, border == PYR_WRAP_X};
    return rows_new(job, &ops, width, height, layers->rows->channels, links, 2 * count, &canvas,
                    sizeof canvas);
}
