/* Building and collapsing pyramids. All take and pass on NULL. */
#ifndef PYRAMID_BUILD_H
#define PYRAMID_BUILD_H

#include "pyramid/step.h"

/* An empty Gaussian pyramid for `like`, in a complete scheme whose levels are still a request. */
pyr_image *pyramid_plan(const pyr_image *like, const struct pyr_scheme *scheme);

/* The Gaussian pyramid of any rows of the source's size, in the scheme and levels of `plan`. */
const pyr_image *gaussian_of(const pyr_image *plan, struct rows *rows);

/* band l = G(l) - up(G(l + 1)) */
const pyr_image *bands_of(const pyr_image *gaussian);

/* Rebuilds a Laplacian pyramid from `level` on, given a new Gaussian level there. */
void rebuild_from(pyr_image *laplacian, size_t level, struct rows *gaussian);

/* The rows of the picture that an image stands for, in 0..1 if a file of its depth would be. */
struct rows *picture_rows(const pyr_image *image);

/* A mask's weights, in 0..1: its grey as stored, whatever its light, times its alpha. */
struct rows *mask_rows(const pyr_image *mask);

/* A Laplacian pyramid's Gaussian level, with any padding. */
struct rows *collapse_to(const pyr_image *laplacian, size_t level);

/* Multiplies each band by the alpha of its Gaussian level. Other images pass unchanged. */
const pyr_image *visible_bands(const pyr_image *image);

/* Cuts the padding off rows of a level's size. */
struct rows *without_padding(const pyr_image *pyramid, struct rows *rows, size_t level);

#endif
