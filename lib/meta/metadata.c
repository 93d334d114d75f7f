#include "meta/metadata.h"

#include <stdio.h>
#include <string.h>

#include "meta/attributes.h"
#include "meta/exif.h"
#include "meta/hidden.h"

#define BLOB(member) offsetof(struct metadata, member)

enum {
    DESCRIPTIVE_PARTS = METADATA_EXIF | METADATA_XMP | METADATA_IPTC | METADATA_COMMENT |
                        METADATA_TEXT | METADATA_ATTRIBUTES
};

static const struct {
    const char *name;
    unsigned part;      /* 0 for what describes the samples */
    const char *phrase; /* for messages */
    size_t offset;      /* of its blob in the record, if it is one */
} fields[] = {
    {"icc", 0, NULL, BLOB(colour.icc)},
    {"exif", METADATA_EXIF, "EXIF", BLOB(exif)},
    {"chunks", 0, NULL, BLOB(colour.png_chunks)},
    {"samples", 0, NULL, BLOB(colour.sample_type)},
    {"xmp", METADATA_XMP, "XMP", BLOB(xmp)},
    {"iptc", METADATA_IPTC, "IPTC", BLOB(iptc)},
    {"comment", METADATA_COMMENT, "comment", BLOB(comment)},
    {"text", METADATA_TEXT, "PNG text", BLOB(text)},
    {"attributes", METADATA_ATTRIBUTES, "OpenEXR attributes", BLOB(attributes)},
    {"map", METADATA_MAP, "GeoTIFF tags", BLOB(map)},
    {"precision", 0, NULL, BLOB(precision)},
    {"nodata", 0, NULL, BLOB(colour.no_data)},
    {"plane", 0, NULL, BLOB(plane)},
    {"resolution", METADATA_RESOLUTION, "resolution", 0},
    {"position", METADATA_POSITION, "position", 0},
};

_Static_assert(COUNT(fields) == METADATA_FIELDS, "METADATA_FIELDS must count the table");

const char *metadata_field_name(size_t field)
{
    return fields[field].name;
}

bool metadata_field_is_words(size_t field)
{
    return fields[field].part & (METADATA_RESOLUTION | METADATA_POSITION);
}

static struct blob field_blob(const struct metadata *metadata, size_t field)
{
    return *(const struct blob *)(const void *)((const char *)metadata + fields[field].offset);
}

unsigned metadata_parts(const struct metadata *metadata)
{
    unsigned parts = (metadata->resolution.unit ? METADATA_RESOLUTION : 0U) |
                     (metadata->position.known ? METADATA_POSITION : 0U);
    for (size_t field = 0; field < METADATA_FIELDS; field++)
        if (!metadata_field_is_words(field) && field_blob(metadata, field).size)
            parts |= fields[field].part;
    return parts;
}

bool metadata_says_more(const struct metadata *metadata)
{
    return metadata->uncarried || metadata_parts(metadata) & (DESCRIPTIVE_PARTS | METADATA_MAP);
}

struct blob metadata_get_field(pyr_job *job, const struct metadata *metadata, size_t field)
{
    if (fields[field].part == METADATA_RESOLUTION)
        return resolution_text(job, metadata->resolution);
    if (fields[field].part == METADATA_POSITION)
        return position_text(job, metadata->position);
    return field_blob(metadata, field);
}

bool metadata_set_field(struct metadata *metadata, size_t field, struct blob bytes)
{
    if (fields[field].part == METADATA_RESOLUTION) {
        metadata->resolution = (struct resolution){0};
        return !bytes.size || resolution_parse(bytes, &metadata->resolution);
    }
    if (fields[field].part == METADATA_POSITION) {
        metadata->position = (struct canvas_position){0};
        return !bytes.size || position_parse(bytes, &metadata->position);
    }
    memcpy((char *)metadata + fields[field].offset, &bytes, sizeof bytes);
    return true;
}

/* Phones append a gain map or a video to the picture, and XMP says where. Neither is written. */
static bool describes_attachment(const struct xmp_node *node)
{
    static const char *const spaces[] = {"http://ns.adobe.com/hdr-gain-map/1.0/",
                                         XMP_GOOGLE "1.0/container/", XMP_GOOGLE "dd/1.0/device/"};
    static const char *const videos[] = {"MotionPhoto", "MicroVideo"};
    return node->kind != XMP_DECLARATION &&
           (blob_starts_with_any(node->space, spaces, COUNT(spaces)) ||
            (blob_is(node->space, XMP_GOOGLE "1.0/camera/") &&
             blob_starts_with_any(node->name, videos, COUNT(videos))));
}

void metadata_normalise(pyr_job *job, struct metadata *metadata)
{
    metadata->resolution = resolution_choose(metadata->resolution, exif_resolution(metadata->exif));
    struct xmp_tree tree = xmp_open(job, metadata->xmp);
    if (xmp_drop_if(&tree, describes_attachment))
        metadata->uncarried |= UNCARRIED_ATTACHMENTS;
    metadata->xmp = xmp_close(&tree);
}

