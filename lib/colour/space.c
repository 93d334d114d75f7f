#include "colour/space.h"

#include <stdlib.h>
#include <string.h>

#include "colour/model.h"
#include "core/locale.h"

enum { ICC_SPACE_AT = 16, ICC_SPACE_SIZE = 4 }; /* the header's "data colour space" signature */

bool colour_space_same_tags(const struct colour_space *a, const struct colour_space *b)
{
    return blob_equals(a->icc, b->icc) && blob_equals(a->png_chunks, b->png_chunks) &&
           a->adobe_rgb == b->adobe_rgb;
}

bool colour_space_states_curve(const struct colour_space *space)
{
    return colour_space_is_tagged(space) && !colour_chunk(space, PRIMARIES_CHUNK, PRIMARIES_SIZE);
}

void colour_space_untag(struct colour_space *space)
{
    space->icc = space->png_chunks = space->linear_icc = (struct blob){0};
    space->adobe_rgb = false;
}

static void take_tags(struct colour_space *space, const struct colour_space *from)
{
    space->icc = from->icc;
    space->png_chunks = from->png_chunks;
    space->adobe_rgb = from->adobe_rgb;
    space->linear_icc = from->linear_icc;
}

static bool stands_for_srgb(pyr_job *job, const struct colour_space *space)
{
    const struct colour_model *model = colour_model_try(job, space);
    return model && colour_models_match(model, colour_model_try(job, NULL));
}

static bool is_one_way(pyr_job *job, const struct colour_space *space)
{
    const struct colour_model *model = space->icc.size ? colour_model_try(job, space) : NULL;
    return model && model->one_way;
}

/*
 * The first input's tags are kept. But a grey profile cannot describe colour, nothing can be
 * converted to a scanner's profile, and an untagged result may as well take one that says sRGB.
 */
void colour_space_choose(pyr_job *job, const char *name, struct colour_space *result,
                         const struct colour_space *input, struct colour_mix mix)
{
    const bool gains_colour = mix.input_colours > mix.result_colours;
    const bool may_adopt = input->icc.size && !colour_space_is_tagged(result) &&
                           !mix.stays_untagged && mix.input_colours >= mix.result_colours;
    if (gains_colour && mix.result_colours && result->icc.size && is_one_way(job, input)) {
        colour_space_untag(result);
    } else if ((gains_colour && result->icc.size) || (may_adopt && stands_for_srgb(job, input))) {
        take_tags(result, input);
    } else if (!colour_space_same_tags(result, input) && is_one_way(job, result)) {
        job_note_loss(job, name, "the first input's profile cannot describe the result");
        if (mix.input_colours < mix.result_colours || is_one_way(job, input))
            colour_space_untag(result);
        else
            take_tags(result, input);
    }
    if (!blob_equals(result->sample_type, input->sample_type))
        result->sample_type = (struct blob){0};
}

void colour_space_make_scene(pyr_job *job, const char *name, struct colour_space *space)
{
    if (colour_space_states_curve(space)) {
        const struct colour_model *model = colour_model_of(job, name, space);
        colour_space_untag(space);
        if (model)
            space->png_chunks = primaries_chunk(job, &model->primaries);
    }
    space->linear = true;
    space->undone = NULL;
    space->light = LIGHT_SCENE;
}

static bool has_linear_curves(const struct colour_model *model)
{
    const struct colour_curves *c = model->curves;
    return c && !model->tables.size && c->channel[0]->identity && c->channel[1]->identity &&
           c->channel[2]->identity;
}

/*
 * The sRGB profile that we give to floats says no more than their light, so it is dropped. Version
 * 1.1.0 wrote either light through a tabulated curve, which therefore states neither.
 */
void colour_space_light_from_tags(pyr_job *job, struct colour_space *space)
{
    const struct blob icc = space->icc;
    const struct colour_model *model =
        colour_space_states_curve(space) ? colour_model_try(job, space) : NULL;
    if (!model || profile_is_old_table(icc))
        return;
    if (has_linear_curves(model)) {
        colour_space_make_scene(job, NULL, space);
        space->linear_icc = icc;
        return;
    }
    space->light = LIGHT_DISPLAY;
    if (profile_is_ours(icc) && stands_for_srgb(job, space))
        colour_space_untag(space);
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
        if (blob_equals(space->sample_type,
                        (struct blob){(const uint8_t *)names[i], strlen(names[i])}))
            return (enum number_format)i;
    return NUMBER_USUAL;
}

void number_format_set(struct colour_space *space, enum number_format number)
{
    space->sample_type = (struct blob){(const uint8_t *)names[number], strlen(names[number])};
}

bool no_data_of(const struct colour_space *space, double *value)
{
    char text[64] = {0}, *end = text;
    if (!space->no_data.size || space->no_data.size >= sizeof text)
        return false;
    memcpy(text, space->no_data.data, space->no_data.size);
    const locale_t before = enter_c_locale();
    *value = strtod(text, &end);
    leave_c_locale(before);
    return end != text;
}
