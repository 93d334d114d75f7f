/*
 * Which light a picture holds. Display light lies in 0..1, where 1 is white and anything brighter
 * is clipped. Scene light has no white: a lamp may be thousands of times as bright as a wall.
 */
#ifndef COLOUR_LIGHT_H
#define COLOUR_LIGHT_H

#include "colour/space.h"

enum light {
    LIGHT_DISPLAY,
    LIGHT_UNSTATED, /* floats that may hold either, so they must not be clipped */
    LIGHT_SCENE
};

/* What the description of a picture says. */
enum light light_of(const struct colour_space *space, enum pyr_depth depth);

/* The same for floats whose greatest luminance is known. It is never LIGHT_UNSTATED. */
enum light light_guess(const struct colour_space *space, float brightest);

#endif
