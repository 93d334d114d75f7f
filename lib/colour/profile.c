#include "colour/model.h"

#include <string.h>

/* lcms2 writes the time into the header. Our output must not depend on it, so ours have this. */
enum { DATE_AT = 24 };
static const uint8_t our_date[12] = {2000 >> 8, 2000 & 255, 0, 1, 0, 1};

bool profile_is_ours(struct blob icc)
{
    return icc.size >= DATE_AT + sizeof our_date &&
           !memcmp(icc.data + DATE_AT, our_date, sizeof our_date);
}

bool profile_is_old_table(struct blob icc)
{
    static const uint8_t table_of_1021[] = {'c', 'u', 'r', 'v', 0, 0, 0, 0, 0, 0, 3, 253};
    return profile_is_ours(icc) && memmem(icc.data, icc.size, table_of_1021, sizeof table_of_1021);
}

#ifdef HAVE_LCMS
#include <lcms2.h>

#include "core/library.h"

#ifndef LCMS_SONAME
#define LCMS_SONAME "liblcms2.so.2"
#endif

/* clang-format off */
#define LCMS_CALLS(CALL) \
    CALL(OpenProfileFromMem) CALL(CloseProfile) CALL(SaveProfileToMem) CALL(IsTag) CALL(ReadTag) \
    CALL(GetPCS) CALL(Create_sRGBProfile) CALL(CreateRGBProfile) \
    CALL(CreateGrayProfile) CALL(BuildGamma) CALL(BuildParametricToneCurve) CALL(FreeToneCurve) \
    CALL(EvalToneCurveFloat) CALL(CreateTransform) CALL(DoTransform) CALL(DeleteTransform) \
    CALL(MLUalloc) CALL(MLUsetASCII) CALL(MLUfree) CALL(WriteTag)
/* clang-format on */

/* lcms.ReadTag is cmsReadTag, and so on, once the library is loaded. CloseProfile takes NULL. */
#define DECLARE_CALL(name) __typeof__(cms##name) *(name);
static struct {
    LCMS_CALLS(DECLARE_CALL)
} lcms;

#define LIST_CALL(name) {"cms" #name, &lcms.name},
static const struct library_call calls[] = {LCMS_CALLS(LIST_CALL)};
static struct library library = {.soname = LCMS_SONAME,
                                 .purpose = "converts colours",
                                 .package = "liblcms2-2",
                                 .calls = calls,
                                 .count = COUNT(calls)};

static bool load(void)
{
    return library_try(&library);
}

bool profile_fail(pyr_job *job, const char *name)
{
    return library_load(job, name, &library) &&
           job_fail(job, name,
                    "its colours cannot be converted: its ICC profile is damaged or of an "
                    "unknown kind; remove or replace it");
}

/* ---- Making profiles ---- */

/* A formula, unlike a table, goes on above white. Type 4 is (a x + b) ^ g from d on, else c x. */
static cmsToneCurve *tone_curve(const struct colour_codes *codes)
{
    if (codes->transfer == TRANSFER_POWER)
        return lcms.BuildGamma(NULL, codes->gamma);
    const struct foot_and_power p = transfer_parameters(codes->transfer);
    const double a = 1 / (1.0 + p.offset);
    return lcms.BuildParametricToneCurve(
        NULL, 4, (const double[]){p.gamma, a, a * p.offset, 1.0 / p.slope, p.knee});
}

static cmsHPROFILE create_profile(const struct colour_codes *codes, bool grey)
{
    const double *xy = codes->primaries.xy;
    const cmsCIExyYTRIPLE primaries = {{xy[0], xy[1], 1}, {xy[2], xy[3], 1}, {xy[4], xy[5], 1}};
    cmsToneCurve *curve = tone_curve(codes);
    if (!curve)
        return NULL;
    cmsHPROFILE profile = grey ? lcms.CreateGrayProfile(&(cmsCIExyY){D50_XY, 1}, curve)
                               : lcms.CreateRGBProfile(&(cmsCIExyY){xy[6], xy[7], 1}, &primaries,
                                                       (cmsToneCurve *[]){curve, curve, curve});
    lcms.FreeToneCurve(curve);
    return profile;
}

/* Photo editors show this name. Without one, lcms2's own "RGB built-in" stays. */
static void describe_profile(cmsHPROFILE profile, const char *description)
{
    cmsMLU *text = profile && description ? lcms.MLUalloc(NULL, 1) : NULL;
    if (!text)
        return;
    if (lcms.MLUsetASCII(text, "en", "US", description))
        lcms.WriteTag(profile, cmsSigProfileDescriptionTag, text);
    lcms.MLUfree(text);
}

