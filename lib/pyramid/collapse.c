/* Collapsing a Laplacian pyramid: from the residual down, G(l) = band l + up(G(l + 1)). */
#include "ops/ops.h"
#include "pyramid/pyramid.h"

/* G(l) = band l + up(G(l + 1)), from G(`from`) down to G(`to`). Without bands, detail is zero. */
static struct rows *descend(const pyr_image *pyramid, struct rows *rows, size_t from, size_t to,
                            bool with_bands)
{
    for (size_t l = from; l-- > to;) {
        rows = step_up(pyramid, rows, l, with_bands ? pyramid->level[l] : NULL, 1);
        if (l > to)
            rows_store(rows);
    }
    return rows;
}

struct rows *collapse_to(const pyr_image *laplacian, size_t level)
{
    if (!laplacian)
        return NULL;
    const size_t top = image_levels(laplacian) - 1;
    return descend(laplacian, laplacian->level[top], top, level, true);
}

const pyr_image *visible_bands(const pyr_image *image)
{
    if (!image || image->kind != PYR_LAPLACIAN || !has_alpha(image_channels(image)))
        return image;
    pyr_image *seen = image_copy(image, PYR_LAPLACIAN);
    const size_t top = image_levels(image) - 1;
    struct rows *gaussian = image->level[top];
    for (size_t l = top; seen && l--;) {
        gaussian = descend(image, rows_store(gaussian), l + 1, l, true);
        struct rows *colour = rows_multiply(rows_colour(image->level[l]), rows_alpha(gaussian));
        seen->level[l] = rows_join_channels(colour, rows_constant_like(colour, 1, 1));
    }
    return image_done(seen);
}

struct rows *without_padding(const pyr_image *pyramid, struct rows *rows, size_t level)
{
    if (!rows || !pyramid->scheme.pad)
        return rows;
    const size_t step = (size_t)1 << level;
    return rows_crop(rows, 0, 0, min_size(ceil_div(pyramid->width, step), rows->width),
                     min_size(ceil_div(pyramid->height, step), rows->height), PYR_MIRROR);
}

const pyr_image *pyr_steps(const pyr_image *image, size_t level)
{
    if (!check_level(image, level))
        return NULL;
    if (is_gradient(image->kind)) {
        job_fail(image->job, image->name, "is a %s; steps need a Laplacian or Gaussian pyramid",
                 kind_phrase(image->kind));
        return NULL;
    }
    const size_t top = image_levels(image) - 1;
    pyr_image *steps = image_like(image, PYR_PICTURE, top + 1 - level);
    if (!steps)
        return NULL;
    struct rows *known = image->level[top];
    for (size_t l = top + 1; l-- > level;) {
        if (l < top)
            known = image->kind == PYR_LAPLACIAN ? descend(image, known, l + 1, l, true)
                                                 : image->level[l];
        if (l)
            rows_store(known);
        steps->level[top - l] = without_padding(image, descend(image, known, l, 0, false), 0);
    }
    steps->scheme = (struct pyr_scheme){.levels = image_levels(steps)};
    steps->overshoots = true;
    return image_done(steps);
}
