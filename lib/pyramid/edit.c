/* Changing bands. Alpha is left alone, so an edit never changes a picture's outline. */
#include <math.h>

#include "ops/ops.h"
#include "pyramid/pyramid.h"

static bool check_edit(const pyr_image *bands, const struct pyr_edit *edit)
{
    const double amount = edit->amount;
    const bool valid = edit->action == PYR_REPLACE     ? edit->picture != NULL
                       : edit->action == PYR_GAIN      ? fabs(amount) <= 1e6
                       : edit->action == PYR_THRESHOLD ? amount >= 0 && amount <= 1e6
                       : edit->action == PYR_QUANTIZE  ? amount >= 1e-9 && amount <= 1e6
                                                       : false;
    if (!valid || (edit->action != PYR_REPLACE && edit->first > edit->last))
        return job_misuse(bands->job, NULL, "an edit's action, levels or amount is out of range");
    return check_level(bands, edit->action == PYR_REPLACE ? edit->first : edit->last);
}

/* Whether samples in -1..1 (0..1 in the last level) can leave that range. */
static bool can_clip(const pyr_image *bands, const struct pyr_edit *edit)
{
    const bool has_residual = edit->last + 1 == image_levels(bands);
    if (edit->action == PYR_GAIN)
        return fabs(edit->amount) > 1 || (edit->amount < 0 && has_residual);
    return edit->action == PYR_QUANTIZE && round(1 / edit->amount + 1e-4) * edit->amount > 1 + 1e-6;
}

static void change_samples(pyr_image *bands, const struct pyr_edit *edit)
{
    const struct point_kernels *kernels = point_kernels();
    unary_kernel *kernel = edit->action == PYR_GAIN        ? kernels->scale
                           : edit->action == PYR_THRESHOLD ? kernels->threshold
                                                           : kernels->quantize;
    for (size_t l = edit->first; l <= edit->last; l++)
        bands->level[l] = rows_map_colour(kernel, bands->level[l], (float)edit->amount);
    bands->precise = bands->precise || can_clip(bands, edit);
}

static void widen(pyr_image *bands, size_t channels)
{
    for (size_t l = 0; l < image_levels(bands); l++)
        bands->level[l] = rows_with_channels(bands->level[l], channels);
}

/*
 * Lays a replacement over the old level. The old level supplies the padding and the alpha if the
 * replacement lacks them, and shows through a transparent replacement if it is opaque itself.
 */
static struct rows *paint_over(struct rows *old, struct rows *paint)
{
    const bool own_alpha = has_alpha(old->channels) && has_alpha(paint->channels);
    const bool whole = same_size(size_of(old), size_of(paint));
    if (whole && has_alpha(old->channels) == has_alpha(paint->channels))
        return rows_with_channels(paint, old->channels);
    struct rows *cover = own_alpha ? rows_constant_like(paint, 1, 1) : rows_alpha(paint);
    struct rows *under = own_alpha ? old : rows_colour(old);
    if (!under)
        return NULL;
    paint = rows_crop(rows_with_channels(paint, under->channels), 0, 0, old->width, old->height,
                      PYR_ZERO);
    cover = rows_crop(cover, 0, 0, old->width, old->height, PYR_ZERO);
    struct rows *mixed = rows_mix(under, paint, cover);
    return under == old ? mixed : rows_join_channels(mixed, rows_alpha(old));
}

/*
 * Exporting a level loses precision: a file clips overshoot, and rounds linear light coarsely in
 * the highlights. So a sample that differs from the old level by no more than that was not
 * painted, and keeps its exact old value.
 */
static struct rows *keep_unpainted(const pyr_image *bands, struct rows *old, struct rows *painted,
                                   enum pyr_depth depth)
{
    if (depth == PYR_DEPTH_FLOAT || !(image_is_linear(bands) || has_lobes(&bands->scheme)))
        return painted;
    const float rounding = 0.55F / (float)(depth == PYR_DEPTH_8 ? UINT8_MAX : UINT16_MAX);
    struct rows *stored = rows_clamp(encoded_rows(bands, old), 1);
    struct rows *change = rows_subtract(encoded_rows(bands, painted), stored);
    return rows_mix(old, painted, rows_above(rows_multiply(change, change), rounding * rounding));
}