struct blob profile_of_codes(pyr_job *job, const struct colour_codes *codes, bool grey)
{
    if (!load())
        return (struct blob){0};
    cmsHPROFILE profile = create_profile(codes, grey);
    describe_profile(profile, grey ? NULL : colour_codes_name(codes));
    cmsUInt32Number size = 0;
    uint8_t *bytes =
        profile && lcms.SaveProfileToMem(profile, NULL, &size) ? job_alloc(job, size, 1) : NULL;
    const bool saved = bytes && lcms.SaveProfileToMem(profile, bytes, &size);
    lcms.CloseProfile(profile);
    if (!saved)
        return (struct blob){0};
    memcpy(bytes + DATE_AT, our_date, sizeof our_date);
    return (struct blob){bytes, size};
}

/* ---- Transforms ---- */

static cmsHTRANSFORM create_transform(cmsHPROFILE profile, enum profile_use use, bool grey)
{
    const struct colour_codes linear = {.primaries = {{SRGB_XY}}, .gamma = 1};
    const bool inks = use == INKS_8_TO_SRGB || use == INKS_16_TO_SRGB;
    const cmsUInt32Number theirs = use == INKS_8_TO_SRGB ? TYPE_CMYK_8
                                   : inks                ? TYPE_CMYK_16
                                   : grey                ? TYPE_GRAY_FLT
                                                         : TYPE_RGB_FLT;
    const cmsUInt32Number ours = use == INKS_8_TO_SRGB ? TYPE_RGB_8
                                 : inks                ? TYPE_RGB_16
                                                       : TYPE_RGB_FLT;
    cmsHPROFILE srgb = inks ? lcms.Create_sRGBProfile() : create_profile(&linear, false);
    cmsHTRANSFORM transform = NULL;
    if (profile && srgb && use == LIGHT_TO_TABLES)
        transform = lcms.CreateTransform(srgb, ours, profile, theirs, INTENT_PERCEPTUAL, 0);
    else if (profile && srgb)
        transform = lcms.CreateTransform(profile, theirs, srgb, ours, INTENT_PERCEPTUAL, 0);
    lcms.CloseProfile(srgb);
    return transform;
}

struct profile_transform *profile_transform(pyr_job *job, const char *name, struct blob icc,
                                            enum profile_use use)
{
    if (!load() && !profile_fail(job, name))
        return NULL;
    cmsHPROFILE profile = lcms.OpenProfileFromMem(icc.data, (cmsUInt32Number)icc.size);
    cmsHTRANSFORM transform = create_transform(profile, use, false);
    lcms.CloseProfile(profile);
    const bool made =
        transform ? job_defer(job, lcms.DeleteTransform, transform) : profile_fail(job, name);
    return made ? transform : NULL;
}

void profile_apply(struct profile_transform *transform, const void *in, void *out, size_t pixels)
{
    lcms.DoTransform(transform, in, out, (cmsUInt32Number)pixels);
}

/* ---- Reading profiles ---- */

static const struct colour_curve *read_curve(pyr_job *job, cmsHPROFILE profile, cmsTagSignature tag)
{
    const cmsToneCurve *curve = lcms.ReadTag(profile, tag);
    float light[CURVE_KNOTS];
    for (size_t i = 0; curve && i < CURVE_KNOTS; i++)
        light[i] = lcms.EvalToneCurveFloat(curve, (float)i / CURVE_SEGMENTS);
    return curve ? colour_curve_new(job, light) : NULL;
}

static bool read_matrix_and_curves(pyr_job *job, cmsHPROFILE profile, struct colour_curves *curves,
                                   struct matrix *to_xyz)
{
    static const cmsTagSignature primaries[] = {cmsSigRedColorantTag, cmsSigGreenColorantTag,
                                                cmsSigBlueColorantTag};
    static const cmsTagSignature tags[] = {cmsSigRedTRCTag, cmsSigGreenTRCTag, cmsSigBlueTRCTag};
    for (size_t c = 0; c < 3; c++) {
        const cmsCIEXYZ *primary = lcms.ReadTag(profile, primaries[c]);
        const bool repeats =
            c && lcms.ReadTag(profile, tags[c]) == lcms.ReadTag(profile, tags[c - 1]);
        curves->channel[c] = repeats ? curves->channel[c - 1] : read_curve(job, profile, tags[c]);
        if (!primary || !curves->channel[c])
            return false;
        to_xyz->m[c] = primary->X;
        to_xyz->m[3 + c] = primary->Y;
        to_xyz->m[6 + c] = primary->Z;
    }
    return matrix_invert(to_xyz, &(struct matrix){{0}});
}

