#include "ops/missing.h"

#include "kernel/maths.h"
#include "kernel/sample.h"

#define LARGEST_HALF 65504.F

enum { WIDEST_STRAY = 8 }; /* pixels; a renderer's or a sensor's faults are narrower than this */

struct mending {
    const char *name;
    bool nan_is_black;
    atomic_bool warned;
};

static void bound_infinities(float *line, size_t width)
{
    float least = 0, greatest = LARGEST_HALF;
    for (size_t x = 0; x < width; x++) {
        least = isinf(line[x]) ? least : smaller(line[x], least);
        greatest = isinf(line[x]) ? greatest : larger(line[x], greatest);
    }
    for (size_t x = 0; x < width; x++)
        if (isinf(line[x]))
            line[x] = line[x] > 0 ? greatest : least;
}

static void hide_nan(float *row, const struct rows *rows)
{
    const size_t end = rows->channels * rows->stride;
    for (size_t x = 0; x < rows->width; x++) {
        bool missing = false;
        for (size_t i = x; i < end; i += rows->stride)
            missing |= isnan(row[i]);
        for (size_t i = x; missing && i < end; i += rows->stride)
            row[i] = 0;
    }
}

/* Gives each run of NaN the mean of its two neighbours, or else 0. Returns the longest run. */
static size_t fill_gaps(float *line, size_t width, bool black)
{
    size_t widest = 0;
    for (size_t x = 0; x < width; x++) {
        size_t end = x;
        while (end < width && isnan(line[end]))
            end++;
        if (end == x)
            continue;
        const float left = x ? line[x - 1] : end < width ? line[end] : 0;
        const float right = end < width ? line[end] : left;
        widest = max_size(widest, end - x);
        while (x < end)
            line[x++] = black ? 0 : left / 2 + right / 2;
    }
    return widest;
}

static void mend(float *row, const struct rows *rows)
{
    struct mending *mending = rows->state;
    size_t gap = 0;
    if (has_alpha(rows->channels))
        hide_nan(row, rows);
    for (size_t c = 0; c < rows->channels; c++) {
        float *line = row + c * rows->stride;
        bound_infinities(line, rows->width);
        gap = max_size(gap, fill_gaps(line, rows->width, mending->nan_is_black));
    }
    if (!mending->nan_is_black && (gap > WIDEST_STRAY || gap == rows->width))
        job_fail(rows->job, mending->name,
                 "has areas of NaN, which would be taken for numbers; to leave them out, make NaN "
                 "the no-data value of a TIFF (gdal_translate -a_nodata nan)");
    else if (gap && !atomic_exchange(&mending->warned, true))
        job_warn(rows->job, mending->name,
                 mending->nan_is_black
                     ? "its NaN is written as 0; a format of floats would keep it"
                     : "leaving out its stray NaN, whose places are filled from their neighbours");
}

static bool is_finite_row(const float *row, const struct rows *rows)
{
    bool finite = true;
    for (size_t c = 0; c < rows->channels; c++)
        finite &= sample_kernels()->all_finite(row + c * rows->stride, rows->width);
    return finite;
}

static void finite_row(struct cursor *cursor, size_t y, void *out)
{
    cursor_copy_row(cursor->input[0], y, out);
    if (!is_finite_row(out, cursor->rows))
        mend(out, cursor->rows);
}

static const struct rows_ops finite_ops = {.row = finite_row};

struct rows *rows_finite(struct rows *in, const char *name)
{
    const struct mending mending = {.name = name};
    return rows_from(in, &finite_ops, SAME_CHANNELS, &mending, sizeof mending);
}

struct rows *rows_as_read(struct rows *rows)
{
    return rows && rows->ops == &finite_ops && !rows->kept ? rows->input[0].from : rows;
}

struct rows *rows_nan_as_black(struct rows *rows)
{
    if (rows_as_read(rows) == rows)
        return rows;
    const struct mending *strict = rows->state;
    const struct mending mending = {.name = strict->name, .nan_is_black = true};
    return rows_from(rows_as_read(rows), &finite_ops, SAME_CHANNELS, &mending, sizeof mending);
}

/* Whether a pixel, of planes up to `end`, would be stored as the value for no data. */
static bool is_no_data(const struct no_data *no_data, const float *pixel, size_t stride, size_t end)
{
    bool any = false, all = true;
    for (size_t i = 0; i < end; i += stride) {
        any |= isnan(pixel[i]) || pixel[i] == no_data->value;
        all &= fabsf(clamp(pixel[i], 0, 1) - no_data->value) <= no_data->step / 2;
    }
    return no_data->step > 0 ? all : any;
}

static void hide_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows;
    const struct no_data no_data = *(const struct no_data *)rows->state;
    const size_t stride = rows->stride, alpha = (rows->channels - 1) * stride;
    float *out = row;
    cursor_copy_row(cursor->input[0], y, out);
    if (isnan(no_data.value) && is_finite_row(out, cursor->input[0]->rows)) {
        for (float *block = out + alpha; block < out + alpha + stride; block += PLANE_BLOCK)
            for (size_t x = 0; x < PLANE_BLOCK; x++)
                block[x] = 1;
        return;
    }
    for (size_t x = 0; x < rows->width; x++) {
        const bool missing = is_no_data(&no_data, out + x, stride, alpha);
        for (size_t i = x; missing && i < alpha; i += stride)
            out[i] = 0;
        out[alpha + x] = missing ? 0 : 1;
    }
}

static const struct rows_ops hide_ops = {.row = hide_row};

struct rows *rows_hide_no_data(struct rows *in, struct no_data no_data)
{
    return in ? rows_from(in, &hide_ops, in->channels + 1, &no_data, sizeof no_data) : NULL;
}

static void mark_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows;
    const struct no_data no_data = *(const struct no_data *)rows->state;
    const size_t stride = rows->stride, alpha = rows->channels * stride;
    const float *in = cursor_row(cursor->input[0], y);
    const float beside = no_data.value + (no_data.value < 0.5F ? no_data.step : -no_data.step);
    float *out = row;
    for (size_t x = 0; x < rows->width; x++) {
        const bool present = in[alpha + x] >= 0.5F;
        const bool clashes = no_data.step > 0 && is_no_data(&no_data, in + x, stride, alpha);
        for (size_t i = x; i < alpha; i += stride)
            out[i] = !present ? no_data.value : clashes ? beside : in[i];
    }
}

struct rows *rows_mark_no_data(struct rows *in, struct no_data no_data)
{
    static const struct rows_ops ops = {.row = mark_row};
    if (in && in->ops == &hide_ops && !in->kept &&
        bits_of(((const struct no_data *)in->state)->value) == bits_of(no_data.value))
        return in->input[0].from;
    return in ? rows_from(in, &ops, in->channels - 1, &no_data, sizeof no_data) : NULL;
}
