/*
 * An Aperio slide's description is a heading, and then "|key = value" again and again. Two of the
 * values are its scale; most others name the scanner, its user or the patient's file.
 */
#include <stdio.h>
#include <stdlib.h>

#include "core/locale.h"
#include "meta/blob.h"
#include "meta/exif.h"

static struct blob scaled_field(pyr_job *job, struct blob field, const char *key, double factor)
{
    enum { ROOM = 64 };
    char *text = job_alloc(job, ROOM, 1);
    if (!text || field.size >= ROOM)
        return (struct blob){0};
    memcpy(text, field.data, field.size);
    char *number = text + strlen(key);
    const locale_t before = enter_c_locale();
    (void)snprintf(number, ROOM - strlen(key), "%.6g", strtod(number, NULL) * factor);
    leave_c_locale(before);
    return blob_of_text(text);
}

static struct blob rewritten(pyr_job *job, struct blob text, double zoom, bool only_scale)
{
    static const char microns[] = "|MPP = ", power[] = "|AppMag = ";
    struct blob_builder out = {0};
    for (size_t at = 0, end = 0; at < text.size; at = end) {
        end = blob_find(text, at + 1, "|");
        struct blob field = blob_slice(text, at, end);
        const bool is_microns = blob_has_at(field, 0, microns);
        const bool is_scale = is_microns || blob_has_at(field, 0, power);
        if (is_scale && zoom > 0)
            field = scaled_field(job, field, is_microns ? microns : power,
                                 is_microns ? 1 / zoom : zoom);
        if (is_scale ? zoom > 0 : !at || !only_scale)
            builder_add(job, &out, field);
    }
    builder_add(job, &out, (struct blob){(const uint8_t *)"", 1});
    return builder_blob(&out);
}

struct blob exif_with_slide_scale(pyr_job *job, struct blob exif, double zoom, bool only_scale)
{
    struct ifd_source source = {.data = exif.data, .size = exif.size};
    const size_t first = ifd_first(&source);
    if (!ifd_text_starts(&source, first, TAG_DESCRIPTION, SLIDE_SIGNATURE))
        return exif;
    struct tags tags = {0};
    tags_read(job, &source, first, &tags);
    const struct ifd_field *old = ifd_field(&tags.image, TAG_DESCRIPTION);
    if (old) {
        const struct blob text = rewritten(
            job, blob_before_zero((struct blob){old->values, old->count}), zoom, only_scale);
        ifd_set(&tags.image,
                (struct ifd_field){TAG_DESCRIPTION, FIELD_ASCII, text.size, text.data, 0});
    }
    return exif_of_tags(job, &tags);
}
