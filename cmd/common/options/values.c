#include "common/options/values.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "pyr.h"

/* Scanners return the rest of the text, or NULL if it does not match. They take NULL too. */

static const char *scan_char(const char *text, char wanted)
{
    return text && tolower((unsigned char)*text) == wanted ? text + 1 : NULL;
}

/* Huge numbers saturate. */
static const char *scan_whole(const char *text, size_t *value)
{
    if (!text || !isdigit((unsigned char)*text))
        return NULL;
    char *end = NULL;
    *value = strtoull(text, &end, 10);
    return end;
}

/* Decimal only: strtod alone would also take spaces, hexadecimal, "nan" and "inf". */
static const char *scan_real(const char *text, double *value)
{
    if (!text)
        return NULL;
    char *end = NULL;
    *value = strtod(text, &end);
    const bool decimal = end > text && (size_t)(end - text) <= strspn(text, "0123456789+-.eE");
    return decimal && isfinite(*value) ? end : NULL;
}

static const char *scan_offset(const char *text, long *value)
{
    const bool negative = text && *text == '-';
    size_t size = 0;
    text = scan_whole(text && (negative || *text == '+') ? text + 1 : text, &size);
    if (size > PYR_MAX_SIDE)
        return NULL;
    *value = negative ? -(long)size : (long)size;
    return text;
}

static bool at_end(const char *rest)
{
    return rest && !*rest;
}

static bool in_range(const struct value_type *type, double value)
{
    return value >= type->least && value <= type->most;
}

bool parse_whole(const struct value_type *type, const char *text, void *target)
{
    size_t *value = target;
    return at_end(scan_whole(text, value)) && in_range(type, (double)*value);
}

bool parse_real(const struct value_type *type, const char *text, void *target)
{
    double *value = target;
    return at_end(scan_real(text, value)) && in_range(type, *value);
}

bool parse_ratio(const struct value_type *type, const char *text, void *target)
{
    double *value = target, divisor = 1;
    const char *rest = scan_real(text, value);
    if (scan_char(rest, '%'))
        rest++, divisor = 100;
    else if (scan_char(rest, '/'))
        rest = scan_real(rest + 1, &divisor);
    return at_end(rest) && divisor > 0 && in_range(type, *value /= divisor);
}

bool choice_word(const struct value_type *type, unsigned index, const char **word)
{
    if (type->word_at)
        return type->word_at(index, word);
    *word = index < type->count ? type->words[index] : NULL;
    return index < type->count;
}

bool parse_choice(const struct value_type *type, const char *text, void *target)
{
    const char *word = NULL;
    for (unsigned i = 0; choice_word(type, i, &word); i++) {
        if (word && !strcasecmp(text, word)) {
            memcpy(target, &i, sizeof i);
            return true;
        }
    }
    return false;
}

static bool parse_file(const struct value_type *type, const char *text, void *target)
{
    (void)type;
    *(const char **)target = text;
    return *text;
}

static bool parse_levels(const struct value_type *type, const char *text, void *target)
{
    size_t *levels = target;
    *levels = PYR_MAX_LEVELS;
    if (strcasecmp(text, "max") != 0 && !parse_whole(type, text, levels))
        return false;
    *levels = *levels < PYR_MAX_LEVELS ? *levels : PYR_MAX_LEVELS;
    return true;
}

static bool parse_scale(const struct value_type *type, const char *text, void *target)
{
    *(double *)target = 0;
    return !strcasecmp(text, "auto") || parse_ratio(type, text, target);
}

/* A number, then perhaps a prefix that multiplies it by a power of `base`. */
static const char *scan_amount(const char *text, double base, size_t *amount)
{
    static const char prefixes[] = "kmgt";
    double value = 0;
    text = scan_real(text, &value);
    const char *prefix = text && *text ? strchr(prefixes, tolower((unsigned char)*text)) : NULL;
    if (prefix)
        value *= pow(base, (double)(prefix - prefixes + 1));
    if (!text || value < 1 || value > 1e18)
        return NULL;
    *amount = (size_t)value;
    return prefix ? text + 1 : text;
}

static bool parse_bytes(const struct value_type *type, const char *text, void *target)
{
    (void)type;
    const char *rest = scan_amount(text, 1024, target);
    return rest && (!*rest || !strcasecmp(rest, "B") || !strcasecmp(rest, "iB"));
}

static bool parse_pixels(const struct value_type *type, const char *text, void *target)
{
    (void)type;
    const char *rest = scan_amount(text, 1000, target);
    return at_end(rest) || at_end(scan_char(rest, 'p'));
}

static const char *scan_side(const char *text, size_t *side)
{
    text = scan_whole(text, side);
    return text && *side >= 1 && *side <= PYR_MAX_SIDE ? text : NULL;
}

static bool parse_size(const struct value_type *type, const char *text, void *target)
{
    struct box *box = target;
    (void)type;
    *box = (struct box){0};
    const char *rest = scan_char(scan_char(text, 'x') ? text : scan_side(text, &box->width), 'x');
    return box->width && at_end(rest) ? true : at_end(scan_side(rest, &box->height));
}

/* N stands for NxN. */
static bool parse_square(const char *text, struct box *box)
{
    *box = (struct box){0};
    const bool is_side = at_end(scan_side(text, &box->width));
    box->height = box->width;
    return is_side;
}

