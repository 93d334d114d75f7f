/*
 * A flow for people to look at. In Middlebury's colour wheel (Baker et al. 2011) the hue is the
 * direction, and the saturation is the speed, as a share of a speed that few pixels exceed.
 */
#include <math.h>

#include "draw/draw.h"
#include "flow/flow.h"
#include "graph/scheduler.h"
#include "kernel/maths.h"
#include "ops/ops.h"
#include "ops/quantiles.h"

enum { HUES = 6, WHEEL_STEPS = 55 };

/* The wheel passes red, yellow, green, cyan, blue and magenta at these steps. */
static const float step_of_hue[HUES + 1] = {0, 15, 21, 25, 36, 49, WHEEL_STEPS};
static const float hue_colour[HUES + 1][3] = {{1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 1, 1},
                                              {0, 0, 1}, {1, 0, 1}, {1, 0, 0}};

static const double fastest_share = 0.995;
static const float least_full_speed = 1; /* pixels; so noise in a still pair stays pale */

static void wheel_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows;
    const float *polar = cursor_row(cursor->input[0], y), *full_speed = rows->state;
    float *out = row;
    for (size_t x = 0; x < rows->width; x++) {
        const float turns = polar[rows->stride + x] / (float)(2 * PI);
        const float step = (turns < 0 ? turns + 1 : turns) * (WHEEL_STEPS - 1);
        const float saturation = smaller(polar[x] / *full_speed, 1);
        size_t h = 0;
        while (h + 1 < HUES && step >= step_of_hue[h + 1])
            h++;
        const float t = (step - step_of_hue[h]) / (step_of_hue[h + 1] - step_of_hue[h]);
        for (size_t c = 0; c < 3; c++) {
            const float pure = hue_colour[h][c] + t * (hue_colour[h + 1][c] - hue_colour[h][c]);
            out[c * rows->stride + x] = 1 - saturation * (1 - pure);
        }
    }
}

const pyr_image *pyr_flow_colours(const pyr_image *flow)
{
    static const struct rows_ops ops = {.row = wheel_row};
    struct rows *field = map_keep(field_of(flow));
    struct rows *x = rows_take_channels(field, 0, 1), *y = rows_take_channels(field, 1, 1);
    struct rows *speed = rows_combine(point_kernels()->hypot, x, y);
    struct histogram histogram;
    if (!histogram_measure(&histogram, rows_scale(speed, 1)))
        return NULL;
    const float full_speed =
        larger(histogram_quantile(&histogram, fastest_share), least_full_speed);
    struct rows *polar = rows_join_channels(speed, rows_combine(point_kernels()->angle, x, y));
    return drawing_of(flow, rows_from(polar, &ops, 3, &full_speed, sizeof full_speed));
}

const pyr_image *pyr_flow_quiver(const pyr_image *a, const pyr_image *flow)
{
    return check_same_job(a, flow) && check_same_size(a, flow)
               ? draw_field(pyr_collapse(a, 0), field_of(flow))
               : NULL;
}
