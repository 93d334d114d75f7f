/* pyr_tone against the filter's definition, and on floats that no picture should hold. */
#include <float.h>
#include <string.h>

#include "../pyramid/model.h"

enum { LEVELS = 4, GREYS = 64 };

static double remapped(double d, const struct pyr_tone *o)
{
    return o->contrast * d +
           (1 + o->detail - o->contrast) * d * exp(-d * d / (2 * o->sigma * o->sigma));
}

/* The definition, with each band interpolated between very many grey levels. */
static struct plane local_laplacian(struct plane in, const struct pyr_tone *o)
{
    const struct pyr_scheme burt = {.method = PYR_BURT, .border = o->border, .center_weight = 0.4};
    struct plane guide[LEVELS] = {in}, band[LEVELS];
    for (size_t l = 1; l < LEVELS; l++)
        guide[l] = down(guide[l - 1], &burt, l - 1);
    for (size_t l = 0; l < LEVELS; l++)
        band[l] = blank(guide[l].w, guide[l].h);
    for (int k = 0; k <= GREYS; k++) {
        PLANE(first, in.w, in.h, remapped(in.v[i] - (double)k / GREYS, o));
        struct plane fine = first;
        for (size_t l = 0; l + 1 < LEVELS; l++) {
            const struct plane coarse = down(fine, &burt, l);
            PLANE(weight, fine.w, fine.h, fmax(1 - fabs(guide[l].v[i] * GREYS - k), 0));
            band[l] = plus(band[l], 1, times(weight, plus(fine, -1, up(coarse, fine, &burt))));
            fine = coarse;
        }
    }
    struct plane result = guide[LEVELS - 1];
    for (size_t l = LEVELS - 1; l--;)
        result = plus(band[l], 1, up(result, band[l], &burt));
    return result;
}

/* Below a contrast of 1, the change fades toward black and white. These pictures have neither. */
static double with_ends_spared(double in, double filtered, double contrast)
{
    const double change = filtered - in, room = 1.75 * (change > 0 ? in : 1 - in);
    return contrast < 1 ? in + change * room / hypot(room, change) : filtered;
}

static void compare_with_definition(long width, long height, struct pyr_tone o)
{
    const size_t count = (size_t)(width * height);
    PLANE(in, width, height,
          0.26 + 0.35 * (x > width / 3) + 0.1 * sin((double)y / 3) + 0.13 * random_unit());
    float *samples = allocate(count, sizeof *samples), *got = allocate(count, sizeof *got);
    for (size_t i = 0; i < count; i++)
        samples[i] = (float)in.v[i];
    pyr_job *job = pyr_begin(NULL);
    const pyr_image *picture = pyr_from_floats(job, samples, (size_t)width, (size_t)height, 1);
    CHECK(pyr_to_floats(pyr_tone(picture, NULL, &o), 0, got), "%s", pyr_message(job));
    const struct plane expected = local_laplacian(in, &o);
    double squares = 0;
    for (size_t i = 0; i < count; i++)
        squares +=
            pow(got[i] - fmin(fmax(with_ends_spared(in.v[i], expected.v[i], o.contrast), 0), 1), 2);
    const double decibels = -10 * log10(squares / (double)count + 1e-20);
    CHECK(decibels > 42, "%ldx%ld, border %d, detail %g: %.1f dB", width, height, o.border,
          o.detail, decibels);
    pyr_end(job);
    free(samples), free(got);
    forget_planes();
}

static void definition(void)
{
    static const long sizes[][2] = {{1, 9}, {9, 1}, {64, 9}, {65, 12}, {130, 7}};
    static const enum pyr_border borders[] = {PYR_MIRROR, PYR_REPLICATE, PYR_WRAP, PYR_WRAP_X};
    static const double settings[][3] = {{1, 1, 0.15}, {-0.8, 1, 0.1}, {0.3, 0.5, 0.2}};
    for (size_t i = 0; i < 20; i++) {
        const double *s = settings[i % 3];
        compare_with_definition(sizes[i % 5][0], sizes[i % 5][1],
                                (struct pyr_tone){.has_detail = true,
                                                  .detail = s[0],
                                                  .contrast = s[1],
                                                  .sigma = s[2],
                                                  .levels = LEVELS,
                                                  .border = borders[i % 4]});
    }
}

enum { SIDE = 24, SAMPLES = SIDE * SIDE * 4 };

static bool tone_floats(const float *in, size_t side, size_t channels, float *out)
{
    pyr_job *job = pyr_begin(NULL);
    const bool done =
        pyr_to_floats(pyr_tone(pyr_from_floats(job, in, side, side, channels), NULL, NULL), 0, out);
    CHECK(done, "%s", pyr_message(job));
    pyr_end(job);
    return done;
}

/* Each value fills the picture, and then is sprinkled into a photograph and into a radiance map. */
static void odd_floats(void)
{
    static const float odd[] = {0,    -1,       -FLT_MAX,  FLT_MAX, FLT_TRUE_MIN,
                                1e9F, INFINITY, -INFINITY, NAN};
    float in[SAMPLES], out[SAMPLES];
    for (size_t trial = 0; trial < 24 * sizeof odd / sizeof *odd; trial++) {
        const size_t channels = 1 + trial % 4, ground = trial / 4 % 3,
                     side = trial / 12 % 2 ? SIDE : 1;
        for (size_t i = 0; i < SAMPLES; i++)
            in[i] = !ground || !random_below(9) ? odd[trial / 24]
                                                : random_unit() * (ground == 1 ? 1.F : 500.F);
        if (isnan(odd[trial / 24]) && channels % 2 && (!ground || side == 1))
            continue; /* an area of NaN is refused, unless alpha can hide it */
        bool sound = tone_floats(in, side, channels, out);
        for (size_t i = 0; sound && i < side * side * channels; i++)
            sound = out[i] >= -1e-4F && out[i] <= 2;
        CHECK(sound, "%g in %zu channels, side %zu, ground %zu", odd[trial / 24], channels, side,
              ground);
    }
}

/* Two textured halves, 12 stops apart. Both must show, at any scale of the light. */
static void radiance(void)
{
    float in[SAMPLES], out[2][SAMPLES];
    for (size_t scaled = 0; scaled < 2; scaled++) {
        for (size_t i = 0; i < (size_t)SIDE * SIDE; i++)
            in[i] = (scaled ? 64.F : 1.F) * (i % SIDE < SIDE / 2 ? 0.01F : 40.F) *
                    (i / SIDE / 8 == 1 ? 1.5F : 1.F);
        if (!tone_floats(in, SIDE, 1, out[scaled]))
            return;
    }
    for (size_t x = 2; x < SIDE; x += SIDE - 5) {
        const float plain = out[0][x], stripe = out[0][(size_t)12 * SIDE + x];
        CHECK(plain > 0.04F && stripe > plain + 0.01F, "at %zu: %g and %g", x, plain, stripe);
        CHECK(fabsf(out[1][x] - plain) < 0.002F, "at %zu: %g, but scaled %g", x, plain, out[1][x]);
    }
    CHECK(out[0][2] < out[0][SIDE - 3], "the lit half stays the brighter");
}

int main(int argc, char **argv)
{
    const char *part = argc > 1 ? argv[1] : "";
    if (!strcmp(part, "definition"))
        definition();
    else if (!strcmp(part, "floats"))
        odd_floats();
    else if (!strcmp(part, "radiance"))
        radiance();
    return verdict();
}
