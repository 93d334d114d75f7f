/*
 * The variances of Gaussian blurs add, so each level comes from the one before it by a blur of
 * sqrt(to^2 - from^2). Level SCALES has twice the sigma of level 0, and every second sample of it
 * starts the next octave. Borders are mirrored. No octave has a side under SMALLEST_SIDE.
 */
#include "feature/scale_space.h"

#include "ops/burt.h"
#include "pyramid/image.h"

#define CAMERA_SIGMA 0.5 /* the blur that a picture is taken to have, in pixels */
#define BRIGHTEST 65536  /* of float samples; squares of sums must not overflow */

enum { SMALLEST_SIDE = 12 };

/* Over mid-grey, both black and white shapes on a transparent background show. */
struct rows *scale_space_luma(const pyr_image *image)
{
    const pyr_image *picture = image_guess_light(pyr_collapse(image, 0));
    if (!picture)
        return NULL;
    return rows_clamp(rows_luma(rows_flatten(encoded_rows(picture, picture->level[0]), 0.5F)),
                      BRIGHTEST);
}

static struct rows *blur_further(struct rows *in, double from, double to)
{
    return rows_store(rows_gaussian_blur(in, sqrt(to * to - from * from), PYR_MIRROR));
}

/*
 * With a centre weight of 3/8, EXPAND blurs the samples on pixels as much as those between them.
 * Bilinear doubling does not, and its grid then shows in the finest differences.
 */
static struct rows *doubled(struct rows *in)
{
    return rows_expand(in, 2 * in->width - 1, 2 * in->height - 1, BINOMIAL_CENTER_WEIGHT,
                       PYR_MIRROR, NULL, 1);
}

size_t scale_space_build(struct rows *grey, size_t skip, struct octave octaves[MOST_OCTAVES])
{
    struct rows *base = skip ? blur_further(grey, CAMERA_SIGMA, level_sigma(0))
                             : blur_further(doubled(grey), 2 * CAMERA_SIGMA, level_sigma(0));
    size_t count = 0;
    for (size_t o = skip > 0; base && min_size(base->width, base->height) >= SMALLEST_SIDE; o++) {
        struct octave octave = {.level = {base}, .step = ldexp(0.5, (int)o)};
        for (int s = 1; s < LEVELS; s++)
            octave.level[s] = blur_further(octave.level[s - 1], level_sigma(s - 1), level_sigma(s));
        if (o >= skip)
            octaves[count++] = octave;
        base = rows_store(rows_decimate(octave.level[SCALES]));
    }
    return job_ok(grey->job) ? count : 0;
}
