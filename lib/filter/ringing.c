/*
 * A sharp filter rings by a few percent of an edge's height. Beside the sun, that is many times the
 * light of the sky, and makes black rings. So a sharp pixel is trusted only while it stays near the
 * soft one, by a share of that one's light: the scale of the scene does not matter. All channels of
 * a pixel fade together, which keeps its hue.
 *
 * A ring of that share would still show in a plain sky. So where something much brighter lies
 * within the filter's reach, a sample also stays within the range of the soft samples round it.
 */
#include "filter/resize.h"

#include "kernel/maths.h"
#include "kernel/point.h"
#include "kernel/resample.h"
#include "ops/border.h"

#define UNSEEN 0.01F /* the share of the light below which a ring does not show */
#define LAMP 2.F     /* from this ratio of light on the range applies; in full from 1 more */

enum { REACH = 3, SIDE = 2 * REACH + 1 }; /* the lobes of Lanczos */

struct zoom {
    size_t x, y;
};

/* Over a square of samples that lie `zoom` apart, in the plane that starts at `plane`. */
INLINE struct range range_around(const float *const *line, size_t plane, size_t x, size_t radius,
                                 size_t zoom, size_t width)
{
    struct range range = {INFINITY, -INFINITY};
    for (size_t i = 0; i <= 2 * radius; i++) {
        const size_t column =
            min_size(max_size(x + i * zoom, radius * zoom) - radius * zoom, width - 1);
        struct range own = {INFINITY, -INFINITY};
        for (size_t j = REACH - radius; j <= REACH + radius; j++) {
            own.least = smaller(line[j][plane + column], own.least);
            own.greatest = larger(line[j][plane + column], own.greatest);
        }
        range =
            (struct range){smaller(own.least, range.least), larger(own.greatest, range.greatest)};
    }
    return range;
}

static float bounded(float value, const float *const *line, size_t plane, size_t x, size_t zoom,
                     size_t width)
{
    const float soft = line[REACH][plane + x];
    if (!(fabsf(value - soft) > UNSEEN * soft && soft > 0))
        return value;
    const struct range near = range_around(line, plane, x, 1, zoom, width);
    const float excess = value - clamp(value, near.least, near.greatest);
    if (excess == 0)
        return value;
    const float ratio = range_around(line, plane, x, REACH, zoom, width).greatest / soft;
    return value - excess * clamp(ratio - LAMP, 0, 1);
}

static void mix_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows;
    const struct zoom *zoom = rows->state;
    const float *line[SIDE];
    for (ptrdiff_t j = -REACH; j <= REACH; j++)
        line[REACH + j] =
            border_row(cursor->input[1], (ptrdiff_t)y + j * (ptrdiff_t)zoom->y, PYR_REPLICATE);
    const float *sharp = cursor_row(cursor->input[0], y), *soft = line[REACH];
    const size_t end = rows->channels * rows->stride;
    float *out = row, *share = memset(cursor->scratch, 0, rows->stride * sizeof *share);
    for (size_t at = 0; at < end; at += rows->stride)
        resample_kernels()->departure(share, sharp + at, soft + at, rows->width);
    for (size_t at = 0; at < end; at += rows->stride)
        resample_kernels()->fade(out + at, sharp + at, soft + at, share, rows->width);
    for (size_t x = 0; x < rows->width; x++)
        for (size_t at = 0; share[x] > UNSEEN && at < end; at += rows->stride)
            out[at + x] = bounded(out[at + x], line, at, x, zoom->x, rows->width);
}

static struct span mix_reach(const struct rows *rows, size_t input, struct span span)
{
    const ptrdiff_t reach = REACH * (ptrdiff_t)((const struct zoom *)rows->state)->y;
    (void)input;
    return border_span((ptrdiff_t)span.first - reach, (ptrdiff_t)span.end - 1 + reach, rows->height,
                       PYR_REPLICATE);
}

struct rows *rows_without_ringing(struct rows *sharp, struct rows *soft, size_t zoom_x,
                                  size_t zoom_y)
{
    static const struct rows_ops ops = {.row = mix_row, .reach = mix_reach};
    const struct zoom zoom = {zoom_x, zoom_y};
    if (!sharp)
        return NULL;
    return rows_with_scratch(rows_like(sharp, &ops, sharp->channels,
                                       (struct link[]){{sharp, 0}, {rows_store(soft), SIDE}}, 2,
                                       &zoom, sizeof zoom),
                             sharp->stride * sizeof(float));
}