void metadata_merge(pyr_job *job, const char *name, struct metadata *result,
                    const struct metadata *input, bool *quiet)
{
    const struct canvas_position at = input->position;
    if (!input->precision.size)
        result->precision = input->precision;
    if (!blob_equals(input->plane, result->plane))
        result->plane = (struct blob){0};
    if (*quiet || (at.x == result->position.x && at.y == result->position.y))
        return;
    job_warn(job, name,
             "its position %td,%td differs from the first input's %td,%td, and is ignored; "
             "pyr-mosaic joins placed layers",
             at.x, at.y, result->position.x, result->position.y);
    result->position = (struct canvas_position){0};
    *quiet = true;
}

struct phrase_list {
    char text[256];
    size_t length;
};

static void list_phrase(struct phrase_list *list, const char *phrase)
{
    list->length += (size_t)snprintf(list->text + list->length, sizeof list->text - list->length,
                                     "%s%s", list->length ? ", " : "", phrase);
}

static struct phrase_list list_uncarried(unsigned uncarried)
{
    static const char *const phrases[] = {"GeoTIFF tags",
                                          "calibration",
                                          "attachments (a gain map, further images or a video)",
                                          "Photoshop paths",
                                          "Photoshop layers",
                                          "Content Credentials",
                                          "maker note",
                                          "private camera or program data",
                                          "damaged or oversized metadata"};
    _Static_assert(1 << (COUNT(phrases) - 1) == UNCARRIED_DAMAGED, "one phrase for each bit");
    struct phrase_list list = {0};
    for (size_t bit = 0; bit < COUNT(phrases); bit++)
        if (uncarried >> bit & 1)
            list_phrase(&list, phrases[bit]);
    return list;
}

void metadata_warn_uncarried(pyr_job *job, const char *name, unsigned uncarried)
{
    if (uncarried)
        job_warn(job, name, "dropping the input's %s", list_uncarried(uncarried).text);
}

/* These are a part of the work, and not a description of it. Nobody strips a file to lose them. */
enum {
    UNCARRIED_CONTENT = UNCARRIED_GEOTIFF | UNCARRIED_CALIBRATION | UNCARRIED_ATTACHMENTS |
                        UNCARRIED_PATHS | UNCARRIED_LAYERS
};

/* Leaves some kinds out with no warning. */
static void pass_over(pyr_job *job, const char *name, struct metadata *metadata, unsigned kinds)
{
    metadata_warp(metadata);
    const unsigned lost = metadata->uncarried & kinds & UNCARRIED_CONTENT;
    if (lost)
        job_note_loss(job, name, "dropping the input's %s", list_uncarried(lost).text);
    metadata->uncarried &= ~kinds;
}

void metadata_strip(pyr_job *job, const char *name, struct metadata *metadata)
{
    pass_over(job, name, metadata, ~0U);
    for (size_t field = 0; field < METADATA_FIELDS; field++)
        if (fields[field].part & DESCRIPTIVE_PARTS)
            metadata_set_field(metadata, field, (struct blob){0});
}

void metadata_strip_private(pyr_job *job, const char *name, struct metadata *metadata)
{
    pass_over(job, name, metadata,
              UNCARRIED_GEOTIFF | UNCARRIED_CREDENTIALS | UNCARRIED_MAKER_NOTE | UNCARRIED_PRIVATE);
    metadata_drop_private(job, metadata);
}

/* EXIF must not contradict the resolution, and it holds it for a format that has no other place. */
static bool copy_resolution_to_exif(pyr_job *job, struct metadata *metadata, unsigned holds)
{
    return metadata->resolution.unit && (holds & METADATA_EXIF) &&
           (!(holds & METADATA_RESOLUTION) || exif_resolution(metadata->exif).unit) &&
           exif_set_resolution(job, &metadata->exif, metadata->resolution);
}

void metadata_fit_format(pyr_job *job, const char *name, struct metadata *metadata,
                         const char *format, unsigned holds)
{
    metadata_warn_uncarried(job, name, metadata->uncarried);
    unsigned lost = metadata_parts(metadata) & ~holds;
    if (copy_resolution_to_exif(job, metadata, holds))
        lost &= ~(unsigned)METADATA_RESOLUTION;
    if ((lost & METADATA_EXIF) && (holds & METADATA_ATTRIBUTES) &&
        attributes_from_exif(job, &metadata->attributes, metadata->exif))
        lost &= ~(unsigned)METADATA_EXIF;
    /* Most of them are a renderer's settings, which nobody looks for in another format. */
    if (lost & METADATA_ATTRIBUTES)
        job_note_loss(job, name, "%s cannot hold OpenEXR attributes", format);
    lost &= ~(unsigned)METADATA_ATTRIBUTES;
    /* A picture that states no position lies at the origin too. */
    if (!metadata->position.x && !metadata->position.y)
        lost &= ~(unsigned)METADATA_POSITION;
    struct phrase_list list = {0};
    for (size_t field = 0; field < METADATA_FIELDS; field++) {
        if (fields[field].part & lost)
            list_phrase(&list, fields[field].phrase);
        if (fields[field].part & ~holds)
            metadata_set_field(metadata, field, (struct blob){0});
    }
    if (lost)
        job_warn(job, name, "dropping what %s cannot hold: %s", format, list.text);
}
