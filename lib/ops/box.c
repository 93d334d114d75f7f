/* Running sums, so that a wide box costs little more than a narrow one. */
#include <math.h>

#include "ops/border.h"
#include "ops/ops.h"

/* The box has the samples within `radius` in full, and a part of the next on each side. */
struct box_filter {
    ptrdiff_t radius;
    double part, width;
    enum pyr_border border;
};

static void mean_along(const struct box_filter *box, const float *line, float *out, size_t n)
{
    const ptrdiff_t r = box->radius;
    double sum = 0;
    for (ptrdiff_t x = -r; x <= r; x++)
        sum += (double)line[x];
    for (size_t x = 0; x < n; x++, line++) {
        out[x] = (float)((sum + box->part * (double)(line[-r - 1] + line[r + 1])) / box->width);
        sum += (double)line[r + 1] - (double)line[-r];
    }
}

static void add_row(double *sum, double sign, const float *row, size_t n)
{
    for (size_t x = 0; x < n; x++)
        sum[x] += sign * (double)row[x];
}

static void box_strip(struct cursor *cursor, struct span span, void *strip)
{
    const struct rows *rows = cursor->rows;
    const struct box_filter *box = rows->state;
    const ptrdiff_t r = box->radius, first = (ptrdiff_t)span.first;
    const size_t n = rows->width, margin = (size_t)r + 1;
    const enum pyr_border down = border_y(box->border);
    struct cursor *in = cursor->input[0];
    double *sum = cursor->scratch;
    float *line = (float *)(sum + n) + margin, *out = strip;

    for (size_t x = 0; x < n; x++)
        sum[x] = 0;
    for (ptrdiff_t y = first - r; y <= first + r; y++)
        add_row(sum, 1, border_row(in, y, down), n);
    for (ptrdiff_t y = first; y < (ptrdiff_t)span.end; y++, out += rows->stride) {
        const float *above = border_row(in, y - r - 1, down),
                    *below = border_row(in, y + r + 1, down);
        for (size_t x = 0; x < n; x++)
            line[x] = (float)((sum[x] + box->part * (double)(above[x] + below[x])) / box->width);
        border_fill(line, n, margin, margin, border_x(box->border));
        mean_along(box, line, out, n);
        add_row(sum, 1, below, n);
        add_row(sum, -1, border_row(in, y - r, down), n);
    }
}

static struct span box_reach(const struct rows *rows, size_t input, struct span span)
{
    const struct box_filter *box = rows->state;
    (void)input;
    return border_span((ptrdiff_t)span.first - box->radius - 1, (ptrdiff_t)span.end + box->radius,
                       rows->height, border_y(box->border));
}

struct rows *rows_box_blur(struct rows *in, double width, enum pyr_border border)
{
    static const struct rows_ops ops = {.strip = box_strip, .reach = box_reach};
    if (!in || width <= 1)
        return in;
    const double half = (width - 1) / 2;
    const struct box_filter box = {(ptrdiff_t)half, half - floor(half), width, border};
    struct rows *rows =
        rows_like(in, &ops, 1, &(struct link){rows_store(in), 2}, 1, &box, sizeof box);
    if (rows) /* each strip sums a whole box first */
        rows->strip_rows = max_size((size_t)box.radius / 4, 32);
    return rows_with_scratch(rows, in->width * sizeof(double) +
                                       (in->width + 2 * (size_t)box.radius + 2) * sizeof(float));
}
