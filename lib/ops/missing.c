#include "ops/missing.h"

#include "format/half.h"
#include "kernel/maths.h"
#include "kernel/sample.h"

enum { WIDEST_STRAY = 8 }; /* pixels; a renderer's or a sensor's faults are narrower than this */

struct mending {
    const char *name;
    float brightest; /* the least that infinity becomes */
    bool nan_is_black;
    atomic_bool warned;
};

static void bound_infinities(float *line, size_t width, float greatest)
{
    float least = 0;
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
        bound_infinities(line, rows->width, mending->brightest);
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

bool is_finite_row(const float *row, const struct rows *rows)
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
    const struct mending mending = {.name = name, .brightest = LARGEST_HALF};
    return rows_from(in, &finite_ops, SAME_CHANNELS, &mending, sizeof mending);
}

struct rows *rows_as_read(struct rows *rows)
{
    return rows && rows->ops == &finite_ops && !rows->kept ? rows->input[0].from : rows;
}

static struct rows *mended_otherwise(struct rows *rows, float brightest, bool nan_is_black)
{
    if (rows_as_read(rows) == rows)
        return rows;
    const struct mending *old = rows->state;
    const struct mending mending = {.name = old->name,
                                    .brightest = smaller(brightest, old->brightest),
                                    .nan_is_black = nan_is_black || old->nan_is_black};
    return rows_from(rows_as_read(rows), &finite_ops, SAME_CHANNELS, &mending, sizeof mending);
}

struct rows *rows_infinity_as_white(struct rows *rows)
{
    return mended_otherwise(rows, 1, false);
}

struct rows *rows_nan_as_black(struct rows *rows)
{
    return mended_otherwise(rows, LARGEST_HALF, true);
}
