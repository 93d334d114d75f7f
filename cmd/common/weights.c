#include "common/weights.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "common/report.h"

enum { LARGEST_EXPONENT = 10 };

static struct pyr_fuse chosen = {.contrast = NAN, .saturation = NAN, .exposedness = NAN};

static const char *const range_words[] = {[PYR_RANGE_FIT] = "fit", [PYR_RANGE_CLIP] = "clip"};
static const struct value_type exponent_value = REAL(0, LARGEST_EXPONENT, "a number from 0 to 10");
static const struct value_type range_value = CHOICE(range_words);

/* ---- enfuse's options, which start at its defaults ---- */

enum { USUAL_WINDOW = 5 };

static struct pyr_summed_weights enfuse = {
    .exposure = 1, .saturation = 0.2, .optimum = 0.5, .width = 0.2, .window = USUAL_WINDOW};
static const char *edge_scale = "0", *projector = "average";
static bool sets_weights, sets_mask;
static double unused;

static bool parse_weight(const struct value_type *type, const char *text, void *target)
{
    sets_weights = true;
    return parse_ratio(type, text, target);
}

/* The type's `most` is 1 for the hard mask. Of the two options the last counts. */
static bool parse_mask(const struct value_type *type, const char *text, void *target)
{
    sets_mask = true;
    *(bool *)target = type->most > 0;
    return !*text;
}

static bool parse_curve(const struct value_type *type, const char *text, void *target)
{
    (void)type, (void)target;
    sets_weights = true;
    return !strcasecmp(text, "gaussian") || !strcasecmp(text, "gauss");
}

/* Whether the first of some numbers, which are parted by colons, is zero. */
static bool starts_with_zero(const char *text)
{
    const size_t zeros = strspn(text, "0.");
    return zeros && strchr("%:", text[zeros]);
}

static bool parse_cutoff(const struct value_type *type, const char *text, void *target)
{
    const char *upper = strchr(text, ':');
    (void)type, (void)target;
    sets_weights = true;
    return starts_with_zero(text) && (!upper || !strncmp(upper, ":100%", strlen(":100%")));
}

static bool parse_text(const struct value_type *type, const char *text, void *target)
{
    (void)type;
    *(const char **)target = text;
    return true;
}

static const struct value_type share_value = {
    .takes = "a number from 0 to 1", .parse = parse_weight, .most = 1};
static const struct value_type width_value = {
    .takes = "a number above 0", .parse = parse_weight, .least = ABOVE_ZERO, .most = 1e6};
static const struct value_type entropy_value =
    CUSTOM(parse_weight, "only 0 (entropy is not measured)");
static const struct value_type hard_value = {.takes = "no value", .parse = parse_mask, .most = 1};
static const struct value_type soft_value = CUSTOM(parse_mask, "no value");
static const struct value_type curve_value = CUSTOM(parse_curve, "only gaussian");
static const struct value_type cutoff_value = CUSTOM(parse_cutoff, "only 0%:100%");
static const struct value_type window_value = WHOLE(3, 99, "a whole number from 3 to 99");
static const struct value_type text_value = CUSTOM(parse_text, "a value");

/*
 * A hard mask of contrast is enfuse's way to stack focus. Local contrast is seldom a quarter of the
 * other measures, which reach 1, so it needs four times their shares to be the chief one.
 */
static bool asks_for_focus(void)
{
    return enfuse.hard_mask && enfuse.contrast > 0 &&
           enfuse.contrast >= 4 * (enfuse.exposure + enfuse.saturation);
}

static void check_enfuse_options(struct pyr_fuse *fuse)
{
    const bool finds_edges = !starts_with_zero(edge_scale);
    const bool projects = strcasecmp(projector, "average") != 0;
    if (asks_for_focus() || (fuse->focus && !sets_weights)) {
        fuse->focus = true;
        const char *ignored = finds_edges                     ? "contrast-edge-scale"
                              : projects                      ? "gray-projector"
                              : enfuse.window != USUAL_WINDOW ? "contrast-window-size"
                                                              : NULL;
        if (ignored)
            warning("--%s is ignored: a focus stack has its own measure of sharpness", ignored);
        return;
    }
    if (projects)
        usage_error("--gray-projector=%s is not supported: grey is the average", projector);
    if (finds_edges && enfuse.contrast > 0)
        usage_error("--contrast-edge-scale is not supported: contrast is the local deviation");
    fuse->summed = sets_weights || sets_mask ? &enfuse : NULL;
}

