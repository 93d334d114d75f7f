/* Pictures with alpha against the model: reference_alpha pyramids|blends|resizing */
#include "model_alpha.h"
#include "reference.h"

/*
 * Noise with a clear hole, which hides more noise, and an opaque part. Negative lobes would cancel
 * alpha to almost nothing beside a hole, and no precision is promised there, so they get none.
 */
static struct cutout cut_out(struct plane grey, long hole, const struct pyr_scheme *s)
{
    const double clear = s->center_weight > 0.5 ? 0.5 : 0;
    PLANE(alpha, grey.w, grey.h,
          (x / 7 + y / 5) % 4 == hole ? clear : fmin((float)(0.5 + 0.7 * random_unit()), 1));
    return (struct cutout){grey, alpha};
}

static const pyr_image *image_with_alpha(struct cutout c)
{
    float *samples = (float *)(void *)blank(c.grey.w, c.grey.h).v;
    for (long i = 0; i < c.grey.w * c.grey.h; i++)
        samples[2 * i] = (float)c.grey.v[i], samples[2 * i + 1] = (float)c.alpha.v[i];
    return pyr_from_floats(job, samples, (size_t)c.grey.w, (size_t)c.grey.h, 2);
}

/* An error in grey counts as far as it shows: it is multiplied by `opacity`. */
static void expect(const pyr_image *image, size_t level, struct cutout expected,
                   struct plane opacity, const char *what)
{
    struct pyr_shape shape = {0};
    float *actual = allocate((size_t)(opacity.w * opacity.h), 2 * sizeof *actual);
    const bool computed = pyr_shape(image, level, &shape) && shape.channels == 2 &&
                          shape.width == (size_t)opacity.w && shape.height == (size_t)opacity.h &&
                          pyr_to_floats(image, level, actual);
    double worst = 0;
    for (long i = 0; i < opacity.w * opacity.h; i++) {
        const double error = fabs(actual[2 * i] - expected.grey.v[i]) * fmax(opacity.v[i], 0) +
                             fabs(actual[2 * i + 1] - expected.alpha.v[i]);
        worst = isfinite(error) ? fmax(worst, error) : INFINITY;
    }
    CHECK(computed && worst <= TOLERANCE, "%s, level %zu, %s: off by %g %s", what, level, context,
          worst, pyr_message(job));
    free(actual);
}

static void pyramids(struct plane p, const struct pyr_scheme *s)
{
    const struct cutout c = cut_out(p, 1, s);
    const pyr_image *gauss = pyr_gaussian(image_with_alpha(c), s),
                    *lap = pyr_laplacian(image_with_alpha(c), s);
    const size_t count = levels_of(gauss);
    const struct cutout_levels g = cutout_gaussian(c, s, count), bands = cutout_bands(g, s, count);
    for (size_t l = 0; l < count; l++) {
        expect(gauss, l, g.level[l], g.level[l].alpha, "Gaussian");
        expect(lap, l, bands.level[l], g.level[l].alpha, "Laplacian");
        expect(pyr_collapse(lap, l), 0, g.level[l], g.level[l].alpha, "collapse");
    }
}

static void blends(struct plane p, const struct pyr_scheme *s)
{
    /* Here alpha fades below the 2^-21 that levels are rounded to, which the model leaves out. */
    if (p.w * p.h == 1 && s->method == PYR_STACK && s->border == PYR_ZERO)
        return;
    const struct pyr_blend options = {.scheme = *s};
    const size_t count = levels_of(pyr_gaussian(image_of(p), s));
    struct cutout layer[3];
    struct plane weight[3];
    const pyr_image *images[3], *weights[3];
    for (size_t k = 0; k < 3; k++) {
        layer[k] = cut_out(noise(p.w, p.h), k ? 2 : 1, s);
        PLANE(w, p.w, p.h, k == 1 ? 1 - weight[0].v[i] : 0.1 + 0.8 * random_unit());
        weight[k] = w;
        images[k] = image_with_alpha(layer[k]), weights[k] = image_of(w);
    }
    const struct cutout two = cutout_blend(layer, weight, 2, s, count),
                        three = cutout_blend(layer, weight, 3, s, count);
    expect(pyr_blend(images[0], images[1], weights[0], &options), 0, two, two.alpha, "two");
    expect(pyr_blend_weighted(images, weights, 3, &options), 0, three, three.alpha, "three");
}

static void resizing(struct plane p, const struct pyr_scheme *s)
{
    static const double factors[] = {0.03, 0.37, 0.5, 1.3, 2};
    static size_t turn;
    const double factor = factors[turn++ % COUNT(factors)];
    const struct cutout c = cut_out(p, 1, s);
    for (enum pyr_filter filter = PYR_FILTER_GAUSS; filter <= PYR_FILTER_NONE; filter++) {
        const struct pyr_resize o = {.factor = factor, .filter = filter, .border = s->border};
        const struct plane alpha = resized(c.alpha, &o);
        const struct cutout expected = {ratio(resized(times(c.grey, c.alpha), &o), alpha), alpha};
        /* Where Lanczos cancels alpha, grey's error grows as 1 / alpha squared. */
        const struct plane opacity =
            filter == PYR_FILTER_LANCZOS ? times(clamped(alpha), alpha) : alpha;
        expect(pyr_resize(image_with_alpha(c), &o), 0, expected, opacity, "resize");
    }
}

int main(int argc, char **argv)
{
    static const struct comparison tests[] = {
        {"pyramids", pyramids}, {"blends", blends}, {"resizing", resizing}};
    return run_named(tests, COUNT(tests), argc == 2 ? argv[1] : "");
}
