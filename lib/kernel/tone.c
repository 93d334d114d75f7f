#include "kernel/tone.h"

#include "kernel/vector.h"

/* A run of pixels enlarges only the planes that its guide lies between, which are mostly few. */
enum { RUN = 2 * PLANE_BLOCK, HALF_RUN = PLANE_BLOCK };

/* exp(-u) is (1 - v + v^2 / 2)^16 with v = u / 16, to within 0.001. That stops falling at v = 1. */
INLINE float remapped(float d, float slope, float bump, float falloff)
{
    const float v = smaller(d * d * (falloff / 16), 1);
    float e = 1 + v * (0.5F * v - 1);
    e *= e, e *= e, e *= e, e *= e;
    return d * (slope + bump * e);
}

static void remap(float *out, size_t stride, const float *in, const struct remapping *r,
                  size_t count)
{
    const float slope = r->slope, bump = r->bump, falloff = r->falloff;
    for (size_t k = 0; k < r->greys; k++, out += stride) {
        const float grey = r->first + (float)k * r->spacing;
        EACH (x, blocks(count))
            out[x] = remapped(in[x] - grey, slope, bump, falloff);
    }
}

/* The weight of plane k at a place between the planes. */
INLINE float hat(float place, float k)
{
    return larger(1 - fabsf(place - k), 0);
}

/* Finds each pixel's place among the planes. Returns the planes that have any weight. */
INLINE struct span place_among_planes(float *restrict place, const float *restrict guide,
                                      const struct remapping *r)
{
    const float first = r->first, per_grey = 1 / r->spacing, last = (float)(r->greys - 1);
    int32_t least = INT32_MAX, greatest = 0;
    for (size_t x = 0; x < RUN; x++) {
        place[x] = clamp((guide[x] - first) * per_grey, 0, last);
        const int32_t k = (int32_t)place[x];
        least = k < least ? k : least;
        greatest = k > greatest ? k : greatest;
    }
    return (struct span){(size_t)least, min_size((size_t)greatest + 2, r->greys)};
}

INLINE float coarse_column(const struct coarse_planes *c, size_t plane, ptrdiff_t x)
{
    const size_t at = plane + (size_t)x;
    return x < 0 ? 0
                 : c->down[0] * c->row[0][at] + c->down[1] * c->row[1][at] +
                       c->down[2] * c->row[2][at];
}

/* The vertical pass of EXPAND, for samples x - 1 to x + HALF_RUN of a plane. */
INLINE void expand_down(float *restrict line, const struct coarse_planes *c, size_t plane, size_t x)
{
    const float *a = c->row[0] + plane + x, *b = c->row[1] + plane + x, *d = c->row[2] + plane + x;
    const float wa = c->down[0], wb = c->down[1], wd = c->down[2];
    EACH (i, HALF_RUN)
        line[i + 1] = wa * a[i] + wb * b[i] + wd * d[i];
    line[0] = coarse_column(c, plane, x ? (ptrdiff_t)x - 1 : c->before);
    const size_t end = min_size(x + HALF_RUN, c->width);
    line[end - x + 1] = coarse_column(c, plane, end < c->width ? (ptrdiff_t)end : c->after);
}

/* Even and odd pixels are summed apart, so that samples change lanes only once. */
INLINE void interpolate_coarse(float *restrict out, const float *restrict place, struct span planes,
                               const struct coarse_planes *c, size_t x)
{
    const float centre = c->across[0], near = c->across[1], far = c->across[2];
    float even_place[HALF_RUN], odd_place[HALF_RUN], even[HALF_RUN] = {0}, odd[HALF_RUN] = {0};
    float line[HALF_RUN + 2] = {0};
    for (size_t i = 0; i < HALF_RUN; i++)
        even_place[i] = place[2 * i], odd_place[i] = place[2 * i + 1];
    for (size_t k = planes.first; k < planes.end; k++) {
        expand_down(line, c, k * c->stride, x);
        EACH (i, HALF_RUN) {
            even[i] += hat(even_place[i], (float)k) *
                       (centre * line[i + 1] + far * (line[i] + line[i + 2]));
            odd[i] += hat(odd_place[i], (float)k) * (near * (line[i + 1] + line[i + 2]));
        }
    }
    for (size_t i = 0; i < HALF_RUN; i++)
        out[2 * i] = even[i], out[2 * i + 1] = odd[i];
}

INLINE void interpolate_remapping(float *restrict out, const float *restrict place,
                                  const struct remapping *r)
{
    const float slope = r->slope, bump = r->bump, falloff = r->falloff, spacing = r->spacing;
    EACH (x, RUN) {
        const float t = place[x] - (float)(int32_t)place[x];
        out[x] = (1 - t) * remapped(t * spacing, slope, bump, falloff) +
                 t * remapped((t - 1) * spacing, slope, bump, falloff);
    }
}

INLINE void interpolate_fine(float *restrict out, const float *restrict place, struct span planes,
                             const float *fine, size_t stride)
{
    memset(out, 0, RUN * sizeof *out);
    for (size_t k = planes.first; k < planes.end; k++)
        EACH (x, RUN)
            out[x] += hat(place[x], (float)k) * fine[k * stride + x];
}

