/* The formulas of the manual on one plane of doubles, written for plainness alone. */
#ifndef TESTS_MODEL_H
#define TESTS_MODEL_H

#include <math.h>

#include "../support/check.h"
#include "pyr.h"

#define PI 3.14159265358979323846

struct plane {
    long w, h;
    double *v;
};

/* Planes are freed together, by forget_planes. */
static double *planes_made[1 << 16];
static size_t plane_count;

static inline struct plane blank(long w, long h)
{
    if (plane_count == sizeof planes_made / sizeof *planes_made)
        abort();
    return (struct plane){w, h,
                          planes_made[plane_count++] = allocate((size_t)(w * h), sizeof(double))};
}

static inline void forget_planes(void)
{
    while (plane_count)
        free(planes_made[--plane_count]);
}

/* Declares `name` as a plane whose sample at x, y (index i) is the formula. */
#define PLANE(name, width, height, formula)         \
    const struct plane name = blank(width, height); \
    for (long y = 0, i = 0; y < (name).h; y++)      \
        for (long x = 0; x < (name).w; x++, i++)    \
    (name).v[i] = (formula)

static inline struct plane transposed(struct plane p)
{
    PLANE(out, p.h, p.w, p.v[x * p.w + y]);
    return out;
}

/* a + k b */
static inline struct plane plus(struct plane a, double k, struct plane b)
{
    PLANE(out, a.w, a.h, a.v[i] + k * b.v[i]);
    return out;
}

static inline struct plane times(struct plane a, struct plane b)
{
    PLANE(out, a.w, a.h, a.v[i] * b.v[i]);
    return out;
}

static inline double at(struct plane p, long x, long y, enum pyr_border border)
{
    while (x < 0 || x >= p.w) {
        if (border == PYR_ZERO)
            return 0;
        if (border == PYR_WRAP)
            x += x < 0 ? p.w : -p.w;
        else if (border == PYR_REPLICATE || p.w == 1)
            x = x < 0 ? 0 : p.w - 1;
        else
            x = x < 0 ? -x : 2 * (p.w - 1) - x;
    }
    return p.v[y * p.w + x];
}

/* Operations work along x. To do both axes, apply one, transpose, and repeat. */
static inline enum pyr_border on_axis(enum pyr_border border, int axis)
{
    return border != PYR_WRAP_X ? border : axis ? PYR_MIRROR : PYR_WRAP;
}

/* `k` has 2 radius + 1 weights. */
static inline struct plane correlate(struct plane p, const double *k, long radius,
                                     enum pyr_border border)
{
    const struct plane out = blank(p.w, p.h);
    for (long i = 0; i < p.w * p.h; i++)
        for (long u = -radius; u <= radius; u++)
            out.v[i] += k[u + radius] * at(p, i % p.w + u, i / p.w, border);
    return out;
}

/* Order 0 is the Gaussian, and order 1 its derivative. */
static inline struct plane gaussian(struct plane p, double sigma, int order, enum pyr_border border)
{
    const long radius = (long)ceil(3.5 * sigma);
    PLANE(k, 2 * radius + 1, 1,
          pow((double)(x - radius), order) * exp(-pow((double)(x - radius) / sigma, 2) / 2));
    double sum = 0;
    for (long u = -radius; u <= radius; u++)
        sum += k.v[u + radius] * pow((double)u, order);
    return correlate(p, plus(blank(k.w, 1), 1 / sum, k).v, radius, border);
}

static inline struct plane burt(struct plane p, double a, double gain, enum pyr_border border)
{
    const double far = gain * (0.25 - a / 2), k[] = {far, gain / 4, gain * a, gain / 4, far};
    return correlate(p, k, 2, border);
}

static inline struct plane even_samples(struct plane p)
{
    PLANE(out, (p.w + 1) / 2, p.h, p.v[y * p.w + 2 * x]);
    return out;
}

static inline struct plane expanded(struct plane p, long w, double a, enum pyr_border border)
{
    if (w == 1)
        return p;
    if (border == PYR_MIRROR) {
        PLANE(stuffed, w, p.h, x % 2 ? 0 : p.v[y * p.w + x / 2]);
        return burt(stuffed, a, 2, border);
    }
    PLANE(stuffed, w + 4, p.h, x % 2 ? 0 : at(p, x / 2 - 1, y, border));
    const struct plane wide = burt(stuffed, a, 2, PYR_ZERO);
    PLANE(out, w, p.h, wide.v[y * wide.w + x + 2]);
    return out;
}

