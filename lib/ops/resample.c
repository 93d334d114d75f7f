/*
 * Each axis is a table of weights. Rows are narrowed first: the vertical pass then holds about
 * 11 / F rows of width n F, so memory and time a pixel do not depend on the factor F.
 */
#include "ops/resample.h"

#include <math.h>
#include <stdlib.h>

#include "kernel/filter.h"
#include "kernel/resample.h"
#include "ops/border.h"
#include "ops/ops.h"

enum { LOBES = 3, L1_FLOATS = 4096, FEWEST_COLUMNS = 128, ROWS_TOGETHER = 16 };
enum { WIDEST_SIGMA = 4 }; /* in sides; by then a blur is the mean */

struct weight_table {
    struct taps taps;
    /* Long filters start on a whole group. That decides the order of a sum, and so its last bit. */
    bool aligned;
    size_t piece; /* across: the outputs that are computed from one transposition */
    enum pyr_border border;
};

size_t scaled_side(size_t n, double factor)
{
    /* The 1e-14 rounds a half up even where the factor, like 0.35, is a little less in binary. */
    return (size_t)fmin(fmax(floor((double)n * factor * (1 + 1e-14) + 0.5), 1), 1e15);
}

struct axis bilinear_axis(size_t n, size_t size)
{
    const double step = (double)n / (double)size;
    return (struct axis){size, step / 2 - 0.5, step, PYR_FILTER_NONE, 0};
}

/*
 * sinc(t) sinc(t / 3) at t = first + k step. With s = sin(pi t / 3), sin(pi t) = 3 s - 4 s^3, and
 * s comes from turning a unit vector; a call of sin for each would cost as much as a small image.
 */
static void lanczos(double first, double step, size_t taps, double *weight)
{
    const double turn_cos = cos(PI / LOBES * step), turn_sin = sin(PI / LOBES * step);
    double c = cos(PI / LOBES * first), s = sin(PI / LOBES * first);
    for (size_t k = 0; k < taps; k++) {
        const double t = first + (double)k * step, next_c = c * turn_cos - s * turn_sin;
        weight[k] = fabs(t) < 1e-4     ? 1
                    : fabs(t) >= LOBES ? 0
                                       : LOBES * (3 - 4 * s * s) * s * s / (PI * PI * t * t);
        s = s * turn_cos + c * turn_sin;
        c = next_c;
    }
}

static double stencil_at(const struct stencil *stencil, ptrdiff_t offset)
{
    return (size_t)labs(offset) <= stencil->radius ? (double)stencil->weight[labs(offset)] : 0;
}

/* Fills in the weights of the samples around a position, and returns where they start. */
static ptrdiff_t weigh_around(double position, const struct axis *axis, const struct stencil *blur,
                              size_t taps, double *weight)
{
    const double stretch = fmax(axis->step, 1), left = floor(position), t = position - left;
    const ptrdiff_t radius = (ptrdiff_t)blur->radius;
    ptrdiff_t first = (ptrdiff_t)left - radius;
    if (axis->filter == PYR_FILTER_LANCZOS) {
        first = (ptrdiff_t)floor(position - LOBES * stretch) + 1;
        lanczos(((double)first - position) / stretch, 1 / stretch, taps, weight);
    } else {
        for (ptrdiff_t k = 0; k < (ptrdiff_t)taps; k++)
            weight[k] =
                (1 - t) * stencil_at(blur, k - radius) + t * stencil_at(blur, k - radius - 1);
    }
    double sum = 0;
    for (size_t k = 0; k < taps; k++)
        sum += weight[k];
    for (size_t k = 0; k < taps; k++)
        weight[k] /= sum;
    return first;
}

/*
 * Weights that fall outside the source are folded onto the samples that the border repeats, so no
 * filter needs margins, or more than n taps. Only a wrap would fold them too far apart.
 */
static void enter_weights(struct weight_table *table, size_t i, size_t n, ptrdiff_t first,
                          const double *weight, size_t taps)
{
    const ptrdiff_t last_start = (ptrdiff_t)n - (ptrdiff_t)table->taps.pitch;
    const bool folds = table->border != PYR_WRAP || last_start <= 0;
    ptrdiff_t start = table->aligned ? first & -(ptrdiff_t)TAP_GROUP : first;
    start = folds && start > last_start ? last_start : start;
    start = folds && start < 0 ? 0 : start;
    float *entry = table->taps.weight + i * table->taps.pitch;
    for (ptrdiff_t k = 0; k < (ptrdiff_t)taps; k++) {
        const ptrdiff_t at = folds ? border_index(first + k, n, table->border) : first + k;
        if (at >= start)
            entry[at - start] += (float)weight[k];
    }
    table->taps.first[i] = (int32_t)start;
}

