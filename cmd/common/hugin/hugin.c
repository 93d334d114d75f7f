#include "common/hugin/hugin.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/report.h"

struct hugin_options hugin;

/* A number with a sign, which may be written "+-" as Hugin does. Takes and passes on NULL. */
static const char *scan_signed(const char *text, long *value)
{
    if (!text || (*text != '+' && *text != '-'))
        return NULL;
    text += *text == '+';
    if (!isdigit((unsigned char)text[*text == '-']))
        return NULL;
    char *end = NULL;
    errno = 0;
    *value = strtol(text, &end, 10);
    return errno ? NULL : end;
}

static bool parse_canvas(const char *text)
{
    char size[32] = "";
    struct box box = {0};
    const size_t length = strcspn(text, "+-");
    if (length >= sizeof size || !size_value.parse(&size_value, memcpy(size, text, length), &box) ||
        !box.width || !box.height)
        return false;
    hugin = (struct hugin_options){.width = box.width, .height = box.height, .wrap = hugin.wrap};
    const char *rest =
        text[length] ? scan_signed(scan_signed(text + length, &hugin.x), &hugin.y) : "";
    return rest && !*rest;
}

static bool parse_format_or_canvas(const struct value_type *type, const char *text, void *target)
{
    (void)type;
    return isdigit((unsigned char)*text)
               ? parse_canvas(text)
               : image_format_value.parse(&image_format_value, text, target);
}

static bool is_one_of(const char *text, const char *word, const char *other)
{
    return !strcasecmp(text, word) || !strcasecmp(text, other);
}

static bool parse_wrap(const struct value_type *type, const char *text, void *target)
{
    (void)type;
    if (is_one_of(text, "vertical", "both"))
        usage_error("--wrap=%s is not supported: only left and right can be joined", text);
    *(bool *)target = is_one_of(text, "", "horizontal");
    return *(bool *)target || is_one_of(text, "none", "open");
}

static bool parse_depth(const struct value_type *type, const char *text, void *target)
{
    (void)type;
    const bool is_deeper = is_one_of(text, "32", "uint32") || is_one_of(text, "r64", "real64") ||
                           !strcasecmp(text, "double");
    const bool is_float =
        is_deeper || is_one_of(text, "float", "r32") || !strcasecmp(text, "real32");
    if (is_deeper)
        defer_warning("--depth %s is taken as float, which is the deepest", text);
    *(enum pyr_depth *)target = is_one_of(text, "8", "uint8")     ? PYR_DEPTH_8
                                : is_one_of(text, "16", "uint16") ? PYR_DEPTH_16
                                : is_float                        ? PYR_DEPTH_FLOAT
                                                                  : PYR_DEPTH_AUTO;
    return *(enum pyr_depth *)target != PYR_DEPTH_AUTO;
}

/* enblend's negative count is taken off its own maximum, which is not our default. */
static bool parse_levels(const struct value_type *type, const char *text, void *target)
{
    size_t fewer = 0;
    (void)type;
    *(size_t *)target = 0;
    if (*text == '-' && levels_value.parse(&levels_value, text + 1, &fewer)) {
        defer_warning("--levels %s is taken as auto; for a narrower blend, give a count", text);
        return true;
    }
    return is_one_of(text, "auto", "automatic") || levels_value.parse(&levels_value, text, target);
}

static const char own_colours[] = "colours are blended as they are stored, or with --linear";

/* This and the next accept the one value that says what is done anyway. */
static bool parse_space(const struct value_type *type, const char *text, void *target)
{
    (void)type, (void)target;
    if (!is_one_of(text, "identity", "id"))
        usage_error("--blend-colorspace=%s is not supported: %s", text, own_colours);
    return true;
}

static bool parse_selector(const struct value_type *type, const char *text, void *target)
{
    (void)type, (void)target;
    if (strcasecmp(text, "all-layers") != 0)
        usage_error("--layer-selector=%s is not supported: every page of a file is used", text);
    return true;
}

static bool parse_verbosity(const struct value_type *type, const char *text, void *target)
{
    (void)type;
    *(bool *)target = strcmp(text, "0") != 0;
    return !text[strspn(text, "0123456789v")];
}

static const struct value_type canvas_value =
    CUSTOM(parse_format_or_canvas, "a format such as png, or a canvas such as 4000x2000+100+50");
static const struct value_type wrap_value = CUSTOM(parse_wrap, "horizontal|none");
static const struct value_type depth_value = CUSTOM(parse_depth, "8|16|float");
static const struct value_type level_count_value =
    CUSTOM(parse_levels, "a whole number from 1 up, max or auto");
static const struct value_type verbosity_value = CUSTOM(parse_verbosity, "a whole number");
static const struct value_type space_value = CUSTOM(parse_space, "identity");
static const struct value_type selector_value = CUSTOM(parse_selector, "all-layers");

static const char no_masks[] = "masks are neither saved nor loaded";

const struct option_spec hugin_options[] = {
    {'f', "format", "FORMAT|WxH+X+Y", &canvas_value, &shared.writing.format,
     "output format, or the result's size and position"},
    {'w', "wrap", "[=MODE]", &wrap_value, &hugin.wrap,
     "join the left and right edges, for 360 degrees"},
    {'n', "levels", "N", &level_count_value, &shared.scheme.levels,
     "pyramid levels, or max; more blend wider (auto)"},
    {'d', "depth", "8|16|float", &depth_value, &shared.writing.depth,
     "bits for each sample (as in the input)"},
    {'l', "blend-levels", "N", &level_count_value, &shared.scheme.levels, NULL},
    {'v', "verbose", "[=LEVEL]", &verbosity_value, &shared.progress, NULL},
    {0, "no-ciecam", NULL, &ignored_value, NULL, NULL},
    {'c', "ciecam", NULL, &refused_value, NULL, own_colours},
    {0, "blend-colorspace", "SPACE", &space_value, NULL, NULL},
    {0, "fallback-profile", "FILE", &refused_value, NULL, "a picture with no profile is sRGB"},
    {'g', "gimp-alpha", NULL, &refused_value, NULL, "alpha is always written unassociated"},
    {0, "save-masks", "[=TEMPLATE]", &refused_value, NULL, no_masks},
    {0, "load-masks", "[=TEMPLATE]", &refused_value, NULL, no_masks},
    {0, "layer-selector", "ALGORITHM", &selector_value, NULL, NULL},
    {0, "parameter", "KEY", &refused_value, NULL, "it tunes another program's algorithms"},
    {0},
};
