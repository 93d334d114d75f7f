#include "blend/blend.h"

static const char *name_of(const pyr_image *image)
{
    return image->name ? image->name : "another input";
}

/* Images need equal counts of levels, unless the options ask for fewer. A mask may have more. */
static bool levels_agree(const pyr_image *image, const pyr_image *first, size_t levels,
                         bool is_mask, bool lowered)
{
    const size_t has = image_levels(image);
    return has == levels || (has > levels && (is_mask || lowered)) ||
           job_fail(image->job, image->name,
                    "has %zu levels, but %s has %zu; set the levels to %zu", has, name_of(first),
                    image_levels(first), min_size(has, image_levels(first)));
}

bool common_scheme(const pyr_image *const *images, size_t count, const pyr_image *const *masks,
                   size_t mask_count, const struct pyr_scheme *request, size_t usual_levels,
                   struct pyr_scheme *scheme)
{
    const pyr_image *first = NULL;
    for (size_t i = 0; i < count + mask_count; i++) {
        const pyr_image *image = i < count ? images[i] : masks[i - count];
        if (image->kind != PYR_GAUSSIAN && image->kind != PYR_LAPLACIAN)
            continue;
        if (!first) {
            first = image;
            *scheme = first->scheme;
            if (request->levels)
                scheme->levels = min_size(request->levels, scheme->levels);
        }
        if (!scheme_agrees(image, request, "the options") ||
            !scheme_agrees(image, &first->scheme, name_of(first)) ||
            !scheme_agrees(first, &image->scheme, name_of(image)) ||
            !levels_agree(image, first, scheme->levels, i >= count,
                          request->levels == scheme->levels))
            return false;
    }
    if (first)
        return true;
    if (!scheme_accept(images[0]->job, request, scheme))
        return false;
    scheme->levels = request->levels ? request->levels : usual_levels;
    return true;
}
