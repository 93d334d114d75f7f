#include "meta/exif.h"

#include <stdlib.h>
#include <time.h>

#define FULL_FRAME_DIAGONAL 43.2666 /* millimetres, of 36 by 24 */

enum { TEXT_SIZE = 32, SATURATED_ISO = UINT16_MAX };

static void read_text(const struct ifd_source *source, size_t ifd, unsigned tag,
                      char text[TEXT_SIZE])
{
    struct ifd_entry entry;
    const size_t size =
        ifd_find(source, ifd, tag, &entry) ? min_size(entry.count, TEXT_SIZE - 1) : 0;
    text[size && ifd_fetch(source, entry.at, text, size) ? size : 0] = '\0';
}

/* A date is "2024:12:31 23:59:59". A clock that was never set gives zeros or blanks. */
static double read_date(const struct ifd_source *source, size_t ifd, unsigned tag)
{
    char text[TEXT_SIZE], *at = text;
    int parts[6];
    read_text(source, ifd, tag, text);
    for (size_t i = 0; i < COUNT(parts); i++) {
        const char *start = at;
        const long part = strtol(start, &at, 10);
        if (at == start || part < (i < 3) || part > 9999)
            return 0;
        parts[i] = (int)part;
        at += *at != '\0';
    }
    struct tm date = {.tm_year = parts[0] - 1900,
                      .tm_mon = parts[1] - 1,
                      .tm_mday = parts[2],
                      .tm_hour = parts[3],
                      .tm_min = parts[4],
                      .tm_sec = parts[5]};
    return (double)timegm(&date);
}

/* The tag holds the digits after the decimal point. */
static double read_subseconds(const struct ifd_source *source, size_t ifd, unsigned tag)
{
    char text[TEXT_SIZE];
    read_text(source, ifd, tag, text);
    double value = 0, scale = 1;
    for (const char *digit = text; *digit >= '0' && *digit <= '9'; digit++) {
        value = value * 10 + (*digit - '0');
        scale *= 10;
    }
    return value / scale;
}

static double read_time(const struct ifd_source *source, size_t image, size_t camera)
{
    const struct {
        size_t ifd;
        unsigned date, subseconds;
    } places[] = {{camera, TAG_DATE_TAKEN, TAG_SUBSECONDS_TAKEN},
                  {camera, TAG_DATE_DIGITISED, TAG_SUBSECONDS_DIGITISED},
                  {image, TAG_DATE, TAG_SUBSECONDS}};
    for (size_t i = 0; i < COUNT(places); i++) {
        const double date = read_date(source, places[i].ifd, places[i].date);
        if (date != 0)
            return date + read_subseconds(source, camera, places[i].subseconds);
    }
    return 0;
}

static double read_positive(const struct ifd_source *source, size_t ifd, unsigned tag)
{
    double value = 0;
    return ifd_real(source, ifd, tag, &value) && value > 0 ? value : 0;
}

/* Some cameras give a setting only as an APEX value v, which stands for 2^(v * exponent). */
static double read_setting(const struct ifd_source *source, size_t ifd, unsigned tag,
                           unsigned apex_tag, double exponent)
{
    double apex = 0;
    const double value = read_positive(source, ifd, tag);
    if (value > 0 || !ifd_real(source, ifd, apex_tag, &apex) || fabs(apex) > 32)
        return value;
    return (float)exp2(apex * exponent); /* rounded, as the last bit may depend on the CPU */
}

static double read_iso(const struct ifd_source *source, size_t ifd)
{
    const double iso = read_positive(source, ifd, TAG_ISO);
    return iso > 0 && iso != SATURATED_ISO
               ? iso
               : fmax(iso, read_positive(source, ifd, TAG_EXPOSURE_INDEX));
}

static double focal_plane_unit(const struct ifd_source *source, size_t ifd)
{
    static const double millimetres[] = {25.4, 25.4, 25.4, 10, 1, 0.001};
    const size_t unit = ifd_number(source, ifd, TAG_FOCAL_PLANE_UNIT);
    return unit < COUNT(millimetres) ? millimetres[unit] : INFINITY;
}

struct camera_settings camera_settings(const struct metadata *metadata)
{
    struct ifd_source source = {.data = metadata->exif.data, .size = metadata->exif.size};
    const size_t image = ifd_first(&source), ifd = ifd_number(&source, image, TAG_EXIF_IFD);
    struct camera_settings camera = {
        .time = read_time(&source, image, ifd),
        .exposure_time = read_setting(&source, ifd, TAG_EXPOSURE_TIME, TAG_APEX_SHUTTER, -1),
        .f_number = read_setting(&source, ifd, TAG_F_NUMBER, TAG_APEX_APERTURE, 0.5),
        .iso = read_iso(&source, ifd),
        .focal_length = read_positive(&source, ifd, TAG_FOCAL_LENGTH),
        .focal_length_35mm = read_positive(&source, ifd, TAG_FOCAL_LENGTH_35MM),
        .focal_plane_x =
            read_positive(&source, ifd, TAG_FOCAL_PLANE_X) / focal_plane_unit(&source, ifd),
        .recorded_width = ifd_number(&source, ifd, TAG_PIXEL_X_DIMENSION),
        .recorded_height = ifd_number(&source, ifd, TAG_PIXEL_Y_DIMENSION),
    };
    ifd_real(&source, ifd, TAG_EXPOSURE_BIAS, &camera.bias);
    return camera;
}

double camera_exposure(const struct camera_settings *c)
{
    return c->exposure_time * fmax(c->iso, 1) / (c->f_number > 0 ? c->f_number * c->f_number : 1);
}

double camera_focal_pixels(const struct camera_settings *camera, size_t width, size_t height)
{
    if (camera->focal_length_35mm > 0)
        return camera->focal_length_35mm * sqrt((double)(width * width + height * height)) /
               FULL_FRAME_DIAGONAL;
    const size_t recorded = max_size(camera->recorded_width, camera->recorded_height);
    const double scale = recorded ? (double)max_size(width, height) / (double)recorded : 1;
    return camera->focal_length * camera->focal_plane_x * scale;
}
