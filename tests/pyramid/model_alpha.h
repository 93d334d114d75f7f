/* The model's formulas for a grey picture with straight alpha. */
#ifndef TESTS_MODEL_ALPHA_H
#define TESTS_MODEL_ALPHA_H

#include "model.h"

struct cutout {
    struct plane grey, alpha;
};

struct cutout_levels {
    struct cutout level[32];
};

/* a / b, or 0 unless b is positive. */
static inline struct plane ratio(struct plane a, struct plane b)
{
    PLANE(out, a.w, a.h, b.v[i] > 0 ? a.v[i] / b.v[i] : 0);
    return out;
}

static inline struct plane clamped(struct plane p)
{
    PLANE(out, p.w, p.h, fmin(fmax(p.v[i], 0), 1));
    return out;
}

/* A step filters grey x alpha and alpha, and divides. With negative lobes it also clamps. */
static inline struct cutout after_step(struct plane product, struct plane alpha,
                                       const struct pyr_scheme *s)
{
    const struct plane grey = ratio(product, alpha);
    return s->center_weight > 0.5 ? (struct cutout){clamped(grey), clamped(alpha)}
                                  : (struct cutout){grey, alpha};
}

static inline struct cutout cutout_up(struct cutout c, struct plane fine,
                                      const struct pyr_scheme *s)
{
    return after_step(up(times(c.grey, c.alpha), fine, s), up(c.alpha, fine, s), s);
}

static inline struct cutout_levels cutout_gaussian(struct cutout c, const struct pyr_scheme *s,
                                                   size_t count)
{
    struct cutout_levels g = {{c}};
    for (size_t l = 0; l + 1 < count; l++) {
        c = after_step(down(times(c.grey, c.alpha), s, l), down(c.alpha, s, l), s);
        g.level[l + 1] = c;
    }
    return g;
}

/* A band is a plain difference, in alpha as in grey. */
static inline struct cutout_levels cutout_bands(struct cutout_levels g, const struct pyr_scheme *s,
                                                size_t count)
{
    for (size_t l = 0; l + 1 < count; l++) {
        const struct cutout fine = g.level[l], soft = cutout_up(g.level[l + 1], fine.grey, s);
        g.level[l] =
            (struct cutout){plus(fine.grey, -1, soft.grey), plus(fine.alpha, -1, soft.alpha)};
    }
    return g;
}

/* The two greatest alphas at each pixel, and the grey that goes with the first. */
struct ranking {
    struct plane first, second, grey;
};

static inline struct ranking ranked(const struct cutout *layer, size_t n)
{
    const long w = layer->grey.w, h = layer->grey.h;
    const struct ranking r = {blank(w, h), blank(w, h), blank(w, h)};
    for (size_t k = 0; k < n; k++) {
        for (long i = 0; i < w * h; i++) {
            const double alpha = layer[k].alpha.v[i];
            r.second.v[i] = fmax(r.second.v[i], fmin(alpha, r.first.v[i]));
            if (alpha > r.first.v[i])
                r.first.v[i] = alpha, r.grey.v[i] = layer[k].grey.v[i];
        }
    }
    return r;
}

/* The integral, over t from 0 to `top`, of a layer's share of the weights whose alpha exceeds t. */
static inline double claim(const struct cutout *layer, const struct plane *weight, size_t n,
                           size_t own, long i, double top)
{
    double sum = 0;
    while (top > 0) {
        double below = 0, total = 0;
        for (size_t k = 0; k < n; k++) {
            if (layer[k].alpha.v[i] >= top)
                total += weight[k].v[i];
            else
                below = fmax(below, layer[k].alpha.v[i]);
        }
        sum += (top - below) * weight[own].v[i] / total;
        top = below;
    }
    return sum;
}

/* Means of the layers' levels and bands inside the overlap, weighted by their blurred claims. */
struct means {
    struct levels levels, bands;
};

static inline struct means means_of(const struct cutout *layer, const struct plane *weight,
                                    size_t n, struct plane overlap, const struct pyr_scheme *s,
                                    size_t count)
{
    struct levels total = gaussian_levels(blank(overlap.w, overlap.h), s, count);
    struct means m = {total, total};
    for (size_t k = 0; k < n; k++) {
        PLANE(alpha, overlap.w, overlap.h, fmin(layer[k].alpha.v[i], overlap.v[i]));
        PLANE(claims, overlap.w, overlap.h, claim(layer, weight, n, k, i, alpha.v[i]));
        const struct levels w = gaussian_levels(claims, s, count);
        const struct cutout_levels g =
            cutout_gaussian((struct cutout){layer[k].grey, alpha}, s, count);
        const struct cutout_levels bands = cutout_bands(g, s, count);
        for (size_t l = 0; l < count; l++) {
            m.levels.level[l] = plus(m.levels.level[l], 1, times(w.level[l], g.level[l].grey));
            m.bands.level[l] = plus(m.bands.level[l], 1, times(w.level[l], bands.level[l].grey));
            total.level[l] = plus(total.level[l], 1, w.level[l]);
        }
    }
    for (size_t l = 0; l < count; l++) {
        m.levels.level[l] = ratio(m.levels.level[l], total.level[l]);
        m.bands.level[l] = ratio(m.bands.level[l], total.level[l]);
    }
    return m;
}

static inline struct levels blurred_cover(struct plane alpha, const struct pyr_scheme *s,
                                          size_t count)
{
    PLANE(cover, alpha.w, alpha.h, alpha.v[i] > 0);
    return gaussian_levels(cover, s, count);
}

/*
 * Only the overlap, whose alpha is the second greatest, is blended. Toward its edge each level of
 * the collapse gives way to the plain mean. The most opaque layer shows through the rest.
 */
static inline struct cutout cutout_blend(const struct cutout *layer, const struct plane *weight,
                                         size_t n, const struct pyr_scheme *s, size_t count)
{
    const struct ranking r = ranked(layer, n);
    const struct means m = means_of(layer, weight, n, r.second, s, count);
    const struct levels outline = gaussian_levels(r.second, s, count),
                        both = blurred_cover(r.second, s, count),
                        any = blurred_cover(r.first, s, count);
    struct plane p = m.bands.level[count - 1];
    for (size_t l = count - 1; l--;) {
        const struct cutout coarse = {p, outline.level[l + 1]};
        const struct plane sum =
            plus(m.bands.level[l], 1, cutout_up(coarse, outline.level[l], s).grey);
        const struct plane share = ratio(both.level[l], any.level[l]), mean = m.levels.level[l];
        PLANE(inside, sum.w, sum.h, l ? 2 * share.v[i] - 1 : 1);
        p = plus(mean, 1, times(clamped(inside), plus(sum, -1, mean)));
    }
    return (struct cutout){plus(r.grey, 1, times(ratio(r.second, r.first), plus(p, -1, r.grey))),
                           r.first};
}

#endif
