/*
 * A conversion undoes one space's curves, multiplies by a matrix, and applies the other's curves.
 * A profile of look-up tables has neither: lcms2 takes it to or from linear sRGB instead.
 */
#include "kernel/maths.h"
#include "ops/ops.h"

/* A step that works in place on a row's planes. */
struct colour_step {
    void (*apply)(const struct colour_step *step, const struct rows *rows, float *planes);
    const struct colour_curves *curves;
    void (*map)(const struct colour_curve *curve, float *samples, size_t count);
    float matrix[9];
    struct profile_transform *transform;
    const char *name;
};

static void step_row(struct cursor *cursor, size_t y, void *out)
{
    const struct colour_step *step = cursor->rows->state;
    cursor_copy_row(cursor->input[0], y, out);
    step->apply(step, cursor->rows, out);
}

static struct rows *rows_step(struct rows *in, const struct colour_step *step)
{
    static const struct rows_ops ops = {.row = step_row};
    return rows_from(in, &ops, SAME_CHANNELS, step, sizeof *step);
}

static void apply_curves(const struct colour_step *step, const struct rows *rows, float *planes)
{
    const size_t colours = colour_channels(rows->channels);
    for (size_t c = 0; c < colours; c++)
        step->map(step->curves->channel[colours == 3 ? c : 1], planes + c * rows->stride,
                  rows->width);
}

struct rows *rows_undo_curves(struct rows *in, const struct colour_curves *curves)
{
    const struct colour_step step = {apply_curves, curves, .map = colour_curve_undo};
    return curves ? rows_step(in, &step) : rows_map_colour(point_kernels()->to_linear, in, 0);
}

struct rows *rows_redo_curves(struct rows *in, const struct colour_curves *curves)
{
    const struct colour_step step = {apply_curves, curves, .map = colour_curve_redo};
    return curves ? rows_step(in, &step) : rows_map_colour(point_kernels()->to_srgb, in, 0);
}

static void multiply_block(const float *restrict m, float *restrict red, float *restrict green,
                           float *restrict blue)
{
    for (size_t x = 0; x < PLANE_BLOCK; x++) {
        const float r = red[x], g = green[x], b = blue[x];
        red[x] = m[0] * r + m[1] * g + m[2] * b;
        green[x] = m[3] * r + m[4] * g + m[5] * b;
        blue[x] = m[6] * r + m[7] * g + m[8] * b;
    }
}

static void apply_matrix(const struct colour_step *step, const struct rows *rows, float *planes)
{
    for (float *at = planes; at < planes + rows->stride; at += PLANE_BLOCK)
        multiply_block(step->matrix, at, at + rows->stride, at + 2 * rows->stride);
}

static struct rows *change_primaries(struct rows *light, const struct colour_model *from,
                                     const struct colour_model *to)
{
    struct matrix change;
    if (!light || colour_primaries_match(from, to) || !matrix_invert(&to->to_xyz, &change))
        return light;
    change = matrix_multiply(&change, &from->to_xyz);
    if (colour_channels(light->channels) == 1) /* only the level of white can differ */
        return rows_map_colour(point_kernels()->scale, light,
                               (float)(change.m[3] + change.m[4] + change.m[5]));
    struct colour_step step = {.apply = apply_matrix};
    for (size_t i = 0; i < COUNT(step.matrix); i++)
        step.matrix[i] = (float)change.m[i];
    return rows_step(light, &step);
}

static void apply_transform(const struct colour_step *step, const struct rows *rows, float *planes)
{
    enum { RUN = 256 };
    float pixels[RUN][3];
    for (size_t first = 0; first < rows->width; first += RUN, planes += RUN) {
        const size_t count = min_size(RUN, rows->width - first);
        for (size_t x = 0; x < count; x++)
            for (size_t c = 0; c < 3; c++)
                pixels[x][c] = planes[c * rows->stride + x];
        profile_apply(step->transform, pixels, pixels, count);
        for (size_t x = 0; x < count; x++)
            for (size_t c = 0; c < 3; c++)
                planes[c * rows->stride + x] = pixels[x][c];
    }
}

static bool keeps_grey(const struct colour_model *model)
{
    const struct colour_curves *curves = model->curves;
    if (!curves || model->tables.size)
        return !model->tables.size;
    const struct colour_curve *green = curves->channel[1];
    return colour_curves_equal(curves, &(struct colour_curves){.channel = {green, green, green}});
}

/* Highlights are what passes white in luminance; a colour may pass it in one channel. */
static void warn_of_highlights(const struct colour_step *step, const struct rows *rows,
                               float *planes)
{
    const size_t next = colour_channels(rows->channels) == 3 ? rows->stride : 0;
    bool passes = false;
    for (size_t x = 0; x < rows->width; x++)
        passes |= luma_of(planes[x], planes[next + x], planes[2 * next + x]) > 1 + 1.F / UINT8_MAX;
    if (passes)
        job_warn(rows->job, step->name,
                 "its HDR highlights, above reference white, are clipped; to keep them, write "
                 "OpenEXR, which pyr-tone can fit to a display");
}

struct rows *rows_convert_colours(struct rows *in, const struct colour_model *from,
                                  const struct colour_model *to, bool clip, const char *name)
{
    struct colour_step first = {.apply = apply_transform}, last = first;
    if (!in)
        return NULL;
    if (to->one_way)
        job_fail(in->job, name,
                 "its colours cannot be converted to the other picture's, whose profile is for "
                 "input only"
                 "; convert that one to sRGB first");
    if (from->tables.size)
        first.transform = profile_transform(in->job, name, from->tables, TABLES_TO_LIGHT);
    if (to->tables.size)
        last.transform = profile_transform(in->job, name, to->tables, LIGHT_TO_TABLES);
    if (from->tables.size || !keeps_grey(to))
        in = rows_with_channels(in, 3 + has_alpha(in->channels));
    struct rows *light = first.transform ? rows_step(in, &first)
                         : from->linear  ? in
                                         : rows_undo_curves(in, from->curves);
    light = change_primaries(light, from, to);
    if (clip && from->hdr && !to->hdr)
        light = rows_step(light, &(struct colour_step){warn_of_highlights, .name = name});
    struct rows *out = last.transform ? rows_step(light, &last)
                       : to->linear   ? light
                                      : rows_redo_curves(light, to->curves);
    return clip ? rows_map_colour(point_kernels()->saturate, out, 1) : out;
}
