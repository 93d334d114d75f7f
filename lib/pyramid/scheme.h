/* A scheme's parameters: their defaults, their ranges, and the sizes that follow from them. */
#ifndef PYRAMID_SCHEME_H
#define PYRAMID_SCHEME_H

#include "pyramid/image.h"
#include "pyramid/method.h"

/* Fills in every default but the count of levels. Returns what is wrong with it, or NULL. */
const char *scheme_complete(struct pyr_scheme *scheme);

/* The same for a caller's request, which may be NULL. What is wrong is misuse. */
bool scheme_accept(pyr_job *job, const struct pyr_scheme *request, struct pyr_scheme *scheme);

/* Fails, saying how, if an image differs from what `wanted` sets. `source` says who wants it. */
bool scheme_agrees(const pyr_image *image, const struct pyr_scheme *wanted, const char *source);

/* The count of levels for a source of this size: the default, or the request capped. */
size_t scheme_levels(const struct pyr_scheme *scheme, struct size source);

struct size level_size(const struct pyr_scheme *scheme, struct size source, size_t level);

/* The blur of a Gaussian level, in pixels of level 0. */
double level_sigma(const struct pyr_scheme *scheme, size_t level);

/* With a above 1/2 the kernel has negative lobes, and levels overshoot. */
static inline bool has_lobes(const struct pyr_scheme *scheme)
{
    return scheme->center_weight > 0.5;
}

static inline struct size source_size(const pyr_image *image)
{
    return (struct size){image->width, image->height};
}

const char *border_word(enum pyr_border border);

#endif