static struct weight_table make_table(pyr_job *job, size_t n, const struct axis *axis,
                                      enum pyr_border border, size_t group)
{
    const struct stencil blur = gaussian_stencil(job, fmin(axis->sigma, WIDEST_SIGMA * (double)n));
    const size_t taps = axis->filter == PYR_FILTER_LANCZOS
                            ? (size_t)ceil(2 * LOBES * fmax(axis->step, 1))
                            : 2 * blur.radius + 2;
    struct weight_table table = {.aligned = group > 1 && taps > 2 * group, .border = border};
    table.taps.pitch = round_up(min_size(table.aligned ? taps + group - 1 : taps, n), group);
    table.taps.first = job_alloc(job, plane_stride(axis->size), sizeof *table.taps.first);
    table.taps.weight =
        job_alloc(job, plane_stride(axis->size), table.taps.pitch * sizeof *table.taps.weight);
    double *weight = calloc(taps, sizeof *weight);
    if (!weight)
        job_out_of_memory(job);
    for (size_t i = 0; weight && job_ok(job) && i < axis->size; i++) {
        double position = axis->origin + (double)i * axis->step;
        if (border != PYR_WRAP)
            position = fmin(fmax(position, 0), (double)n - 1);
        enter_weights(&table, i, n, weigh_around(position, axis, &blur, taps, weight), weight,
                      taps);
    }
    for (size_t i = axis->size; job_ok(job) && i < plane_stride(axis->size); i++)
        table.taps.first[i] = table.taps.first[i - 1];
    free(weight);
    return table;
}

/* The input pixels that outputs x to end - 1 read. */
static size_t pixels_read(const struct weight_table *table, size_t x, size_t end)
{
    return (size_t)(table->taps.first[end - 1] - table->taps.first[x]) + table->taps.pitch;
}

/* Pixels outside the rows wrap round. With any other border they have no weight. */
static void transpose_piece(struct column *out, const struct rows *in, const void *const *source,
                            ptrdiff_t first, size_t count)
{
    const float *floats[COLUMN_ROWS];
    const uint8_t *bytes[COLUMN_ROWS];
    for (size_t r = 0; r < COLUMN_ROWS; r++)
        floats[r] = source[r], bytes[r] = source[r];
    for (size_t at = (size_t)border_index(first, in->width, PYR_WRAP); count; at = 0) {
        const size_t run = min_size(count, in->width - at), channels = in->channels;
        if (holds_bytes(in))
            resample_kernels()->transpose_bytes(out, bytes, at * channels, run * channels);
        else
            for (size_t c = 0; c < channels; c++)
                resample_kernels()->transpose_floats(out + c, channels, floats, c * in->stride + at,
                                                     run);
        out += run * channels;
        count -= run;
    }
}

static void across_strip(struct cursor *cursor, struct span span, void *strip)
{
    const struct rows *rows = cursor->rows;
    const struct weight_table *table = rows->state;
    struct resampled_rows out = {.stride = rows->stride, .channels = rows->channels};
    for (size_t top = span.first; top < span.end; top += COLUMN_ROWS) {
        const void *source[COLUMN_ROWS];
        for (size_t r = 0; r < COLUMN_ROWS; r++) {
            const size_t y = min_size(top + r, span.end - 1);
            source[r] = cursor_row(cursor->input[0], y);
            out.row[r] = (float *)strip + (y - span.first) * out.channels * out.stride;
        }
        for (size_t x = 0; x < rows->width; x += table->piece) {
            const size_t end = min_size(x + table->piece, rows->width);
            transpose_piece(cursor->scratch, cursor->input[0]->rows, source, table->taps.first[x],
                            pixels_read(table, x, end));
            resample_kernels()->apply(&out, cursor->scratch, &table->taps, x, end);
        }
    }
}

