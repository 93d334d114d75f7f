#include "meta/metadata.h"

#include <string.h>

#include "meta/exif.h"

static const struct {
    const char *name;
    size_t offset;    /* of its blob in the record */
    bool descriptive; /* stripping drops it */
} fields[] = {
    {"icc", offsetof(struct metadata, colour.icc), false},
    {"exif", offsetof(struct metadata, exif), true},
    {"chunks", offsetof(struct metadata, colour.png_chunks), false},
};

_Static_assert(COUNT(fields) == METADATA_FIELDS, "METADATA_FIELDS must count the table");

const char *metadata_field_name(size_t field)
{
    return fields[field].name;
}

struct blob metadata_get_field(const struct metadata *metadata, size_t field)
{
    struct blob bytes;
    memcpy(&bytes, (const char *)metadata + fields[field].offset, sizeof bytes);
    return bytes;
}

void metadata_set_field(struct metadata *metadata, size_t field, struct blob bytes)
{
    memcpy((char *)metadata + fields[field].offset, &bytes, sizeof bytes);
}

unsigned metadata_turn_upright(pyr_job *job, struct metadata *metadata, unsigned stated)
{
    const unsigned tagged = exif_take_orientation(job, &metadata->exif);
    return stated ? stated : tagged;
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
        if (fields[field].descriptive)
            metadata_set_field(metadata, field, (struct blob){0});
}