static bool parse_fit(const struct value_type *type, const char *text, void *target)
{
    return parse_square(text, target) || parse_size(type, text, target);
}

static bool parse_fill(const struct value_type *type, const char *text, void *target)
{
    const struct box *box = target;
    return parse_fit(type, text, target) && box->width && box->height;
}

static bool parse_grid(const struct value_type *type, const char *text, void *target)
{
    const struct box *box = target;
    return parse_size(type, text, target) && box->width && box->height;
}

static bool parse_angles(const struct value_type *type, const char *text, void *target)
{
    struct angles *a = target;
    text = scan_real(scan_char(scan_real(text, &a->yaw), ','), &a->pitch);
    return at_end(scan_real(scan_char(text, ','), &a->roll)) && in_range(type, a->yaw) &&
           in_range(type, a->pitch) && in_range(type, a->roll);
}

static bool parse_region(const struct value_type *type, const char *text, void *target)
{
    struct pyr_region *region = target;
    (void)type;
    *region = (struct pyr_region){0};
    text = scan_side(scan_char(scan_side(text, &region->width), 'x'), &region->height);
    if (at_end(text))
        return true;
    text = scan_whole(scan_char(scan_whole(scan_char(text, '+'), &region->x), '+'), &region->y);
    return at_end(text) && region->x < PYR_MAX_SIDE && region->y < PYR_MAX_SIDE;
}

static bool parse_position(const struct value_type *type, const char *text, void *target)
{
    struct position *at = target;
    (void)type;
    at->given = true;
    return at_end(scan_offset(scan_char(scan_offset(text, &at->x), ','), &at->y));
}

static bool parse_split(const struct value_type *type, const char *text, void *target)
{
    struct split *split = target;
    double percent = 50;
    const char axis = (char)tolower((unsigned char)*text);
    if (axis != 'x' && axis != 'y')
        return false;
    const char *rest = text[1] ? scan_real(scan_char(text + 1, ':'), &percent) : "";
    *split = (struct split){axis, percent / 100};
    return (at_end(rest) || at_end(scan_char(rest, '%'))) && in_range(type, percent);
}

size_t scan_list(const char *text, double *numbers, size_t most)
{
    for (size_t count = 0; text && count < most; text = scan_char(text, ',')) {
        double divisor = 1;
        text = scan_real(text, &numbers[count]);
        text = scan_char(text, '/') ? scan_real(text + 1, &divisor) : text;
        if (!text || !(divisor >= 1))
            return 0;
        numbers[count++] /= divisor;
        if (at_end(text))
            return count;
    }
    return 0;
}

const char *scan_levels(const char *text, size_t *first, size_t *last)
{
    text = scan_whole(text, first);
    if (!text)
        return NULL;
    *last = *first;
    const char *rest = scan_char(text, '-');
    if (rest) {
        *last = PYR_LAST_LEVEL;
        text = *rest == '=' ? rest : scan_whole(rest, last);
    }
    return *first <= *last ? scan_char(text, '=') : NULL;
}

const char *overlooked_unit(const struct value_type *type, const char *text)
{
    double value = 0;
    if (type == &bytes_value && at_end(scan_real(text, &value)) && value < 1024 * 1024)
        return "counts bytes; add M for mebibytes, or G for gibibytes";
    if (type == &split_value && *text && at_end(scan_real(scan_char(text + 1, ':'), &value)) &&
        value > 0 && value < 1)
        return "counts in percent; the middle is 50";
    return NULL;
}

const struct value_type file_value = CUSTOM(parse_file, "a name");
const struct value_type sigma_value =
    REAL(ABOVE_ZERO, PYR_MAX_SIGMA, "a number above 0 (1e-30 at least), up to 1000");
const struct value_type levels_value = {.takes = "a whole number from 1 up, or max",
                                        .parse = parse_levels,
                                        .least = 1,
                                        .most = INFINITY};
const struct value_type scale_value = {
    .takes = "auto, or a number above 0", .parse = parse_scale, .least = ABOVE_ZERO, .most = 1e30};
const struct value_type bytes_value = CUSTOM(parse_bytes, "a size such as 256M or 2G");
const struct value_type pixels_value = CUSTOM(parse_pixels, "a count such as 50000000 or 50M");
const struct value_type size_value =
    CUSTOM(parse_size, "WxH, Wx or xH, with sides of 1 to 1048576");
const struct value_type fit_value =
    CUSTOM(parse_fit, "N, WxH, Wx or xH, with sides of 1 to 1048576");
const struct value_type fill_value = CUSTOM(parse_fill, "N or WxH, with sides of 1 to 1048576");
const struct value_type region_value = CUSTOM(parse_region, "WxH+X+Y, such as 200x100+40+0");
const struct value_type position_value =
    CUSTOM(parse_position, "X,Y in whole pixels up to 1048576, such as 40,-10");
const struct value_type split_value = {
    .takes = "x or y, then perhaps :PERCENT from 0 to 100", .parse = parse_split, .most = 100};
const struct value_type grid_value = CUSTOM(parse_grid, "COLSxROWS, such as 4x3");
const struct value_type angles_value = {
    .takes = "YAW,PITCH,ROLL in degrees from -360 to 360, such as 90,0,-2",
    .parse = parse_angles,
    .least = -360,
    .most = 360};
