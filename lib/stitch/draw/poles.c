/*
 * All of a sphere's top row is one point, but the blend and the fill treat it as any other row, and
 * would leave a star of streaks there. Near the pole, true detail grows in proportion to the
 * distance, so the first two rows give the value c(x) at the pole itself. How far that lies from
 * its mean is the fault. It is subtracted, and less so further from the pole. Likewise below.
 */
#include "stitch/panorama.h"

enum { PARTS = 8 }; /* of the height; the correction reaches over one */

struct pole {
    bool is_south;
    size_t depth; /* in rows */
};

enum { PICTURE, EDGE };

static size_t distance_to_pole(const struct rows *rows, size_t y)
{
    const struct pole *pole = rows->state;
    return pole->is_south ? rows->height - 1 - y : y;
}

static struct span pole_reach(const struct rows *rows, size_t input, struct span span)
{
    const struct pole *pole = rows->state;
    const size_t nearest = distance_to_pole(rows, pole->is_south ? span.end - 1 : span.first);
    return input == PICTURE ? span : (struct span){0, nearest < pole->depth ? 2 : 0};
}

static void pole_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows;
    const struct pole *pole = rows->state;
    const size_t distance = distance_to_pole(rows, y);
    cursor_copy_row(cursor->input[PICTURE], y, row);
    if (distance >= pole->depth)
        return;
    const float near = 1 - (float)distance / (float)pole->depth, share = near * near;
    const float *first = cursor_row(cursor->input[EDGE], pole->is_south);
    const float *second = cursor_row(cursor->input[EDGE], !pole->is_south);
    for (size_t c = 0; c < colour_channels(rows->channels); c++) {
        const float *a = first + c * rows->stride, *b = second + c * rows->stride;
        float *out = (float *)row + c * rows->stride;
        double sum = 0;
        for (size_t x = 0; x < rows->width; x++)
            sum += 1.5F * a[x] - 0.5F * b[x];
        const float mean = (float)(sum / (double)rows->width);
        for (size_t x = 0; x < rows->width; x++)
            out[x] -= share * (1.5F * a[x] - 0.5F * b[x] - mean);
    }
}

struct rows *rows_level_pole(struct rows *sphere, bool is_south, size_t circumference)
{
    static const struct rows_ops ops = {.row = pole_row, .reach = pole_reach};
    if (!sphere || sphere->height < 2)
        return sphere;
    const struct pole pole = {is_south, min_size(circumference / 2 / PARTS, sphere->height)};
    struct rows *edge =
        rows_crop(rows_store(sphere), 0, is_south ? (ptrdiff_t)sphere->height - 2 : 0,
                  sphere->width, 2, PYR_ZERO);
    const struct link links[] = {[PICTURE] = {sphere, 0}, [EDGE] = {rows_store(edge), 2}};
    return rows_like(sphere, &ops, sphere->channels, links, COUNT(links), &pole, sizeof pole);
}
