/* Each output row is filtered vertically into a line of scratch, and then along that line. */
#include "ops/blur.h"

#include <math.h>

#include "kernel/filter.h"
#include "ops/border.h"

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

struct stencil derivative_stencil(pyr_job *job, double sigma)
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

/* The scratch holds a line with its margins, then pointers to the rows and to the line's shifts. */
static size_t line_floats(const struct rows *rows, const struct convolution *c)
{
    return rows->stride + 2 * plane_stride(c->x.radius);
}

static void convolve_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows;
    const struct convolution *c = rows->state;
    const size_t rx = c->x.radius, ry = c->y.radius;
    float *line = (float *)cursor->scratch + plane_stride(rx);
    const float **window = (void *)((float *)cursor->scratch + line_floats(rows, c));
    const float **shifts = window + 2 * ry + 1;

    border_rows(cursor->input[0], (ptrdiff_t)y - (ptrdiff_t)ry, 2 * ry + 1, border_y(c->border),
                window);
    for (size_t k = 0; k <= 2 * rx; k++)
        shifts[k] = line - rx + k;
    for (size_t at = 0; at < rows->channels * rows->stride; at += rows->stride) {
        kernel_for (&c->y)(line, window + ry, at, c->y.weight, ry, rows->width);
        border_fill(line, rows->width, rx, rx, border_x(c->border));
        kernel_for (&c->x)((float *)out + at, shifts + rx, 0, c->x.weight, rx, rows->width);
    }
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
    static const struct rows_ops ops = {.row = convolve_row, .reach = convolve_reach};
    if (!in)
        return NULL;
    const struct convolution c = {x, y, border};
    const size_t pointers = 2 * (x.radius + y.radius + 1);
    return rows_with_scratch(
        rows_like(in, &ops, in->channels, &(struct link){in, 2 * y.radius + 1}, 1, &c, sizeof c),
        line_floats(in, &c) * sizeof(float) + pointers * sizeof(float *));
}

struct rows *rows_gaussian_blur(struct rows *in, double sigma, enum pyr_border border)
{
    if (!in)
        return NULL;
    const struct stencil gaussian = gaussian_stencil(in->job, sigma);
    return rows_convolve(in, gaussian, gaussian, border);
}
