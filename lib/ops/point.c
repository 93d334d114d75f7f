#include <string.h>

#include "kernel/sample.h"
#include "ops/ops.h"

/* Plane c of a row; rows of one channel have the same plane for every c. */
static const float *plane_of(const struct cursor *cursor, const float *row, size_t c)
{
    return cursor->rows->channels == 1 ? row : row + c * cursor->rows->stride;
}

/* Row y of an input, computed in `out` if it has the same shape and nobody else reads it. */
static const float *operand(struct cursor *cursor, size_t input, size_t y, float *out)
{
    struct cursor *source = cursor->input[input];
    return source->rows->channels == cursor->rows->channels ? cursor_row_in(source, y, out)
                                                            : cursor_row(source, y);
}

struct map {
    unary_kernel *kernel;
    float k;
    bool keeps_alpha;
};

static void map_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows;
    const struct map *map = rows->state;
    float *out = row;
    const float *in = operand(cursor, 0, y, out);
    const size_t mapped =
        (rows->channels - (map->keeps_alpha && has_alpha(rows->channels))) * rows->stride;
    map->kernel(out, in, map->k, mapped);
    if (in != out)
        memcpy(out + mapped, in + mapped, rows->row_bytes - mapped * sizeof *out);
}

static const struct rows_ops map_ops = {.row = map_row};

struct rows *rows_map(unary_kernel *kernel, struct rows *in, float k)
{
    return rows_from(in, &map_ops, SAME_CHANNELS, &(struct map){kernel, k, false},
                     sizeof(struct map));
}

struct rows *rows_map_colour(unary_kernel *kernel, struct rows *in, float k)
{
    return rows_from(in, &map_ops, SAME_CHANNELS, &(struct map){kernel, k, true},
                     sizeof(struct map));
}

static void combine_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows;
    binary_kernel *const *kernel = rows->state;
    float *out = row;
    const float *a = operand(cursor, 0, y, out);
    const float *b = a == out ? cursor_row(cursor->input[1], y) : operand(cursor, 1, y, out);
    for (size_t c = 0; c < rows->channels; c++)
        (*kernel)(out + c * rows->stride, plane_of(cursor->input[0], a, c),
                  plane_of(cursor->input[1], b, c), rows->width);
}

struct rows *rows_combine(binary_kernel *kernel, struct rows *a, struct rows *b)
{
    static const struct rows_ops ops = {.row = combine_row};
    if (!a || !b)
        return NULL;
    return rows_like(a, &ops, max_size(a->channels, b->channels), (struct link[]){{a, 0}, {b, 0}},
                     2, &kernel, sizeof kernel);
}

/* An operand that comes as bytes is added in the same pass that unpacks it. */
static void sum_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows;
    if (!holds_bytes(cursor->input[0]->rows) && !holds_bytes(cursor->input[1]->rows)) {
        combine_row(cursor, y, out);
        return;
    }
    const bool subtracts = *(binary_kernel *const *)rows->state == point_kernels()->subtract;
    const size_t x = cursor->columns.first;
    struct term terms[2];
    for (size_t i = 0; i < COUNT(terms); i++) {
        struct cursor *in = cursor->input[i];
        terms[i] =
            holds_bytes(in->rows)
                ? (struct term){.bytes = (const uint8_t *)cursor_row(in, y) + x * rows->channels}
                : (struct term){.planes = (const float *)cursor_row_in(in, y, out) + x};
    }
    sample_kernels()->sum((float *)out + x, rows->stride, terms, subtracts, rows->channels,
                          cursor->columns.end - x);
}

static struct rows *add_or_subtract(binary_kernel *kernel, struct rows *a, struct rows *b)
{
    static const struct rows_ops ops = {.row = sum_row, .takes_bytes = true};
    struct rows *rows = rows_combine(kernel, a, b);
    if (rows && a->channels == b->channels)
        rows->ops = &ops;
    return rows;
}

struct rows *rows_add(struct rows *a, struct rows *b)
{
    return add_or_subtract(point_kernels()->add, a, b);
}

