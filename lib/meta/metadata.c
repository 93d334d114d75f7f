#include "meta/metadata.h"

#include <stdio.h>
#include <string.h>

#include "meta/exif.h"

#define BLOB(member) offsetof(struct metadata, member)

enum { DESCRIPTIVE_PARTS = METADATA_EXIF | METADATA_XMP | METADATA_IPTC };

static const struct {
    const char *name;
    unsigned part;      /* 0 for colour */
    const char *phrase; /* for messages */
    size_t offset;      /* of its blob in the record, if it is one */
} fields[] = {
    {"icc", 0, NULL, BLOB(colour.icc)},
    {"exif", METADATA_EXIF, "EXIF", BLOB(exif)},
    {"chunks", 0, NULL, BLOB(colour.png_chunks)},
    {"xmp", METADATA_XMP, "XMP", BLOB(xmp)},
    {"iptc", METADATA_IPTC, "IPTC", BLOB(iptc)},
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

struct blob metadata_get_field(pyr_job *job, const struct metadata *metadata, size_t field)
{
    if (fields[field].part == METADATA_RESOLUTION)
        return resolution_text(job, metadata->resolution);
    if (fields[field].part == METADATA_POSITION)
        return position_text(job, metadata->position);
    struct blob bytes;
    memcpy(&bytes, (const char *)metadata + fields[field].offset, sizeof bytes);
    return bytes;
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

unsigned metadata_turn_upright(pyr_job *job, struct metadata *metadata, unsigned stated)
{
    const unsigned tagged = exif_take_orientation(job, &metadata->exif);
    metadata->stored_orientation = stated ? stated : tagged;
    return metadata->stored_orientation;
}

void metadata_resize(pyr_job *job, struct metadata *metadata, size_t width, size_t height)
{
    metadata->exif = exif_resize(job, metadata->exif, width, height);
}

/* EXIF stays the first input's. */
void metadata_merge(pyr_job *job, const char *name, struct metadata *result,
                    const struct metadata *input, struct colour_mix mix,
                    struct merge_warnings *warned)
{
    if (!colour_space_merge(&result->colour, &input->colour, mix) && !warned->profile) {
        job_warn(job, name,
                 "its ICC profile differs from another input's; "
                 "colours are mixed without conversion");
        warned->profile = true;
    }
}

void metadata_strip(struct metadata *metadata)
{
    for (size_t field = 0; field < METADATA_FIELDS; field++)
        if (fields[field].part & DESCRIPTIVE_PARTS)
            metadata_set_field(metadata, field, (struct blob){0});
}

void metadata_fit_format(pyr_job *job, const char *name, struct metadata *metadata,
                         const char *format, unsigned holds)
{
    char list[128] = "";
    size_t length = 0;
    /* A picture that states no position lies at the origin too. */
    if (!(holds & METADATA_POSITION) && !metadata->position.x && !metadata->position.y)
        metadata->position = (struct canvas_position){0};
    for (size_t field = 0; field < METADATA_FIELDS; field++) {
        if (!(fields[field].part & ~holds) || !metadata_get_field(job, metadata, field).size)
            continue;
        length += (size_t)snprintf(list + length, sizeof list - length, "%s%s", length ? ", " : "",
                                   fields[field].phrase);
        metadata_set_field(metadata, field, (struct blob){0});
    }
    if (length)
        job_warn(job, name, "dropping what %s cannot hold: %s", format, list);
}