static inline double source_position(long x, long n, long w, enum pyr_border border)
{
    const double s = ((double)x + 0.5) * (double)n / (double)w - 0.5;
    return border == PYR_WRAP ? s : fmin(fmax(s, 0), (double)n - 1);
}

static inline double between(struct plane p, double s, long y, enum pyr_border border)
{
    const double t = s - floor(s);
    return (1 - t) * at(p, (long)floor(s), y, border) + t * at(p, (long)floor(s) + 1, y, border);
}

static inline struct plane bilinear(struct plane p, long w, enum pyr_border border)
{
    PLANE(out, w, p.h, between(p, source_position(x, p.w, w, border), y, border));
    return out;
}

static inline long scaled(long n, double factor)
{
    return (long)fmax(floor((double)n * factor + 0.5), 1);
}

static inline struct plane shrunk(struct plane p, double factor, enum pyr_border border)
{
    const double sigma = fmin(1.6 / factor, 4 * (double)p.w);
    return bilinear(gaussian(p, sigma, 0, border), scaled(p.w, factor), border);
}

static inline struct plane down(struct plane p, const struct pyr_scheme *s, size_t level)
{
    for (int axis = 0; axis < 2; axis++, p = transposed(p)) {
        const enum pyr_border border = on_axis(s->border, axis);
        if (s->method == PYR_BURT)
            p = even_samples(burt(p, s->center_weight, 1, border));
        else if (s->method == PYR_RESAMPLE)
            p = shrunk(p, s->factor, border);
        else if (s->method == PYR_STACK)
            p = gaussian(p, s->sigma, 0, border);
        else if (level && level % 3 == 0)
            p = even_samples(p);
        else
            p = burt(level % 3 == 2 ? burt(p, 0.375, 1, border) : p, 0.375, 1, border);
    }
    return p;
}

static inline struct plane up(struct plane p, struct plane fine, const struct pyr_scheme *s)
{
    for (int axis = 0; axis < 2; axis++, p = transposed(p)) {
        const enum pyr_border border = on_axis(s->border, axis);
        const long w = axis ? fine.h : fine.w;
        if (w != p.w)
            p = s->method == PYR_RESAMPLE
                    ? bilinear(p, w, border)
                    : expanded(p, w, s->method == PYR_BURT ? s->center_weight : 0.375, border);
    }
    return p;
}

static inline double lanczos_at(struct plane p, long x, long y, long w, enum pyr_border border)
{
    const double s = source_position(x, p.w, w, border), stretch = fmax((double)p.w / (double)w, 1);
    double sum = 0, total = 0;
    for (long u = (long)ceil(s - 3 * stretch); (double)u <= s + 3 * stretch; u++) {
        const double t = PI * ((double)u - s) / stretch;
        const double weight = t == 0 ? 1 : sin(t) / t * sin(t / 3) / (t / 3);
        sum += weight * at(p, u, y, border);
        total += weight;
    }
    return sum / total;
}

static inline struct plane resized(struct plane p, const struct pyr_resize *o)
{
    for (int axis = 0; axis < 2; axis++, p = transposed(p)) {
        const enum pyr_border border = on_axis(o->border, axis);
        const long w = scaled(p.w, o->factor);
        if (o->filter == PYR_FILTER_LANCZOS) {
            PLANE(out, w, p.h, lanczos_at(p, x, y, w, border));
            p = out;
        } else {
            p = o->filter == PYR_FILTER_GAUSS && o->factor < 1 ? shrunk(p, o->factor, border)
                                                               : bilinear(p, w, border);
        }
    }
    return p;
}

struct levels {
    size_t count;
    struct plane level[32];
};

static inline struct levels gaussian_levels(struct plane p, const struct pyr_scheme *s,
                                            size_t count)
{
    struct levels g = {count, {p}};
    for (size_t l = 1; l < count; l++)
        g.level[l] = down(g.level[l - 1], s, l - 1);
    return g;
}

static inline struct levels laplacian_levels(struct plane p, const struct pyr_scheme *s,
                                             size_t count)
{
    struct levels g = gaussian_levels(p, s, count);
    for (size_t l = 0; l + 1 < count; l++)
        g.level[l] = plus(g.level[l], -1, up(g.level[l + 1], g.level[l], s));
    return g;
}

static inline struct plane collapsed(struct levels bands, const struct pyr_scheme *s)
{
    struct plane p = bands.level[bands.count - 1];
    for (size_t l = bands.count - 1; l--;)
        p = plus(bands.level[l], 1, up(p, bands.level[l], s));
    return p;
}

#endif
