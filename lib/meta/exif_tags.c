/* Taking EXIF apart into tags, and putting it together, for TIFF or to leave some out. */
#include "meta/blob.h"
#include "meta/exif.h"

enum { TAG_INTEROP_VERSION = 2, TAG_GPS_METHOD = 27, TAG_GPS_AREA = 28 };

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

bool is_exif_image_tag(unsigned tag)
{
    switch (tag) {
    case TAG_WIDTH:
    case TAG_HEIGHT:
    case TAG_ORIENTATION:
    case TAG_X_RESOLUTION:
    case TAG_Y_RESOLUTION:
    case TAG_RESOLUTION_UNIT:
    case TAG_TRANSFER_FUNCTION:
    case TAG_WHITE_POINT:
    case TAG_PRIMARIES:
    case TAG_LUMA_WEIGHTS:
    case TAG_CHROMA_SITING:
        return true;
    default:
        return is_descriptive_tag(tag);
    }
}

/* The others hold offsets, which moving would break. */
static bool is_movable(unsigned tag)
{
    return tag != TAG_MAKER_NOTE && tag != TAG_INTEROP_IFD;
}

bool is_valid_in_tiff(unsigned tag)
{
    return is_movable(tag) && tag != TAG_COMPONENTS && tag != TAG_COMPRESSED_BITS_PER_PIXEL &&
           tag != TAG_PIXEL_X_DIMENSION && tag != TAG_PIXEL_Y_DIMENSION;
}

/* The index, which can say Adobe RGB, and its version. */
static bool is_interop_tag(unsigned tag)
{
    return tag <= TAG_INTEROP_VERSION;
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

bool tags_copy(pyr_job *job, const struct ifd_source *source, size_t ifd, tag_filter *wanted,
               struct ifd *out)
{
    struct ifd_entry entry;
    bool whole = true;
    size_t taken = 0;
    for (size_t i = 0; ifd_entry(source, ifd, i, &entry); i++)
        if (wanted(entry.tag))
            whole = ++taken < MAX_FIELDS && copy_entry(job, source, &entry, out) && whole;
    return whole;
}

bool exif_take_apart(pyr_job *job, struct blob exif, tag_filter *of_image, tag_filter *of_camera,
                     struct tags *tags)
{
    struct ifd_source source = {.data = exif.data, .size = exif.size};
    const size_t image = ifd_first(&source), camera = ifd_number(&source, image, TAG_EXIF_IFD);
    bool whole = tags_copy(job, &source, image, of_image, &tags->image);
    whole &= tags_copy(job, &source, camera, of_camera, &tags->camera);
    whole &= tags_copy(job, &source, ifd_number(&source, camera, TAG_INTEROP_IFD), is_interop_tag,
                       &tags->interop);
    return whole && image;
}

/* The copyright is the last to go. */
static void remove_largest(struct tags *tags)
{
    struct ifd *const all[] = {&tags->image, &tags->camera, &tags->gps, &tags->interop},
                      *owner = NULL;
    struct ifd_field largest = {0};
    for (size_t d = 0; d < COUNT(all); d++)
        for (const struct ifd_field *f = all[d]->fields; f < all[d]->fields + all[d]->count; f++)
            if (f->values && f->tag != TAG_COPYRIGHT &&
                f->count * field_unit(f->type) > largest.count * field_unit(largest.type)) {
                largest = *f;
                owner = all[d];
            }
    if (owner)
        ifd_remove(owner, largest.tag);
    else
        *tags = (struct tags){0};
}

unsigned exif_shrink(pyr_job *job, struct blob *exif, size_t limit)
{
    if (exif->size > limit)
        *exif = exif_without_previews(job, *exif);
    if (exif->size <= limit)
        return 0;
    struct tags tags = {0};
    struct ifd_source source = {.data = exif->data, .size = exif->size};
    const size_t image = ifd_first(&source);
    struct ifd_entry note;
    bool whole = exif_take_apart(job, *exif, is_exif_image_tag, is_movable, &tags);
    whole &=
        tags_copy(job, &source, ifd_number(&source, image, TAG_GPS_IFD), is_movable, &tags.gps);
    for (; ifd_header_size(false) + tags_size(&tags, false) > limit && tags.image.count;
         whole = false)
        remove_largest(&tags);
    *exif = exif_of_tags(job, &tags);
    return (whole ? 0U : UNCARRIED_DAMAGED) |
           (ifd_find(&source, ifd_number(&source, image, TAG_EXIF_IFD), TAG_MAKER_NOTE, &note)
                ? UNCARRIED_MAKER_NOTE
                : 0U);
}

unsigned tags_read(pyr_job *job, const struct ifd_source *source, size_t ifd, struct tags *tags)
{
    struct ifd_entry note;
    const size_t camera = ifd_number(source, ifd, TAG_EXIF_IFD);
    bool whole = tags_copy(job, source, ifd, is_descriptive_tag, &tags->image);
    whole &= tags_copy(job, source, camera, is_valid_in_tiff, &tags->camera);
    whole &=
        tags_copy(job, source, ifd_number(source, ifd, TAG_GPS_IFD), is_valid_in_tiff, &tags->gps);
    return (whole ? 0U : UNCARRIED_DAMAGED) |
           (ifd_find(source, camera, TAG_MAKER_NOTE, &note) ? UNCARRIED_MAKER_NOTE : 0U);
}

/* Links a directory that will lie at `at`, and stores it unless `out` is NULL. Returns its size. */
static size_t attach(struct ifd *image, unsigned tag, const struct ifd *child, bool bigtiff,
                     size_t at, uint8_t *out)
{
    if (!child->count) {
        ifd_remove(image, tag);
        return 0;
    }
    ifd_set(image, (struct ifd_field){tag, bigtiff ? FIELD_LONG8 : FIELD_LONG, 1, NULL, at});
    if (out)
        ifd_store(child, bigtiff, at, out);
    return ifd_size(child, bigtiff);
}

size_t tags_size(struct tags *tags, bool bigtiff)
{
    size_t children = attach(&tags->camera, TAG_INTEROP_IFD, &tags->interop, bigtiff, 0, NULL);
    children += attach(&tags->image, TAG_EXIF_IFD, &tags->camera, bigtiff, 0, NULL);
    children += attach(&tags->image, TAG_GPS_IFD, &tags->gps, bigtiff, 0, NULL);
    return ifd_size(&tags->image, bigtiff) + children;
}

void tags_store(struct tags *tags, bool bigtiff, size_t at, uint8_t *out)
{
    size_t used = ifd_size(&tags->image, bigtiff);
    used += attach(&tags->camera, TAG_INTEROP_IFD, &tags->interop, bigtiff, at + used, out + used);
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
