#include "colour/model.h"

#include <math.h>

static const struct colour_curves *curves_of_codes(pyr_job *job, const struct colour_codes *codes)
{
    float light[CURVE_KNOTS];
    for (size_t i = 0; i < COUNT(light); i++)
        light[i] = transfer_light(codes, (float)i / CURVE_SEGMENTS);
    const struct colour_curve *curve = colour_curve_new(job, light);
    const struct colour_curves curves = {.channel = {curve, curve, curve}};
    return job_copy(job, &curves, sizeof curves);
}

/* A profile is there for readers that do not know the codes of a cICP chunk. */
const struct colour_model *colour_model_try(pyr_job *job, const struct colour_space *space)
{
    struct colour_codes codes = colour_codes_of(space);
    const bool by_profile = space && space->icc.size && !codes.from_cicp;
    if (by_profile)
        codes = colour_codes_of(NULL);
    if (codes.unknown)
        return NULL;
    struct colour_model model = {.primaries = codes.primaries,
                                 .hdr = transfer_is_hdr(codes.transfer)};
    primaries_to_xyz(&codes.primaries, &model.to_xyz);
    for (size_t i = 0; i < COUNT(model.to_xyz.m); i++)
        model.to_xyz.m[i] /= transfer_white(codes.transfer);
    if (codes.transfer != TRANSFER_SRGB)
        model.curves = curves_of_codes(job, &codes);
    if (by_profile && !profile_read(job, space->icc, &model))
        return NULL;
    if (job_ok(job) && colour_curves_match(model.curves, NULL))
        model.curves = NULL;
    return job_copy(job, &model, sizeof model);
}

const struct colour_model *colour_model_of(pyr_job *job, const char *name,
                                           const struct colour_space *space)
{
    const struct colour_model *model = colour_model_try(job, space);
    if (model || !space)
        return model;
    const uint8_t *cicp = colour_chunk(space, "cICP", 4);
    if (space->icc.size)
        profile_fail(job, name);
    else if (cicp)
        job_fail(job, name,
                 "its colours cannot be converted: the cICP or nclx codes %u/%u/%u/%u are not "
                 "supported; write PNG, which keeps them",
                 cicp[0], cicp[1], cicp[2], cicp[3]);
    return NULL;
}

/* The many profiles that call themselves sRGB differ by half of this tolerance. */
bool colour_primaries_match(const struct colour_model *a, const struct colour_model *b)
{
    if (!a || !b || a->tables.size || b->tables.size)
        return false;
    for (size_t i = 0; i < COUNT(a->to_xyz.m); i++)
        if (fabs(a->to_xyz.m[i] - b->to_xyz.m[i]) > 1e-3)
            return false;
    return true;
}

bool colour_models_match(const struct colour_model *a, const struct colour_model *b)
{
    return colour_primaries_match(a, b) && colour_curves_match(a->curves, b->curves);
}