static void band(float *out, const float *guide, const float *fine, size_t stride,
                 const struct coarse_planes *coarse, const struct remapping *r, size_t count)
{
    for (size_t x = 0; x < count; x += RUN) {
        float place[RUN], own[RUN], enlarged[RUN];
        const struct span planes = place_among_planes(place, guide + x, r);
        if (fine)
            interpolate_fine(own, place, planes, fine + x, stride);
        else
            interpolate_remapping(own, place, r);
        interpolate_coarse(enlarged, place, planes, coarse, x / 2);
        for (size_t block = 0; block < RUN && x + block < count; block += PLANE_BLOCK)
            EACH (i, PLANE_BLOCK)
                out[x + block + i] = own[block + i] - enlarged[block + i];
    }
}

static void relight(float *out, const float *rgb, size_t stride, const float *change,
                    float saturation, float white, size_t count)
{
    /* Near black, chroma is mostly noise, and must not grow with the ratio of two tiny lumas. */
    const float dark = 1 / 16.F, tiny = 1e-20F;
    EACH (x, blocks(count)) {
        const float r = rgb[x], g = rgb[stride + x], b = rgb[2 * stride + x];
        const float luma = luma_of(r, g, b), lit = clamp(luma + change[x], 0, white);
        const float above = larger(larger(r, g), b) - luma,
                    below = luma - smaller(smaller(r, g), b);
        const float room = smaller((white - lit + tiny) / (fabsf(above) + tiny),
                                   (lit + tiny) / (fabsf(below) + tiny));
        const float gain = smaller(saturation * (lit + dark) / (fabsf(luma) + dark), room);
        out[x] = lit + gain * (r - luma);
        out[stride + x] = lit + gain * (g - luma);
        out[2 * stride + x] = lit + gain * (b - luma);
    }
}

UNARY(core, (v * (v * v / (v * v + k * k))))

static void spare_ends(float *out, const float *change, const float *luma, float black, float white,
                       size_t count)
{
    EACH (x, blocks(count)) {
        const float c = change[x];
        const float room = END_SLOPE * larger(c > 0 ? luma[x] - black : white - luma[x], 0);
        out[x] = c * room / sqrtf(room * room + c * c + 1e-20F);
    }
}

/* The hyperbola has a slope of 1 at the knee, and takes k to 1. */
static void brighten(float *out, const float *in, float k, size_t count)
{
    const float room = smaller(k - 1, HIGHLIGHT_ROOM), squeeze = 1 / room - 1 / (k - 1 + room);
    EACH (x, blocks(count)) {
        const float v = k * in[x], over = larger(v - (1 - room), 0);
        out[x] = v - over + over / (1 + squeeze * over);
    }
}

INLINE float shoulder(float v)
{
    return v / (1 + v) + v / sqrtf(1 + v * v);
}

/* The scales take white to 1 - LAMP_SHARE, and the peak to LAMP_SHARE. */
struct print_curve {
    float scale, per_white, lamp_scale;
};

INLINE float printed(float v, struct print_curve p)
{
    return smaller(p.scale * shoulder(v), 1 - LAMP_SHARE) +
           smaller(p.lamp_scale * log_2(1 + p.per_white * v), LAMP_SHARE);
}

/* The mean of a channel's own print, and of the value that would keep the hue. */
INLINE float half_hue(float v, float low, float span, float printed_low, float printed_span,
                      struct print_curve p)
{
    return 0.5F * (printed(v, p) + printed_low + printed_span * (v - low) / span);
}

static void film(float *out, const float *colour, size_t step, const float *luminance,
                 const struct film *settings, size_t count)
{
    const struct film f = *settings;
    const struct print_curve p = {(1 - LAMP_SHARE) / shoulder(f.white), 1 / f.white,
                                  LAMP_SHARE / log_2(1 + f.peak / f.white)};
    const float tiny = 1e-30F;
    EACH (x, blocks(count)) {
        const float v = clamp(f.exposure * luminance[x], tiny, 1e9F);
        const float lit = f.push * v * exp_2(f.toe * log_2(toe_base(v)));
        const float own = luma_of(colour[x], colour[step + x], colour[2 * step + x]);
        const float chroma = lit * (1 - f.paling - f.shadow_paling * TOE_LENGTH / (v + TOE_LENGTH));
        const float r = lit + chroma * ((colour[x] - own) / (own + tiny)),
                    g = lit + chroma * ((colour[step + x] - own) / (own + tiny)),
                    b = lit + chroma * ((colour[2 * step + x] - own) / (own + tiny));
        const float high = larger(larger(r, g), b), glare = GLARE * high * high / (4 + high * high);
        const float least = smaller(smaller(r, g), b), low = least + glare * (high - least);
        const float span = high - low + tiny;
        const float printed_low = printed(low, p), printed_span = printed(high, p) - printed_low;
        out[x] = half_hue(r + glare * (high - r), low, span, printed_low, printed_span, p);
        out[step + x] = half_hue(g + glare * (high - g), low, span, printed_low, printed_span, p);
        out[2 * step + x] =
            half_hue(b + glare * (high - b), low, span, printed_low, printed_span, p);
    }
}

const struct tone_kernels TABLE(tone) = {remap, band, relight, core, spare_ends, brighten, film};