/* The matrix that adapted a profile to D50 leads back to its white. Without one, take D65. */
static struct chromaticities read_primaries(cmsHPROFILE profile, const struct matrix *to_xyz)
{
    const double *stored = lcms.ReadTag(profile, cmsSigChromaticAdaptationTag);
    double white[] = {D65_XY}, xyz[3] = {0};
    struct matrix back = {{0}};
    if (stored)
        memcpy(back.m, stored, sizeof back.m);
    for (size_t i = matrix_invert(&back, &back) ? 0 : 3; i < 3; i++)
        xyz[i] = back.m[3 * i] * cmsD50X + back.m[3 * i + 1] + back.m[3 * i + 2] * cmsD50Z;
    for (size_t i = 0; xyz[0] > 0 && xyz[1] > 0 && xyz[2] > 0 && i < 2; i++)
        white[i] = xyz[i] / (xyz[0] + xyz[1] + xyz[2]);
    return primaries_of_matrix(to_xyz, white);
}

/* The luminance of each grey, for a profile that does not state it as a curve. */
static const struct colour_curve *measure_greys(pyr_job *job, cmsHPROFILE profile, bool grey)
{
    cmsHTRANSFORM transform = create_transform(profile, TABLES_TO_LIGHT, grey);
    if (!transform)
        return NULL;
    float light[CURVE_KNOTS];
    for (size_t i = 0; i < CURVE_KNOTS; i++) {
        const float sample = (float)i / CURVE_SEGMENTS;
        float rgb[3];
        lcms.DoTransform(transform, (float[]){sample, sample, sample}, rgb, 1);
        light[i] = 0.2126F * rgb[0] + 0.7152F * rgb[1] + 0.0722F * rgb[2];
    }
    lcms.DeleteTransform(transform);
    return colour_curve_new(job, light);
}

static bool read_model(pyr_job *job, cmsHPROFILE profile, struct blob icc,
                       struct colour_model *model)
{
    const bool grey = profile_describes(icc, "GRAY"), tables = lcms.IsTag(profile, cmsSigAToB0Tag);
    struct colour_curves curves = {0};
    if (!grey && !profile_describes(icc, "RGB "))
        return false;
    if (grey || tables) {
        const bool stated = !tables && lcms.GetPCS(profile) == cmsSigXYZData;
        const struct colour_curve *curve =
            stated ? read_curve(job, profile, cmsSigGrayTRCTag) : measure_greys(job, profile, grey);
        curves = (struct colour_curves){.channel = {curve, curve, curve}};
        model->tables = grey ? (struct blob){0} : icc;
        model->one_way = !grey && !lcms.IsTag(profile, cmsSigBToA0Tag);
    } else if (read_matrix_and_curves(job, profile, &curves, &model->to_xyz)) {
        model->primaries = read_primaries(profile, &model->to_xyz);
    } else {
        return false;
    }
    model->curves = job_copy(job, &curves, sizeof curves);
    return curves.channel[0] && model->curves;
}

bool profile_read(pyr_job *job, struct blob icc, struct colour_model *model)
{
    if (!load())
        return false;
    cmsHPROFILE profile = lcms.OpenProfileFromMem(icc.data, (cmsUInt32Number)icc.size);
    const bool read = profile && read_model(job, profile, icc, model);
    lcms.CloseProfile(profile);
    return read;
}

#else

bool profile_fail(pyr_job *job, const char *name)
{
    return job_fail(
        job, name,
        "its colours cannot be converted without lcms2; install liblcms2-dev and build again");
}

bool profile_read(pyr_job *job, struct blob icc, struct colour_model *model)
{
    (void)job, (void)icc, (void)model;
    return false;
}

struct blob profile_of_codes(pyr_job *job, const struct colour_codes *codes, bool grey)
{
    (void)job, (void)codes, (void)grey;
    return (struct blob){0};
}

struct profile_transform *profile_transform(pyr_job *job, const char *name, struct blob icc,
                                            enum profile_use use)
{
    (void)icc, (void)use;
    profile_fail(job, name);
    return NULL;
}

void profile_apply(struct profile_transform *transform, const void *in, void *out, size_t pixels)
{
    (void)transform, (void)in, (void)out, (void)pixels; /* no transform can exist */
}

#endif