static struct rows *resample_across(struct rows *in, const struct axis *axis,
                                    enum pyr_border border)
{
    static const struct rows_ops ops = {
        .strip = across_strip, .reach = reach_same_rows, .takes_bytes = true};
    struct weight_table table = make_table(in->job, in->width, axis, border, TAP_GROUP);
    if (!job_ok(in->job))
        return NULL;
    /* A piece fits the L1 cache, unless its overlap with the next would then be most of it. */
    const size_t pixels = max_size(L1_FLOATS / COLUMN_ROWS / in->channels, 2 * table.taps.pitch);
    table.piece = round_up((size_t)fmin((double)pixels / axis->step + 1, (double)axis->size), 4);
    size_t most = 0;
    for (size_t x = 0; x < axis->size; x += table.piece)
        most = max_size(most, pixels_read(&table, x, min_size(x + table.piece, axis->size)));
    const struct link link = {in, min_size(COLUMN_ROWS, in->height)};
    return rows_with_scratch(rows_new(in->job, &ops, axis->size, in->height, in->channels, &link, 1,
                                      &table, sizeof table),
                             (most + SPARE_COLUMNS) * in->channels * sizeof(struct column));
}

/*
 * A few rows and columns at a time, so that the input which neighbouring outputs share stays in the
 * L1 cache. The input is stored, so its rows stay where they are.
 */
static void down_strip(struct cursor *cursor, struct span span, void *strip)
{
    const struct rows *rows = cursor->rows;
    const struct weight_table *table = rows->state;
    const size_t taps = table->taps.pitch, floats = rows->channels * rows->stride;
    const size_t columns = plane_stride(max_size(L1_FLOATS / taps, FEWEST_COLUMNS));
    const float **windows = cursor->scratch;
    for (size_t top = span.first; top < span.end; top += ROWS_TOGETHER) {
        const size_t count = min_size(ROWS_TOGETHER, span.end - top);
        for (size_t i = 0; i < count; i++)
            border_rows(cursor->input[0], table->taps.first[top + i], taps, table->border,
                        windows + i * taps);
        float *out = (float *)strip + (top - span.first) * floats;
        for (size_t at = 0; at < floats; at += columns)
            for (size_t i = 0; i < count; i++)
                filter_kernels()->weigh(out + i * floats + at, windows + i * taps, at,
                                        table->taps.weight + (top + i) * taps, taps,
                                        min_size(columns, floats - at));
    }
}

static struct span down_reach(const struct rows *rows, size_t input, struct span span)
{
    const struct weight_table *table = rows->state;
    return border_span(table->taps.first[span.first],
                       table->taps.first[span.end - 1] + (ptrdiff_t)table->taps.pitch - 1,
                       rows->input[input].from->height, table->border);
}

static struct rows *resample_down(struct rows *in, const struct axis *axis, enum pyr_border border)
{
    static const struct rows_ops ops = {.strip = down_strip, .reach = down_reach};
    const struct weight_table table = make_table(in->job, in->height, axis, border, 1);
    rows_store(in);
    return rows_with_scratch(rows_new(in->job, &ops, in->width, axis->size, in->channels,
                                      &(struct link){in, table.taps.pitch}, 1, &table,
                                      sizeof table),
                             ROWS_TOGETHER * table.taps.pitch * sizeof(float *));
}

/* Sampling between each two gives their mean, for which no table is needed. */
static bool is_mean_of_pairs(const struct axis *axis, size_t n)
{
    return axis->filter != PYR_FILTER_LANCZOS && axis->sigma == 0 && axis->step == 2 &&
           axis->origin == 0.5 && axis->size == ceil_div(n, 2);
}

bool axis_changes_nothing(const struct axis *axis, size_t n)
{
    return axis->size == n && axis->step == 1 && axis->origin == 0 && axis->sigma == 0;
}

struct rows *rows_resample(struct rows *in, struct axis x, struct axis y, enum pyr_border border)
{
    if (in && border == PYR_MIRROR && is_mean_of_pairs(&x, in->width) &&
        is_mean_of_pairs(&y, in->height))
        return rows_halve(in);
    /* Widening first would make as many pixels as the wider and the taller together. */
    const bool widens_last = in && x.size > in->width && y.size < in->height;
    if (in && !widens_last && !axis_changes_nothing(&x, in->width))
        in = resample_across(in, &x, border_x(border));
    if (in && !axis_changes_nothing(&y, in->height))
        in = resample_down(in, &y, border_y(border));
    return in && widens_last ? resample_across(in, &x, border_x(border)) : in;
}
