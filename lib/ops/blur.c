/*
 * Each output row is filtered vertically into a line of scratch, and then along that line.
 * Neighbouring rows share most of their input. So a strip filters a few of them together, a piece
 * at a time, and fetches that input into the L1 cache only once.
 */
#include <math.h>

#include "kernel/filter.h"
#include "ops/border.h"
#include "ops/ops.h"

enum { ROWS_TOGETHER = 4, PIECE_COLUMNS = 384 };

static size_t gaussian_radius(double sigma)
{
    return (size_t)ceil(3.5 * sigma);
}

/* The Gaussian at u over that at `unit`, which keeps a tiny sigma from underflowing to 0 / 0. */
static double gaussian_ratio(size_t u, size_t unit, double sigma)
{
    return u == unit ? 1 : exp(((double)(unit * unit) - (double)(u * u)) / (2 * sigma * sigma));
}

struct stencil gaussian_stencil(pyr_job *job, double sigma)
{
    const size_t radius = gaussian_radius(sigma);
    float *weight = job_alloc(job, radius + 1, sizeof *weight);
    double sum = 1;
    for (size_t u = 1; u <= radius; u++)
        sum += 2 * gaussian_ratio(u, 0, sigma);
    for (size_t u = 0; weight && u <= radius; u++)
        weight[u] = (float)(gaussian_ratio(u, 0, sigma) / sum);
    return (struct stencil){radius, weight, false};
}

/* u exp(-u^2 / 2 sigma^2) over the same samples, scaled so that a ramp gives its slope. */
static struct stencil derivative_stencil(pyr_job *job, double sigma)
{
    const size_t radius = gaussian_radius(sigma);
    float *weight = job_alloc(job, radius + 1, sizeof *weight);
    double slope = 0;
    for (size_t u = 1; u <= radius; u++)
        slope += 2 * (double)(u * u) * gaussian_ratio(u, 1, sigma);
    for (size_t u = 1; weight && u <= radius; u++)
        weight[u] = (float)((double)u * gaussian_ratio(u, 1, sigma) / slope);
    return (struct stencil){radius, weight, true};
}

struct convolution {
    struct stencil x, y;
    enum pyr_border border;
};

static paired_kernel *kernel_for(const struct stencil *stencil)
{
    return stencil->odd ? filter_kernels()->odd : filter_kernels()->even;
}

/* The scratch holds lines with their margins, then pointers to the rows and to a line's shifts. */
static size_t line_floats(const struct rows *rows, const struct convolution *c)
{
    return rows->stride + 2 * plane_stride(c->x.radius);
}

static void convolve_rows(struct cursor *cursor, size_t y, size_t count, float *out)
{
    const struct rows *rows = cursor->rows;
    const struct convolution *c = rows->state;
    const size_t rx = c->x.radius, ry = c->y.radius, pitch = line_floats(rows, c);
    const size_t piece = count > 1 ? PIECE_COLUMNS : rows->stride;
    paired_kernel *down = kernel_for(&c->y), *across = kernel_for(&c->x);
    float *lines = (float *)cursor->scratch + plane_stride(rx);
    const float **window = (void *)((float *)cursor->scratch + ROWS_TOGETHER * pitch);
    const float **shifts = window + 2 * ry + count;

    border_rows(cursor->input[0], (ptrdiff_t)y - (ptrdiff_t)ry, 2 * ry + count, border_y(c->border),
                window);
    for (size_t k = 0; k <= 2 * rx; k++)
        shifts[k] = lines - rx + k;
    for (size_t at = 0; at < rows->channels * rows->stride; at += rows->stride) {
        for (size_t x = 0; x < rows->width; x += piece)
            for (size_t i = 0; i < count; i++)
                down(lines + i * pitch + x, window + ry + i, at + x, c->y.weight, ry,
                     min_size(piece, rows->width - x));
        for (size_t i = 0; i < count; i++) {
            border_fill(lines + i * pitch, rows->width, rx, rx, border_x(c->border));
            across(out + i * rows->channels * rows->stride + at, shifts + rx, i * pitch,
                   c->x.weight, rx, rows->width);
        }
    }
}

static void convolve_row(struct cursor *cursor, size_t y, void *out)
{
    convolve_rows(cursor, y, 1, out);
}

/* Only a stored input has more rows at hand than one window. */
static void convolve_strip(struct cursor *cursor, struct span span, void *out)
{
    const struct rows *rows = cursor->rows;
    const size_t together = cursor->input[0]->rows->stored ? ROWS_TOGETHER : 1;
    for (size_t y = span.first; y < span.end; y += together)
        convolve_rows(cursor, y, min_size(together, span.end - y),
                      (float *)out + (y - span.first) * rows->channels * rows->stride);
}

static struct span convolve_reach(const struct rows *rows, size_t input, struct span span)
{
    const struct convolution *c = rows->state;
    (void)input;
    return border_span((ptrdiff_t)span.first - (ptrdiff_t)c->y.radius,
                       (ptrdiff_t)(span.end - 1 + c->y.radius), rows->height, border_y(c->border));
}

struct rows *rows_convolve(struct rows *in, struct stencil x, struct stencil y,
                           enum pyr_border border)
{
    static const struct rows_ops ops = {
        .row = convolve_row, .strip = convolve_strip, .reach = convolve_reach};
    if (!in)
        return NULL;
    const struct convolution c = {x, y, border};
    const size_t pointers = 2 * (x.radius + y.radius) + ROWS_TOGETHER + 1;
    return rows_with_scratch(
        rows_like(in, &ops, in->channels, &(struct link){in, 2 * y.radius + 1}, 1, &c, sizeof c),
        ROWS_TOGETHER * line_floats(in, &c) * sizeof(float) + pointers * sizeof(float *));
}

struct rows *rows_gaussian_blur(struct rows *in, double sigma, enum pyr_border border)
{
    if (!in)
        return NULL;
    const struct stencil gaussian = gaussian_stencil(in->job, sigma);
    return rows_convolve(in, gaussian, gaussian, border);
}

/*
 * The partial derivatives of a picture blurred by a Gaussian. Each is a separable convolution: the
 * Gaussian's derivative along its axis, and the Gaussian across it. They are in full scale a pixel,
 * with x to the right and y down. Edge pixels are replicated, so a border is not taken for an edge.
 */

struct slopes slopes_of(struct rows *level, double sigma, bool per_channel)
{
    if (level && !(sigma >= 0 && sigma <= PYR_MAX_SIGMA))
        job_misuse(level->job, NULL, "sigma must be above 0, and at most %d", PYR_MAX_SIGMA);
    if (!level || !job_ok(level->job))
        return (struct slopes){NULL, NULL};
    sigma = sigma > 0 ? sigma : 1;
    const struct stencil across = gaussian_stencil(level->job, sigma);
    const struct stencil along = derivative_stencil(level->job, sigma);
    struct rows *grey =
        rows_store((per_channel ? rows_colour : rows_luma)(rows_premultiply(level)));
    return (struct slopes){rows_convolve(grey, along, across, PYR_REPLICATE),
                           rows_convolve(grey, across, along, PYR_REPLICATE)};
}

struct rows *rows_gradient(struct rows *level, double sigma)
{
    const struct slopes slopes = slopes_of(level, sigma, false);
    return rows_join_channels(slopes.x, slopes.y);
}
