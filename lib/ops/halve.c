/* The mean of each 2x2. The last row or column of an odd side counts twice. */
#include "kernel/filter.h"
#include "kernel/sample.h"
#include "ops/resample.h"

static void mean_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows, *in = rows->input[0].from;
    const float *a = cursor_row(cursor->input[0], 2 * y);
    const float *b = cursor_row(cursor->input[0], min_size(2 * y + 1, in->height - 1));
    float *out = row;
    for (size_t c = 0; c < rows->channels;
         c++, a += in->stride, b += in->stride, out += rows->stride) {
        filter_kernels()->mean_of_four(out, a, b, rows->width);
        if (in->width % 2)
            out[rows->width - 1] = 0.5F * a[in->width - 1] + 0.5F * b[in->width - 1];
    }
}

static struct span mean_reach(const struct rows *rows, size_t input, struct span span)
{
    return (struct span){2 * span.first, min_size(2 * span.end, rows->input[input].from->height)};
}

static void mean_of_bytes(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *in = cursor->rows->input[0].from;
    const uint8_t *a = cursor_row(cursor->input[0], 2 * y);
    const uint8_t *b = cursor_row(cursor->input[0], min_size(2 * y + 1, in->height - 1));
    sample_kernels()->halve(out, a, b, in->channels, in->width);
}

static struct rows *halved(struct rows *in, const struct rows_ops *ops)
{
    return in ? rows_new(in->job, ops, ceil_div(in->width, 2), ceil_div(in->height, 2),
                         in->channels, &(struct link){in, 2}, 1, NULL, 0)
              : NULL;
}

struct rows *rows_halve(struct rows *in)
{
    static const struct rows_ops ops = {.row = mean_row, .reach = mean_reach};
    return halved(in, &ops);
}

struct rows *rows_halve_bytes(struct rows *in)
{
    static const struct rows_ops ops = {.row = mean_of_bytes, .reach = mean_reach};
    struct rows *rows = halved(in, &ops);
    return rows ? rows_of_bytes(rows, rows->width * rows->channels) : NULL;
}