const struct option_spec weight_options[] = {
    {0, "range", NULL, &range_value, &chosen.range,
     "save extreme highlights and shadows, or not (fit)"},
    {0, "contrast", "P", &exponent_value, &chosen.contrast,
     "how much to favour fine detail, 0 to 10 (1)"},
    {0, "saturation", "P", &exponent_value, &chosen.saturation,
     "how much to favour rich colour, 0 to 10 (1)"},
    {0, "exposedness", "P", &exponent_value, &chosen.exposedness,
     "how much to favour mid-tones, 0 to 10 (1)"},
    {0, "exposure-weight", "W", &share_value, &enfuse.exposure, NULL},
    {0, "saturation-weight", "W", &share_value, &enfuse.saturation, NULL},
    {0, "contrast-weight", "W", &share_value, &enfuse.contrast, NULL},
    {0, "entropy-weight", "W", &entropy_value, &unused, NULL},
    {0, "exposure-optimum", "V", &share_value, &enfuse.optimum, NULL},
    {0, "exposure-mu", "V", &share_value, &enfuse.optimum, NULL},
    {0, "exposure-width", "W", &width_value, &enfuse.width, NULL},
    {0, "exposure-sigma", "W", &width_value, &enfuse.width, NULL},
    {0, "exposure-weight-function", "NAME", &curve_value, NULL, NULL},
    {0, "exposure-cutoff", "CUT", &cutoff_value, NULL, NULL},
    {0, "hard-mask", "[=]", &hard_value, &enfuse.hard_mask, NULL},
    {0, "soft-mask", "[=]", &soft_value, &enfuse.hard_mask, NULL},
    {0, "contrast-window-size", "N", &window_value, &enfuse.window, NULL},
    {0, "contrast-edge-scale", "SCALE", &text_value, &edge_scale, NULL},
    {0, "gray-projector", "NAME", &text_value, &projector, NULL},
    /* These act only with an edge scale or an entropy weight. */
    {0, "contrast-min-curvature", "C", &ignored_value, NULL, NULL},
    {0, "entropy-cutoff", "CUT", &ignored_value, NULL, NULL},
    {0, "entropy-window-size", "N", &ignored_value, NULL, NULL},
    {0},
};

/* An exponent that was not given is 1. */
static double or_one(double exponent)
{
    return isnan(exponent) ? 1 : exponent;
}

void check_weights(struct pyr_fuse *fuse)
{
    const bool given =
        !isnan(chosen.contrast) || !isnan(chosen.saturation) || !isnan(chosen.exposedness);
    fuse->contrast = or_one(chosen.contrast);
    fuse->saturation = or_one(chosen.saturation);
    fuse->exposedness = or_one(chosen.exposedness);
    fuse->range = chosen.range;
    check_enfuse_options(fuse);
    const bool all_ones = fuse->contrast == 1 && fuse->saturation == 1 && fuse->exposedness == 1;
    fuse->exponents = given && !(fuse->focus && all_ones);
    if (fuse->exponents && fuse->summed)
        usage_error("enfuse's weights do not go with --contrast, --saturation or --exposedness");
}

/* The library goes by the frames' depth, but it is the output's that matters. */
enum pyr_range range_for(const struct task *task)
{
    const struct pyr_output *writing = &task->writing;
    if (chosen.range)
        return chosen.range;
    if (writing->depth)
        return writing->depth == PYR_DEPTH_FLOAT ? PYR_RANGE_CLIP : PYR_RANGE_FIT;
    const enum pyr_format format =
        writing->format || !task->output ? writing->format : pyr_format_of_name(task->output);
    if (!format || format == PYR_PNM || format == PYR_TIFF)
        return PYR_RANGE_AUTO;
    return format == PYR_PFM || format == PYR_EXR ? PYR_RANGE_CLIP : PYR_RANGE_FIT;
}
