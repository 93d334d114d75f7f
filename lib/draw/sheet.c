/*
 * A contact sheet: all levels on white, in columns, from the finest at the top left. Of the column
 * heights that are tried, the one that gives a small sheet near the shape of a screen is taken.
 */
#include <math.h>
#include <string.h>

#include "draw/draw.h"
#include "ops/border.h"
#include "pyramid/pyramid.h"

enum { SMALLEST_GAP = 2, GAPS_A_SIDE = 96 };

/* Fills columns no taller than `limit`. Returns the size of the sheet, with a margin of one gap. */
static struct size lay_out(const pyr_image *image, size_t gap, size_t limit,
                           struct rectangle *places)
{
    struct size sheet = {0, 0};
    size_t x = gap, y = gap;
    for (size_t l = 0; l < image_levels(image); l++) {
        const struct size size = size_of(image->level[l]);
        if (y > gap && y + size.height > gap + limit)
            x = sheet.width, y = gap;
        places[l] = (struct rectangle){(ptrdiff_t)x, (ptrdiff_t)y, size.width, size.height};
        y += size.height + gap;
        sheet =
            (struct size){max_size(sheet.width, x + size.width + gap), max_size(sheet.height, y)};
    }
    return sheet;
}

/* Area, with a penalty for being far from the shape of a screen. */
static double cost(struct size sheet)
{
    const double width = (double)sheet.width, height = (double)sheet.height;
    return width * height * (1 + 0.3 * fabs(log(width / height / 1.6)));
}

/* Tries each height at which one more of the levels from 0 on, or from 1 on, fits in a column. */
static struct size best_layout(const pyr_image *image, struct rectangle *places)
{
    const struct rows *finest = image->level[0];
    const size_t gap =
        max_size(min_size(finest->width, finest->height) / GAPS_A_SIDE, SMALLEST_GAP);
    size_t best = finest->height;
    double least = INFINITY;
    for (size_t first = 0; first < 2; first++) {
        size_t height = 0;
        for (size_t l = first; l < image_levels(image); l++) {
            height += image->level[l]->height + (l > first ? gap : 0);
            const size_t limit = max_size(height, finest->height);
            const double this_cost = cost(lay_out(image, gap, limit, places));
            if (this_cost < least)
                least = this_cost, best = limit;
        }
    }
    return lay_out(image, gap, best, places);
}

static struct span sheet_reach(const struct rows *rows, size_t input, struct span span)
{
    const struct rectangle place = ((const struct rectangle *)rows->state)[input];
    return span_within(span, place.y, place.height);
}

static void sheet_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows;
    const struct rectangle *places = rows->state;
    float *out = row;
    for (size_t i = 0; i < rows->channels * rows->stride; i++)
        out[i] = 1;
    for (size_t l = 0; l < rows->inputs; l++) {
        const struct rows *level = rows->input[l].from;
        const ptrdiff_t own_y = (ptrdiff_t)y - places[l].y;
        if (own_y < 0 || (size_t)own_y >= level->height)
            continue;
        const float *in = cursor_row(cursor->input[l], (size_t)own_y);
        for (size_t c = 0; c < rows->channels; c++)
            memcpy(out + c * rows->stride + places[l].x, in + c * level->stride,
                   level->width * sizeof *in);
    }
}

const pyr_image *pyr_sheet(const pyr_image *image, double scale)
{
    static const struct rows_ops ops = {.row = sheet_row, .reach = sheet_reach};
    if (image && image->kind != PYR_LAPLACIAN)
        image = image_guess_light(image);
    if (!image_ok(image) || (!(scale >= 0) && !job_misuse(image->job, NULL, "a scale is above 0")))
        return NULL;
    const size_t levels = image_levels(image);
    struct rectangle *places = job_alloc(image->job, levels, sizeof *places);
    struct link *links = job_alloc(image->job, levels, sizeof *links);
    if (!places || !links)
        return NULL;
    const struct size size = best_layout(image, places);
    const pyr_image *visible = job_check_size(image->job, "the sheet", size.width, size.height)
                                   ? visible_image(visible_bands(image), scale)
                                   : NULL;
    if (!visible)
        return NULL;
    for (size_t l = 0; l < levels; l++)
        links[l] = (struct link){visible->level[l], 1};
    return picture_like(visible,
                        rows_new(image->job, &ops, size.width, size.height, image_channels(visible),
                                 links, levels, places, levels * sizeof *places));
}
