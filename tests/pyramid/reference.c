/* The library against the double-precision model: reference pyramids|blends|edits|filters|fusion */
#include "reference.h"

static void expect(const pyr_image *image, size_t level, struct plane expected, const char *what)
{
    struct pyr_shape shape = {0};
    float *actual = allocate((size_t)(expected.w * expected.h), sizeof *actual);
    const bool computed = pyr_shape(image, level, &shape) && shape.channels == 1 &&
                          shape.width == (size_t)expected.w && shape.height == (size_t)expected.h &&
                          pyr_to_floats(image, level, actual);
    double worst = 0;
    for (long i = 0; i < expected.w * expected.h; i++)
        worst = isfinite(actual[i]) ? fmax(worst, fabs(actual[i] - expected.v[i])) : INFINITY;
    CHECK(computed && worst <= TOLERANCE, "%s, level %zu, %s: off by %g %s", what, level, context,
          worst, pyr_message(job));
    free(actual);
}

static void pyramids(struct plane p, const struct pyr_scheme *s)
{
    const pyr_image *gauss = pyr_gaussian(image_of(p), s), *lap = pyr_laplacian(image_of(p), s);
    const size_t count = levels_of(gauss);
    const struct levels g = gaussian_levels(p, s, count), bands = laplacian_levels(p, s, count);
    for (size_t l = 0; l < count; l++) {
        expect(gauss, l, g.level[l], "Gaussian");
        expect(lap, l, bands.level[l], "Laplacian");
        expect(pyr_collapse(lap, l), 0, g.level[l], "collapse");
    }
}

static struct plane weighted(const struct plane *p, const struct plane *weight, size_t n,
                             const struct pyr_scheme *s, size_t count)
{
    struct plane total = blank(p->w, p->h);
    for (size_t k = 0; k < n; k++)
        total = plus(total, 1, weight[k]);
    struct levels sum = gaussian_levels(blank(p->w, p->h), s, count);
    for (size_t k = 0; k < n; k++) {
        PLANE(share, p->w, p->h, weight[k].v[i] / total.v[i]);
        const struct levels w = gaussian_levels(share, s, count),
                            bands = laplacian_levels(p[k], s, count);
        for (size_t l = 0; l < count; l++)
            sum.level[l] = plus(sum.level[l], 1, times(w.level[l], bands.level[l]));
    }
    return collapsed(sum, s);
}

static void blends(struct plane a, const struct pyr_scheme *s)
{
    const struct plane b = noise(a.w, a.h), mask = noise(a.w, a.h);
    const struct pyr_blend options = {.scheme = *s};
    const pyr_image *lap_a = pyr_laplacian(image_of(a), s), *lap_b = pyr_laplacian(image_of(b), s);
    const pyr_image *bands = pyr_blend(lap_a, lap_b, pyr_gaussian(image_of(mask), s), &options);
    const size_t count = levels_of(lap_a);
    const struct levels m = gaussian_levels(mask, s, count), la = laplacian_levels(a, s, count);
    struct levels mixed = laplacian_levels(b, s, count);
    for (size_t l = 0; l < count; l++) {
        mixed.level[l] =
            plus(mixed.level[l], 1, times(m.level[l], plus(la.level[l], -1, mixed.level[l])));
        expect(bands, l, mixed.level[l], "blend of bands");
    }
    expect(pyr_blend(image_of(a), image_of(b), image_of(mask), &options), 0, collapsed(mixed, s),
           "blend");
    expect(pyr_blend(image_of(a), lap_b, image_of(mask), &options), 0, collapsed(mixed, s),
           "mixed blend");
    if (s->border == PYR_ZERO) /* where blurred weights no longer sum to 1 */
        return;

    const struct plane p[] = {a, b, noise(a.w, a.h)},
                       w[] = {mask, noise(a.w, a.h), noise(a.w, a.h)};
    const pyr_image *images[] = {image_of(p[0]), image_of(p[1]), image_of(p[2])};
    const pyr_image *weights[] = {image_of(w[0]), image_of(w[1]), image_of(w[2])};
    expect(pyr_blend_weighted(images, weights, 3, &options), 0, weighted(p, w, 3, s, count),
           "three");
}

