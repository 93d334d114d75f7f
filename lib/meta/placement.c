#include "meta/placement.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "meta/blob.h"

#define METRES_PER_INCH 0.0254

enum { TEXT_SIZE = 96 };

static const char *const unit_words[] = {
    [NO_UNIT] = "none", [PER_INCH] = "inch", [PER_CENTIMETRE] = "cm"};

struct resolution resolution_of(struct fraction x, struct fraction y, size_t unit)
{
    const double across = fraction_value(x), down = fraction_value(y);
    if (across == 0 || down == 0 || unit < NO_UNIT || unit > PER_CENTIMETRE ||
        (unit == NO_UNIT && across == down))
        return (struct resolution){0};
    return (struct resolution){(enum resolution_unit)unit, x, y};
}

struct resolution resolution_of_ifd(const struct ifd_source *source, size_t ifd)
{
    const struct fraction x = ifd_fraction(source, ifd, TAG_X_RESOLUTION);
    const struct fraction y = ifd_fraction(source, ifd, TAG_Y_RESOLUTION);
    const size_t unit = ifd_number(source, ifd, TAG_RESOLUTION_UNIT);
    return resolution_of(x, y.denominator ? y : x, unit ? unit : PER_INCH);
}

void resolution_to_ifd(pyr_job *job, struct resolution resolution, struct ifd *ifd)
{
    ifd_set_fraction(job, ifd, TAG_X_RESOLUTION, resolution.x);
    ifd_set_fraction(job, ifd, TAG_Y_RESOLUTION, resolution.y);
    ifd_set(ifd, (struct ifd_field){TAG_RESOLUTION_UNIT, FIELD_SHORT, 1, NULL, resolution.unit});
}

/* The whole number of pixels an inch that rounds to this many a metre, or 0. */
static uint32_t whole_dpi(uint32_t per_metre)
{
    const double dpi = round(per_metre * METRES_PER_INCH);
    return fabs(dpi / METRES_PER_INCH - per_metre) <= 0.5 ? (uint32_t)dpi : 0;
}

struct resolution resolution_from_metres(uint32_t x, uint32_t y)
{
    if (whole_dpi(x) && whole_dpi(y))
        return resolution_of((struct fraction){whole_dpi(x), 1}, (struct fraction){whole_dpi(y), 1},
                             PER_INCH);
    return resolution_of((struct fraction){x, 100}, (struct fraction){y, 100}, PER_CENTIMETRE);
}

double pixels_per_metre(struct fraction value, enum resolution_unit unit)
{
    return fraction_value(value) / (unit == PER_INCH         ? METRES_PER_INCH
                                    : unit == PER_CENTIMETRE ? 0.01
                                                             : 1);
}

struct fraction pixel_shape(struct resolution r)
{
    return fraction_of((uint64_t)r.x.numerator * r.y.denominator,
                       (uint64_t)r.y.numerator * r.x.denominator);
}

static bool within(double a, double b, double tolerance)
{
    return fabs(a - b) <= tolerance * fmax(a, b);
}

bool resolutions_within(struct resolution a, struct resolution b, double tolerance)
{
    return (a.unit > NO_UNIT) == (b.unit > NO_UNIT) &&
           within(pixels_per_metre(a.x, a.unit), pixels_per_metre(b.x, b.unit), tolerance) &&
           within(pixels_per_metre(a.y, a.unit), pixels_per_metre(b.y, b.unit), tolerance);
}

/* Programs write 72 or 96 dpi when the resolution is unknown. */
static bool is_placeholder(struct resolution r)
{
    return r.unit <= NO_UNIT ||
           resolutions_within(r, (struct resolution){PER_INCH, {72, 1}, {72, 1}}, 0.02) ||
           resolutions_within(r, (struct resolution){PER_INCH, {96, 1}, {96, 1}}, 0.02);
}

/* Where they agree, EXIF is not rounded to whole numbers. */
struct resolution resolution_choose(struct resolution header, struct resolution exif)
{
    if (!header.unit || resolutions_within(header, exif, 0.01))
        return exif;
    return exif.unit > NO_UNIT &&
                   (header.unit == NO_UNIT || (is_placeholder(header) && !is_placeholder(exif)))
               ? exif
               : header;
}

struct blob resolution_text(pyr_job *job, struct resolution r)
{
    char *text = r.unit ? job_alloc(job, TEXT_SIZE, 1) : NULL;
    if (!text)
        return (struct blob){0};
    (void)snprintf(text, TEXT_SIZE, "%u/%u %u/%u %s", r.x.numerator, r.x.denominator, r.y.numerator,
                   r.y.denominator, unit_words[r.unit]);
    return blob_of_text(text);
}

struct blob position_text(pyr_job *job, struct canvas_position p)
{
    char *text = p.known ? job_alloc(job, TEXT_SIZE, 1) : NULL;
    if (!text)
        return (struct blob){0};
    (void)snprintf(text, TEXT_SIZE, "%td %td %zu %zu", p.x, p.y, p.canvas_width, p.canvas_height);
    return blob_of_text(text);
}

/* Reads four numbers of at most 32 bits and a sign, and the one word that may follow them. */
static bool parse_numbers(struct blob text, long long numbers[4], char word[TEXT_SIZE])
{
    char line[TEXT_SIZE] = "", *at = line;
    if (text.size >= TEXT_SIZE)
        return false;
    memcpy(line, text.data, text.size);
    for (size_t i = 0; i < 4; i++) {
        const char *start = at;
        numbers[i] = strtoll(start, &at, 10);
        if (at == start || numbers[i] < INT32_MIN || numbers[i] > UINT32_MAX)
            return false;
        at += *at == '/' || *at == ' ';
    }
    memcpy(word, at, strlen(at) + 1);
    return true;
}

bool resolution_parse(struct blob text, struct resolution *resolution)
{
    long long n[4];
    char word[TEXT_SIZE];
    if (!parse_numbers(text, n, word) || n[0] < 0 || n[1] < 0 || n[2] < 0 || n[3] < 0)
        return false;
    for (size_t unit = NO_UNIT; unit <= PER_CENTIMETRE; unit++)
        if (!strcmp(word, unit_words[unit]))
            *resolution = resolution_of((struct fraction){(uint32_t)n[0], (uint32_t)n[1]},
                                        (struct fraction){(uint32_t)n[2], (uint32_t)n[3]}, unit);
    return resolution->unit;
}

bool position_parse(struct blob text, struct canvas_position *position)
{
    long long n[4];
    char word[TEXT_SIZE];
    if (!parse_numbers(text, n, word) || *word || n[0] > INT32_MAX || n[1] > INT32_MAX ||
        n[2] < 0 || n[3] < 0)
        return false;
    *position = (struct canvas_position){true, n[0], n[1], (size_t)n[2], (size_t)n[3]};
    return true;
}