static void replace(pyr_image *bands, size_t level, const pyr_image *picture)
{
    picture = image_in_space(pyr_collapse(picture, 0), &bands->metadata.colour);
    struct rows *paint = picture_rows(picture);
    if (paint && colour_channels(paint->channels) > colour_channels(image_channels(bands)))
        widen(bands, image_channels(bands) + 2);
    struct rows *old = image_ok(bands) ? collapse_to(bands, level) : NULL;
    const struct rows *shown = without_padding(bands, old, level);
    if (!paint || !old || !shown)
        return;
    const bool fits =
        same_size(size_of(paint), size_of(old)) || same_size(size_of(paint), size_of(shown));
    const pyr_image *levels =
        !fits && same_size(size_of(paint), source_size(bands)) ? gaussian_of(bands, paint) : NULL;
    if (!fits && !levels) {
        job_fail(bands->job, picture->name,
                 "is %zux%zu, but level %zu must be %zux%zu, or the full %zux%zu", paint->width,
                 paint->height, level, shown->width, shown->height, bands->width, bands->height);
        return;
    }
    struct rows *painted = fits ? keep_unpainted(bands, old, paint_over(old, paint), picture->depth)
                                : paint_over(old, levels->level[level]);
    rebuild_from(bands, level, level ? rows_store(painted) : painted);
    bands->precise = bands->precise || picture->depth == PYR_DEPTH_FLOAT;
}

/* band = old + M (new - old), with M the mask's Gaussian pyramid. */
static void confine(pyr_image *bands, const pyr_image *old, const pyr_image *mask)
{
    const struct mask_warnings warnings = {mask->name, "the mask is black, so nothing changes",
                                           NULL, false};
    const pyr_image *weights = gaussian_of(bands, rows_check_mask(mask_rows(mask), warnings));
    for (size_t l = 0; weights && l < image_levels(bands) && image_ok(bands); l++) {
        struct rows *before = rows_with_channels(old->level[l], bands->level[l]->channels);
        if (bands->level[l] != before)
            bands->level[l] = rows_mix(before, bands->level[l], weights->level[l]);
    }
}

/* A copy in which each range has its last level. */
static const struct pyr_edit *closed_ranges(const pyr_image *bands, const struct pyr_edit *edits,
                                            size_t count)
{
    struct pyr_edit *copy = job_alloc(bands->job, count + 1, sizeof *copy);
    for (size_t i = 0; copy && i < count; i++) {
        copy[i] = edits[i];
        if (edits[i].last == PYR_LAST_LEVEL)
            copy[i].last = max_size(edits[i].first, image_levels(bands) - 1);
    }
    return copy;
}

static const pyr_image *edit_bands(const pyr_image *image, const struct pyr_edit *edits,
                                   size_t count, const pyr_image *mask)
{
    if (!image_ok(image))
        return NULL;
    if (image->kind != PYR_LAPLACIAN) {
        job_fail(image->job, image->name, "is a %s, not a Laplacian pyramid; make one with pyr-lap",
                 kind_phrase(image->kind));
        return NULL;
    }
    pyr_image *bands = image_copy(image, PYR_LAPLACIAN);
    if (!bands || !(edits = closed_ranges(bands, edits, count)))
        return NULL;
    bands->pixels_changed = true;
    bands->progressive = image->progressive; /* else it would all have to be held */
    const bool is_scene = count && image_light(bands) == LIGHT_SCENE;
    const pyr_image *lamps = is_scene ? bands_of_lamps(image, edits, count) : NULL;
    for (size_t i = 0; i < count && check_edit(bands, &edits[i]); i++) {
        if (edits[i].action == PYR_REPLACE)
            replace(bands, edits[i].first, edits[i].picture);
        else
            change_samples(bands, &edits[i]);
        if (lamps)
            spare_lamps(bands, lamps, &edits[i]);
    }
    if (mask && image_ok(bands))
        confine(bands, image, mask);
    if (is_scene && image_ok(bands))
        keep_light(bands, image, edits, count);
    return image_done(bands);
}

/*
 * The default pyramid of a picture. Bands that no edit touches would only be added up again, so it
 * ends just past the last one that is. A replacement changes all that is coarser.
 */
static const pyr_image *bands_to_edit(const pyr_image *picture, const struct pyr_edit *edits,
                                      size_t count)
{
    struct pyr_scheme scheme;
    if (!scheme_accept(picture->job, NULL, &scheme))
        return NULL;
    const size_t usual = scheme_levels(&scheme, source_size(picture));
    size_t deepest = 0;
    for (size_t i = 0; i < count; i++)
        deepest = max_size(deepest, edits[i].action == PYR_REPLACE ? usual : edits[i].last);
    scheme.levels = min_size(min_size(deepest, usual) + 2, usual);
    return pyr_laplacian(picture, &scheme);
}

const pyr_image *pyr_edit(const pyr_image *image, const struct pyr_edit *edits, size_t count,
                          const pyr_image *mask)
{
    for (size_t i = 0; edits && i < count; i++)
        if (edits[i].action == PYR_REPLACE && edits[i].picture)
            check_same_job(edits[i].picture, image);
    if ((mask && !check_same_size(mask, image)) || !image_ok(image))
        return NULL;
    if (count && !edits) {
        job_misuse(image->job, NULL, "the list of edits is NULL");
        return NULL;
    }
    if (!(image = image_guess_light(image)))
        return NULL;
    if (image->kind != PYR_PICTURE || image_levels(image) > 1)
        return edit_bands(image, edits, count, mask);
    return pyr_collapse(edit_bands(bands_to_edit(image, edits, count), edits, count, mask), 0);
}