static void edits(struct plane p, const struct pyr_scheme *s)
{
    PLANE(speckle, p.w, p.h, p.v[i] > 0.5);
    const pyr_image *lap = pyr_laplacian(image_of(speckle), s);
    const size_t count = levels_of(lap), k = count / 2;
    const struct levels before = laplacian_levels(speckle, s, count);
    struct levels after = before;
    const struct plane band = before.level[0];
    PLANE(cored, p.w, p.h, copysign(fmax(fabs(6 * band.v[i]) - 0.5, 0), band.v[i]));
    after.level[0] = cored;
    const struct pyr_edit list[] = {{PYR_GAIN, 0, 0, 6, NULL}, {PYR_THRESHOLD, 0, 0, 0.5, NULL}};
    expect(pyr_collapse(pyr_edit(lap, list, 2, NULL), 0), 0, collapsed(after, s),
           "gain, threshold");

    after.level[0] = plus(band, 1, times(p, plus(cored, -1, band)));
    expect(pyr_collapse(pyr_edit(lap, list, 2, image_of(p)), 0), 0, collapsed(after, s),
           "masked edit");

    after = before;
    after.count = k + 1;
    after.level[k] = noise(before.level[k].w, before.level[k].h);
    const struct pyr_edit paint = {
        .action = PYR_REPLACE, .first = k, .picture = image_of(after.level[k])};
    expect(pyr_collapse(pyr_edit(lap, &paint, 1, NULL), 0), 0, collapsed(after, s), "replace");
}

/* Takes a factor and a sigma from the scheme's place in the list. */
static void filters(struct plane p, const struct pyr_scheme *s)
{
    static const double factors[] = {0.03, 0.37, 0.5, 1, 1.3, 3};
    static size_t turn;
    const double factor = factors[turn++ % COUNT(factors)], sigma = 0.3 + factor;
    const struct plane squat =
        transposed(bilinear(transposed(bilinear(p, 3 * p.w, on_axis(s->border, 0))), (p.h + 1) / 2,
                            on_axis(s->border, 1)));
    const struct pyr_resize stretch = {.width = (size_t)squat.w,
                                       .height = (size_t)squat.h,
                                       .filter = PYR_FILTER_NONE,
                                       .border = s->border};
    expect(pyr_resize(image_of(p), &stretch), 0, squat, "stretch");
    for (enum pyr_filter filter = PYR_FILTER_GAUSS; filter <= PYR_FILTER_NONE; filter++) {
        const struct pyr_resize o = {.factor = factor, .filter = filter, .border = s->border};
        expect(pyr_resize(image_of(p), &o), 0, resized(p, &o), "resize");
    }
    const enum pyr_border edge = PYR_REPLICATE;
    const struct plane dx =
        transposed(gaussian(transposed(gaussian(p, sigma, 1, edge)), sigma, 0, edge));
    const struct plane dy =
        transposed(gaussian(transposed(gaussian(p, sigma, 0, edge)), sigma, 1, edge));
    PLANE(magnitude, p.w, p.h, hypot(dx.v[i], dy.v[i]));
    expect(pyr_gradient(image_of(p), PYR_MAGNITUDE, &(struct pyr_gradient){.sigma = sigma}), 0,
           magnitude, "magnitude");
    for (int degrees = -90; degrees <= 180; degrees += 30) {
        PLANE(slope, p.w, p.h,
              cos(degrees * PI / 180) * dx.v[i] + sin(degrees * PI / 180) * dy.v[i]);
        const struct pyr_gradient o = {.sigma = sigma, .direction = degrees};
        expect(pyr_gradient(image_of(p), PYR_DERIVATIVE, &o), 0, slope, "derivative");
    }
}

/* Frames of a checkerboard under noise, whose contrast is never near zero. */
static void fusion(struct plane p, const struct pyr_scheme *s)
{
    static const char *const paths[] = {"0.pfm", "1.pfm", "2.pfm"};
    static const double curvature[] = {1, -2, 1};
    struct plane frames[3], weights[3];
    for (size_t k = 0; k < 3; k++) {
        PLANE(f, p.w, p.h,
              (float)(0.1 + 0.2 * (double)k + 0.3 * (double)((x + y) % 2) + 0.1 * random_unit()));
        const struct plane edge =
            plus(correlate(f, curvature, 1, PYR_MIRROR), 1,
                 transposed(correlate(transposed(f), curvature, 1, PYR_MIRROR)));
        PLANE(w, p.w, p.h,
              pow(fabs(edge.v[i]) + 1e-6, 0.5) * pow(exp(-pow(f.v[i] - 0.5, 2) / 0.08), 2));
        frames[k] = f, weights[k] = w;
        pyr_write(image_of(f), paths[k], NULL);
    }
    struct pyr_fuse o = {.scheme = *s,
                         .no_align = true,
                         .no_deghost = true,
                         .exponents = true,
                         .contrast = 0.5,
                         .exposedness = 2};
    /* A count of levels asks for the plain method. */
    o.scheme.levels = levels_of(pyr_gaussian(image_of(p), s));
    if (s->border != PYR_ZERO)
        expect(pyr_fuse(job, paths, 3, &o), 0, weighted(frames, weights, 3, s, o.scheme.levels),
               "fusion");
}

int main(int argc, char **argv)
{
    static const struct comparison tests[] = {{"pyramids", pyramids},
                                              {"blends", blends},
                                              {"edits", edits},
                                              {"filters", filters},
                                              {"fusion", fusion}};
    return run_named(tests, COUNT(tests), argc == 2 ? argv[1] : "");
}
