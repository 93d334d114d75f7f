#include "colour/space.h"

/* Sharpening or fusion can take display light past 1, but not by a whole stop. */
#define BRIGHTEST_DISPLAY_LIGHT 2

enum light light_of(const struct colour_space *space, enum pyr_depth depth)
{
    if (depth != PYR_DEPTH_FLOAT)
        return LIGHT_DISPLAY;
    return number_format_of(space) == NUMBER_RADIANCE ? LIGHT_SCENE : LIGHT_UNSTATED;
}

/* Floats that are marked as linear are scene light, however dim. */
enum light light_guess(const struct colour_space *space, float brightest)
{
    const bool is_stated = space->linear || light_of(space, PYR_DEPTH_FLOAT) == LIGHT_SCENE;
    return is_stated || brightest > BRIGHTEST_DISPLAY_LIGHT ? LIGHT_SCENE : LIGHT_DISPLAY;
}
