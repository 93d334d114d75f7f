/*
 * The local Laplacian filter (Paris, Hasinoff and Kautz 2011), computed from sampled grey levels
 * (Aubry et al. 2014). At a pixel of level l whose Gaussian value is g, the result's band is that
 * of the picture remapped about g: a value that is d above g becomes
 *
 *     g + B d + (1 + D - B) d exp(-d^2 / (2 S^2)).
 *
 * So differences well below S are multiplied by 1 + D, and edges by B. Each band is interpolated
 * between the pyramids of the two nearest grey levels, which are built as the planes of one
 * pyramid. Its level 0 is inline, and never stored. Pyramids are linear, so we remap to the change
 * alone, and add its collapse to the picture: the residual, and a flat picture, stay as they are.
 *
 * Linear interpolation between grey levels h apart blurs the remapping by a variance of h^2 / 6.
 * Sampling a Gaussian that is narrower by as much undoes that, and lets h be most of S.
 */
#include <math.h>

#include "filter/tone.h"
#include "kernel/tone.h"
#include "ops/border.h"
#include "ops/burt.h"

#define WIDEST_SPACING 0.85 /* sigmas */

enum { NOISY_BANDS = 3 }; /* each coarser one holds about half as much noise */

static struct remapping sample_remapping(const struct local_laplacian *f)
{
    const double range = fmax(f->greatest - f->least, f->sigma / 8);
    const double steps = ceil(range / (WIDEST_SPACING * f->sigma)), spacing = range / steps;
    const double variance = f->sigma * f->sigma - spacing * spacing / 6;
    const double narrowing = f->sigma / sqrt(variance); /* the bump keeps its first moment */
    return (struct remapping){
        .slope = (float)(f->contrast - 1),
        .bump = (float)((1 + f->detail - f->contrast) * narrowing * narrowing * narrowing),
        .falloff = (float)(0.5 / variance),
        .first = (float)f->least,
        .spacing = (float)spacing,
        .greys = (size_t)steps + 1};
}

static void remap_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows;
    tone_kernels()->remap(out, rows->stride, cursor_row(cursor->input[0], y), rows->state,
                          rows->width);
}

static struct rows *remapped_planes(struct rows *in, const struct remapping *remapping)
{
    static const struct rows_ops ops = {.row = remap_row};
    return rows_from(in, &ops, remapping->greys, remapping, sizeof *remapping);
}

struct band_interpolation {
    struct remapping remapping;
    enum pyr_border border;
};

enum { COARSE, GUIDE, FINE }; /* the inputs of a band; level 0 has no fine planes */

static void band_row(struct cursor *cursor, size_t y, void *out)
{
    const float on = 2 * (float)USUAL_CENTER_WEIGHT, between = 0.5F, far = (1 - on) / 2;
    const struct rows *rows = cursor->rows, *planes = rows->input[COARSE].from;
    const struct band_interpolation *band = rows->state;
    const bool is_odd = y % 2;
    struct coarse_planes coarse = {
        .down = {is_odd ? 0 : far, is_odd ? between : on, is_odd ? between : far},
        .across = {on, between, far},
        .stride = planes->stride,
        .width = planes->width,
        .before = expand_index(-1, rows->width, border_x(band->border)),
        .after = expand_index((ptrdiff_t)planes->width, rows->width, border_x(band->border))};
    expand_window(cursor->input[COARSE], y, rows->height, band->border, coarse.row);
    if (is_odd)
        coarse.row[0] = coarse.row[1];
    const float *fine = rows->inputs > FINE ? cursor_row(cursor->input[FINE], y) : NULL;
    tone_kernels()->band(out, cursor_row(cursor->input[GUIDE], y), fine, rows->stride, &coarse,
                         &band->remapping, rows->width);
}

static struct span band_reach(const struct rows *rows, size_t input, struct span span)
{
    const struct band_interpolation *band = rows->state;
    return expand_span(span, rows->input[input].from->height, band->border);
}

static struct rows *interpolated_band(struct rows *guide, struct rows *fine, struct rows *coarse,
                                      const struct band_interpolation *band)
{
    static const struct rows_ops ops = {.row = band_row, .reach = band_reach};
    const struct link links[] = {[COARSE] = {coarse, 3}, [GUIDE] = {guide, 0}, [FINE] = {fine, 0}};
    return rows_like(guide, &ops, 1, links, fine ? FINE + 1 : FINE, band, sizeof *band);
}

/* The collapsed change from a level on, given its Gaussian level and remapped planes. */
static struct rows *change_from(size_t level, struct rows *guide, struct rows *planes,
                                const struct local_laplacian *f,
                                const struct band_interpolation *band)
{
    struct rows *coarse = rows_store(rows_reduce(planes, USUAL_CENTER_WEIGHT, f->border));
    struct rows *change = interpolated_band(guide, level ? planes : NULL, coarse, band);
    if (f->noise > 0 && level < NOISY_BANDS)
        change = rows_map(tone_kernels()->core, change, (float)ldexp(f->noise, -(int)level));
    /* A band is one plane. Computing it early frees the many that it is made from. */
    if (!rows_store_eagerly(change) || level + 2 >= f->levels)
        return change;
    struct rows *coarse_guide = rows_store(rows_reduce(guide, USUAL_CENTER_WEIGHT, f->border));
    struct rows *coarser = rows_store(change_from(level + 1, coarse_guide, coarse, f, band));
    return rows_expand(coarser, guide->width, guide->height, USUAL_CENTER_WEIGHT, f->border, change,
                       1);
}

struct rows *local_laplacian_change(struct rows *in, const struct local_laplacian *filter)
{
    if (filter->levels < 2)
        return rows_constant_like(in, 1, 0);
    const struct band_interpolation band = {sample_remapping(filter), filter->border};
    rows_store(in);
    return change_from(0, in, remapped_planes(in, &band.remapping), filter, &band);
}
