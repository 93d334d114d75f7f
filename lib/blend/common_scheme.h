#ifndef BLEND_COMMON_SCHEME_H
#define BLEND_COMMON_SCHEME_H

#include "pyramid/scheme.h"

/*
 * The scheme that a blend works in: that of the inputs and masks that are pyramids, which must
 * agree with each other and with the request; else the request, with `usual_levels` by default.
 */
bool common_scheme(const pyr_image *const *images, size_t count, const pyr_image *const *masks,
                   size_t mask_count, const struct pyr_scheme *request, size_t usual_levels,
                   struct pyr_scheme *scheme);

#endif
