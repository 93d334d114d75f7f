#include "colour/space.h"

#include <string.h>

#include "colour/model.h"

enum { ICC_SPACE_AT = 16, ICC_SPACE_SIZE = 4 }; /* the header's "data colour space" signature */

static bool same_bytes(struct blob a, struct blob b)
{
    return a.size == b.size && (!a.size || !memcmp(a.data, b.data, a.size));
}

bool colour_space_same_tags(const struct colour_space *a, const struct colour_space *b)
{
    return same_bytes(a->icc, b->icc) && same_bytes(a->png_chunks, b->png_chunks) &&
           a->adobe_rgb == b->adobe_rgb;
}

/* A profile that cannot be read is not converted from, so it is the best guess for the result. */
static bool may_stand_for_srgb(pyr_job *job, const char *name, const struct colour_space *space)
{
    const struct colour_model *model = colour_model_of(job, name, space);
    return !model || colour_models_match(model, colour_model_of(job, name, NULL));
}

/*
 * The first input's tags are kept. But a grey profile cannot describe colour, and an untagged
 * result may as well take a profile that says sRGB.
 */
void colour_space_choose(pyr_job *job, const char *name, struct colour_space *result,
                         const struct colour_space *input, struct colour_mix mix)
{
    const bool gains_colour = mix.input_colours > mix.result_colours;
    const bool may_adopt = input->icc.size && !colour_space_is_tagged(result) &&
                           !mix.stays_untagged && mix.input_colours >= mix.result_colours;
    if ((gains_colour && result->icc.size) || (may_adopt && may_stand_for_srgb(job, name, input))) {
        result->icc = input->icc;
        result->png_chunks = input->png_chunks;
        result->adobe_rgb = input->adobe_rgb;
    }
    if (!same_bytes(result->sample_type, input->sample_type))
        result->sample_type = (struct blob){0};
}

void colour_space_untag(struct colour_space *space)
{
    *space = (struct colour_space){.linear = space->linear, .undone = space->undone};
}

bool profile_describes(struct blob icc, const char *signature)
{
    return icc.size >= ICC_SPACE_AT + ICC_SPACE_SIZE &&
           !memcmp(icc.data + ICC_SPACE_AT, signature, ICC_SPACE_SIZE);
}

void colour_space_check_profile(pyr_job *job, const char *name, struct colour_space *space,
                                bool grey)
{
    if (space->icc.size < ICC_SPACE_AT + ICC_SPACE_SIZE ||
        profile_describes(space->icc, grey ? "GRAY" : "RGB "))
        return;
    job_warn(job, name, "the ICC profile does not fit %s pixels; dropped", grey ? "grey" : "RGB");
    space->icc = (struct blob){0};
}

/* Streams store these names. */
static const char *const names[] = {
    [NUMBER_USUAL] = "",           [NUMBER_INT8] = "int8",     [NUMBER_INT16] = "int16",
    [NUMBER_INT32] = "int32",      [NUMBER_UINT32] = "uint32", [NUMBER_DOUBLE] = "double",
    [NUMBER_RADIANCE] = "radiance"};

const char *number_format_name(enum number_format number)
{
    return names[number];
}

enum number_format number_format_of(const struct colour_space *space)
{
    for (size_t i = 1; i < COUNT(names); i++)
        if (same_bytes(space->sample_type,
                       (struct blob){(const uint8_t *)names[i], strlen(names[i])}))
            return (enum number_format)i;
    return NUMBER_USUAL;
}

void number_format_set(struct colour_space *space, enum number_format number)
{
    space->sample_type = (struct blob){(const uint8_t *)names[number], strlen(names[number])};
}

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
