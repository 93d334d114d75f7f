/*
 * Antialiased line segments. A pixel at distance d from a segment of width w is covered by
 * clamp(w / 2 + 1 / 2 - d, 0, 1), and takes that share of its colour. Pixel centres are on
 * integers. Every strip of rows tests every stroke, but visits only the pixels near it.
 */
#include "draw/draw.h"
#include "kernel/maths.h"
#include "ops/ops.h"

struct stroke_list {
    const struct stroke *strokes;
    size_t count;
};

void draw_arrow_strokes(struct stroke shaft, float barb, struct stroke out[ARROW_STROKES])
{
    const float along = 0.9F, aside = 0.436F; /* the cosine and sine of 26 degrees */
    const float dx = shaft.x1 - shaft.x0, dy = shaft.y1 - shaft.y0;
    const float scale = barb / larger(sqrtf(dx * dx + dy * dy), 1e-6F);
    for (int i = 0; i < ARROW_STROKES; i++) {
        const float side = (float)(i - 1) * aside;
        out[i] = shaft;
        if (side != 0) {
            out[i].x0 = shaft.x1 - scale * (along * dx - side * dy);
            out[i].y0 = shaft.y1 - scale * (along * dy + side * dx);
        }
    }
}

/* The whole numbers from low to high that lie in a span. */
static struct span between(float low, float high, struct span span)
{
    const float first = (float)span.first, end = (float)span.end;
    return (struct span){(size_t)clamp(ceilf(low), first, end),
                         (size_t)clamp(floorf(high) + 1, first, end)};
}

static void draw_on_row(const struct rows *rows, float *row, float y, const struct stroke *s)
{
    const float dx = s->x1 - s->x0, dy = s->y1 - s->y0, reach = s->width / 2 + 0.5F;
    const float per_length = 1 / larger(dx * dx + dy * dy, 1e-12F);
    const bool horizontal = fabsf(dy) < 1e-3F;
    const float from = s->x0 + dx * (horizontal ? 0 : clamp((y - reach - s->y0) / dy, 0, 1));
    const float to = s->x0 + dx * (horizontal ? 1 : clamp((y + reach - s->y0) / dy, 0, 1));
    const struct span near =
        between(smaller(from, to) - reach, larger(from, to) + reach, (struct span){0, rows->width});
    for (size_t x = near.first; x < near.end; x++) {
        const float px = (float)x - s->x0, py = y - s->y0;
        const float t = clamp((px * dx + py * dy) * per_length, 0, 1);
        const float ex = px - t * dx, ey = py - t * dy;
        const float cover = clamp(reach - sqrtf(ex * ex + ey * ey), 0, 1);
        for (size_t c = 0; c < 3; c++)
            row[c * rows->stride + x] += cover * (s->colour[c] - row[c * rows->stride + x]);
    }
}

static void draw_strip(struct cursor *cursor, struct span span, void *out)
{
    const struct rows *rows = cursor->rows;
    const struct stroke_list *list = rows->state;
    float *const strip = out;
    const size_t pitch = 3 * rows->stride;
    for (size_t y = span.first; y < span.end; y++)
        cursor_copy_row(cursor->input[0], y, strip + (y - span.first) * pitch);
    for (size_t i = 0; i < list->count; i++) {
        const struct stroke *s = &list->strokes[i];
        const float reach = s->width / 2 + 0.5F;
        const struct span near =
            between(smaller(s->y0, s->y1) - reach, larger(s->y0, s->y1) + reach, span);
        for (size_t y = near.first; y < near.end; y++)
            draw_on_row(rows, strip + (y - span.first) * pitch, (float)y, s);
    }
}

struct rows *draw_strokes(struct rows *picture, const struct stroke *strokes, size_t count)
{
    static const struct rows_ops ops = {.strip = draw_strip};
    const struct stroke_list list = {strokes, count};
    picture = rows_with_channels(rows_flatten(picture, 1), 3);
    return rows_from(picture, &ops, 3, &list, sizeof list);
}
