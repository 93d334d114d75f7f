/* Taking EXIF apart into tags, and putting it together, to move it into and out of TIFF. */
#include "meta/blob.h"
#include "meta/exif.h"

enum { TAG_GPS_METHOD = 27, TAG_GPS_AREA = 28 };

bool is_descriptive_tag(unsigned tag)
{
    switch (tag) {
    case TAG_DOCUMENT_NAME:
    case TAG_DESCRIPTION:
    case TAG_MAKE:
    case TAG_MODEL:
    case TAG_PAGE_NAME:
    case TAG_SOFTWARE:
    case TAG_DATE:
    case TAG_ARTIST:
    case TAG_COMPUTER:
    case TAG_RATING:
    case TAG_RATING_PERCENT:
    case TAG_COPYRIGHT:
        return true;
    default:
        return tag >= TAG_WINDOWS_TITLE && tag <= TAG_WINDOWS_SUBJECT;
    }
}

/* The first two hold offsets, which moving would break. The others are for JPEG alone. */
static bool is_valid_in_tiff(unsigned tag)
{
    return tag != TAG_MAKER_NOTE && tag != TAG_INTEROP_IFD && tag != TAG_COMPONENTS &&
           tag != TAG_COMPRESSED_BITS_PER_PIXEL && tag != TAG_PIXEL_X_DIMENSION &&
           tag != TAG_PIXEL_Y_DIMENSION;
}

/* These tags name their encoding in their first bytes. UTF-16 has the directory's byte order. */
static bool is_utf16(const struct ifd_entry *entry, struct blob values)
{
    return (entry->tag == TAG_USER_COMMENT || entry->tag == TAG_GPS_METHOD ||
            entry->tag == TAG_GPS_AREA) &&
           blob_has_at(values, 0, "UNICODE");
}

static void reverse_words(uint8_t *bytes, size_t size, size_t word)
{
    for (size_t at = 0; at + word <= size; at += word)
        store_number(bytes + at, word, false, load_number(bytes + at, word, true));
}

static bool copy_entry(pyr_job *job, const struct ifd_source *source, const struct ifd_entry *entry,
                       struct ifd *out)
{
    const size_t size = entry->count * field_unit(entry->type), code = sizeof "UNICODE";
    uint8_t *values = size && size <= MAX_VALUES_SIZE ? job_alloc(job, size, 1) : NULL;
    if (!values || !ifd_fetch(source, entry->at, values, size))
        return !entry->count;
    const bool fraction = entry->type == FIELD_RATIONAL || entry->type == FIELD_SRATIONAL;
    if (source->big_endian)
        reverse_words(values, size, fraction ? 4 : field_unit(entry->type));
    if (source->big_endian && size > code && is_utf16(entry, (struct blob){values, size}))
        reverse_words(values + code, size - code, 2);
    /* TIFF readers skip EXIF 3.0's type for UTF-8, and take UTF-8 in ASCII tags. */
    const unsigned type = entry->type == FIELD_UTF8 ? FIELD_ASCII : entry->type;
    ifd_set(out, (struct ifd_field){entry->tag, type, entry->count, values, 0});
    return true;
}

/* Returns false if a tag is lost to damage or its size. */
static bool copy_entries(pyr_job *job, const struct ifd_source *source, size_t ifd,
                         bool (*wanted)(unsigned tag), struct ifd *out)
{
    struct ifd_entry entry;
    bool whole = true;
    for (size_t i = 0; i < MAX_FIELDS && ifd_entry(source, ifd, i, &entry); i++)
        if (wanted(entry.tag))
            whole = copy_entry(job, source, &entry, out) && whole;
    return whole && !ifd_entry(source, ifd, MAX_FIELDS, &entry);
}

unsigned tags_read(pyr_job *job, const struct ifd_source *source, size_t ifd, struct tags *tags)
{
    struct ifd_entry note;
    const size_t camera = ifd_number(source, ifd, TAG_EXIF_IFD);
    bool whole = copy_entries(job, source, ifd, is_descriptive_tag, &tags->image);
    whole &= copy_entries(job, source, camera, is_valid_in_tiff, &tags->camera);
    whole &= copy_entries(job, source, ifd_number(source, ifd, TAG_GPS_IFD), is_valid_in_tiff,
                          &tags->gps);
    return (whole ? 0U : UNCARRIED_DAMAGED) |
           (ifd_find(source, camera, TAG_MAKER_NOTE, &note) ? UNCARRIED_MAKER_NOTE : 0U);
}

/* Links a directory that will lie at `at`, and stores it unless `out` is NULL. Returns its size. */
static size_t attach(struct ifd *image, unsigned tag, const struct ifd *child, bool bigtiff,
                     size_t at, uint8_t *out)
{
    if (!child->count)
        return 0;
    ifd_set(image, (struct ifd_field){tag, bigtiff ? FIELD_LONG8 : FIELD_LONG, 1, NULL, at});
    if (out)
        ifd_store(child, bigtiff, at, out);
    return ifd_size(child, bigtiff);
}

size_t tags_size(struct tags *tags, bool bigtiff)
{
    const size_t children = attach(&tags->image, TAG_EXIF_IFD, &tags->camera, bigtiff, 0, NULL) +
                            attach(&tags->image, TAG_GPS_IFD, &tags->gps, bigtiff, 0, NULL);
    return ifd_size(&tags->image, bigtiff) + children;
}

void tags_store(struct tags *tags, bool bigtiff, size_t at, uint8_t *out)
{
    size_t used = ifd_size(&tags->image, bigtiff);
    used += attach(&tags->image, TAG_EXIF_IFD, &tags->camera, bigtiff, at + used, out + used);
    attach(&tags->image, TAG_GPS_IFD, &tags->gps, bigtiff, at + used, out + used);
    ifd_store(&tags->image, bigtiff, at, out);
}

struct blob exif_of_tags(pyr_job *job, struct tags *tags)
{
    const size_t header = ifd_header_size(false), size = header + tags_size(tags, false);
    uint8_t *exif = tags->image.count ? job_alloc(job, size, 1) : NULL;
    if (!exif)
        return (struct blob){0};
    ifd_store_header(false, header, exif);
    tags_store(tags, false, header, exif + header);
    return (struct blob){exif, size};
}
