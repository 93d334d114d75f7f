/* The colour space, depth and metadata that a set of views gives to its panorama. */
#ifndef STITCH_TRAITS_H
#define STITCH_TRAITS_H

#include "pyramid/output_traits.h"
#include "stitch/scene.h"

/* Of the scene's views, only the frame numbers need be known. */
bool scene_traits(const struct scene *scene, struct output_traits *traits);

/* A picture at 1 / divisor of its size, in the traits' colour space. It may use the picture up. */
const pyr_image *conform_reduced(const struct output_traits *traits, const pyr_image *picture,
                                 size_t divisor);

/* Reads the thumbnails again if their colour space came from a picture that is now left out. */
bool scene_conform_thumbnails(struct scene *scene, const struct output_traits *traits);

#endif