struct rows *rows_subtract(struct rows *a, struct rows *b)
{
    return add_or_subtract(point_kernels()->subtract, a, b);
}

struct rows *rows_multiply(struct rows *a, struct rows *b)
{
    return rows_combine(point_kernels()->multiply, a, b);
}

struct rows *rows_divide(struct rows *a, struct rows *b)
{
    return rows_combine(point_kernels()->divide, a, b);
}

struct rows *rows_scale(struct rows *in, float factor)
{
    return rows_map(point_kernels()->scale, in, factor);
}

struct rows *rows_offset(struct rows *in, float addend)
{
    return rows_map(point_kernels()->offset, in, addend);
}

struct rows *rows_clamp(struct rows *in, float most)
{
    return rows_map(point_kernels()->saturate, in, most);
}

struct rows *rows_above(struct rows *in, float threshold)
{
    return rows_map(point_kernels()->exceeds, in, threshold);
}

struct rows *rows_max(struct rows *a, struct rows *b)
{
    return rows_combine(point_kernels()->maximum, a, b);
}

struct rows *rows_min(struct rows *a, struct rows *b)
{
    return rows_combine(point_kernels()->minimum, a, b);
}

struct rows *rows_complement(struct rows *in)
{
    return rows_offset(rows_scale(in, -1), 1);
}

static void multiply_add_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows;
    float *out = row;
    const float *value = operand(cursor, 2, y, out);
    const float *sum = cursor_row(cursor->input[0], y), *weight = cursor_row(cursor->input[1], y);
    for (size_t c = 0; c < rows->channels; c++)
        point_kernels()->multiply_add(out + c * rows->stride, plane_of(cursor->input[0], sum, c),
                                      plane_of(cursor->input[1], weight, c),
                                      plane_of(cursor->input[2], value, c), rows->width);
}

struct rows *rows_multiply_add(struct rows *sum, struct rows *weight, struct rows *value)
{
    static const struct rows_ops ops = {.row = multiply_add_row};
    if (!sum || !weight || !value)
        return rows_multiply(value, weight);
    return rows_like(sum, &ops, max_size(sum->channels, value->channels),
                     (struct link[]){{sum, 0}, {weight, 0}, {value, 0}}, 3, NULL, 0);
}

struct rows *rows_mix(struct rows *a, struct rows *b, struct rows *t)
{
    return rows_multiply_add(a, t, rows_subtract(b, a));
}

static void select_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows;
    const float *in[4];
    for (size_t i = 0; i < COUNT(in); i++)
        in[i] = cursor_row(cursor->input[i], y);
    for (size_t at = 0; at < rows->channels * rows->stride; at += rows->stride)
        point_kernels()->select((float *)row + at, in[0] + at, in[1] + at, in[2], in[3],
                                rows->width);
}

struct rows *rows_select_by_score(struct rows *a, struct rows *score_a, struct rows *b,
                                  struct rows *score_b)
{
    static const struct rows_ops ops = {.row = select_row};
    const struct link links[] = {{a, 0}, {b, 0}, {score_a, 0}, {score_b, 0}};
    return a ? rows_like(a, &ops, a->channels, links, COUNT(links), NULL, 0) : NULL;
}

static void constant_row(struct cursor *cursor, size_t y, void *row)
{
    const float value = *(const float *)cursor->rows->state;
    float *out = row;
    (void)y;
    for (size_t i = 0; i < cursor->rows->channels * cursor->rows->stride; i++)
        out[i] = value;
}

struct rows *rows_constant(pyr_job *job, size_t width, size_t height, size_t channels, float value)
{
    static const struct rows_ops ops = {.row = constant_row};
    return rows_new(job, &ops, width, height, channels, NULL, 0, &value, sizeof value);
}

struct rows *rows_constant_like(const struct rows *like, size_t channels, float value)
{
    return like ? rows_constant(like->job, like->width, like->height, channels, value) : NULL;
}

struct rows *rows_ramp(struct rows *in, float from, float to)
{
    return rows_clamp(rows_scale(rows_offset(in, -from), 1 / (to - from)), 1);
}
