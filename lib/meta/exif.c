#include "meta/exif.h"

#include <string.h>

enum { MAX_VALUES_SIZE = 16 * 1024 }; /* of one tag; so all of them make a blob within its limit */

size_t exif_prefix_size(const uint8_t *data, size_t size)
{
    const size_t prefix = sizeof EXIF_PREFIX;
    return size >= prefix && !memcmp(data, EXIF_PREFIX, prefix - 1) ? prefix : 0;
}

/* Only a value inside its own entry can be changed safely: one elsewhere may overlap anything. */
static bool find_single(const struct ifd_source *source, size_t ifd, unsigned tag,
                        struct entry *entry)
{
    return ifd_find(source, ifd, tag, entry) &&
           entry->count * field_unit(entry->type) <= ifd_offset_size(source->bigtiff);
}

unsigned exif_take_orientation(pyr_job *job, struct blob *exif)
{
    struct ifd_source source = {.data = exif->data, .size = exif->size};
    struct entry entry;
    const size_t ifd = ifd_first(&source);
    if (!find_single(&source, ifd, TAG_ORIENTATION, &entry))
        return 1;
    const size_t orientation = entry_number(&source, &entry);
    uint8_t *copy =
        orientation > 1 && orientation <= 8 ? job_copy(job, exif->data, exif->size) : NULL;
    if (!copy)
        return 1;
    store_number(copy + entry.at, field_unit(entry.type), source.big_endian, 1);
    exif->data = copy;
    return (unsigned)orientation;
}

static void patch_number(const struct ifd_source *source, size_t ifd, unsigned tag, size_t value,
                         uint8_t *copy)
{
    struct entry entry;
    if (find_single(source, ifd, tag, &entry) && entry_number(source, &entry))
        store_number(copy + entry.at, field_unit(entry.type), source->big_endian, value);
}

/* The thumbnail's directory follows the first. Returns the size of what is left. */
static size_t erase_thumbnail(const struct ifd_source *source, size_t ifd, uint8_t *copy)
{
    enum { COUNT_SIZE = 2, ENTRY_SIZE = 12, LINK_SIZE = 4 };
    uint8_t bytes[LINK_SIZE];
    if (!ifd || source->bigtiff || !ifd_fetch(source, ifd, bytes, COUNT_SIZE))
        return source->size;
    const size_t link =
        ifd + COUNT_SIZE + ENTRY_SIZE * load_number(bytes, COUNT_SIZE, source->big_endian);
    if (!ifd_fetch(source, link, bytes, LINK_SIZE))
        return source->size;
    memset(copy + link, 0, LINK_SIZE);
    const size_t second = load_number(bytes, LINK_SIZE, source->big_endian);
    const size_t at = ifd_number(source, second, TAG_THUMBNAIL);
    if (!at || at > source->size)
        return source->size;
    const size_t size = min_size(ifd_number(source, second, TAG_THUMBNAIL_SIZE), source->size - at);
    memset(copy + at, 0, size);
    return at + size == source->size ? at : source->size;
}

struct blob exif_resize(pyr_job *job, struct blob exif, size_t width, size_t height)
{
    struct ifd_source source = {.data = exif.data, .size = exif.size};
    uint8_t *copy = exif.size ? job_copy(job, exif.data, exif.size) : NULL;
    if (!copy)
        return exif;
    const size_t ifd = ifd_first(&source), camera = ifd_number(&source, ifd, TAG_EXIF_IFD);
    patch_number(&source, ifd, TAG_WIDTH, width, copy);
    patch_number(&source, ifd, TAG_HEIGHT, height, copy);
    patch_number(&source, camera, TAG_PIXELS_ACROSS, width, copy);
    patch_number(&source, camera, TAG_PIXELS_DOWN, height, copy);
    return (struct blob){copy, erase_thumbnail(&source, ifd, copy)};
}

static bool is_descriptive_tag(unsigned tag)
{
    return tag == TAG_MAKE || tag == TAG_MODEL || tag == TAG_DATE || tag == TAG_ARTIST ||
           tag == TAG_COPYRIGHT;
}

/* The first two hold offsets, which moving would break. The others are for JPEG alone. */
static bool can_move(unsigned tag)
{
    return tag != TAG_MAKER_NOTE && tag != TAG_INTEROP_IFD && tag != TAG_COMPONENTS &&
           tag != TAG_BITS_A_PIXEL && tag != TAG_PIXELS_ACROSS && tag != TAG_PIXELS_DOWN;
}

static void copy_entry(pyr_job *job, const struct ifd_source *source, const struct entry *entry,
                       struct ifd *out)
{
    const size_t size = entry->count * field_unit(entry->type);
    uint8_t *values = size && size <= MAX_VALUES_SIZE ? job_alloc(job, size, 1) : NULL;
    if (!values || !ifd_fetch(source, entry->at, values, size))
        return;
    const bool fraction = entry->type == FIELD_RATIONAL || entry->type == FIELD_SRATIONAL;
    const size_t word = fraction ? 4 : field_unit(entry->type);
    for (uint8_t *at = values; at < values + size; at += word)
        store_number(at, word, false, load_number(at, word, source->big_endian));
    ifd_set(out, (struct field){entry->tag, entry->type, entry->count, values, 0});
}

static void copy_entries(pyr_job *job, const struct ifd_source *source, size_t ifd,
                         bool (*wanted)(unsigned tag), struct ifd *out)
{
    struct entry entry;
    for (size_t i = 0; i < MAX_FIELDS && ifd_entry(source, ifd, i, &entry); i++)
        if (wanted(entry.tag))
            copy_entry(job, source, &entry, out);
}

void tags_read(pyr_job *job, const struct ifd_source *source, size_t ifd, struct tags *tags)
{
    struct entry link;
    copy_entries(job, source, ifd, is_descriptive_tag, &tags->image);
    if (ifd_find(source, ifd, TAG_EXIF_IFD, &link))
        copy_entries(job, source, entry_number(source, &link), can_move, &tags->camera);
    if (ifd_find(source, ifd, TAG_GPS_IFD, &link))
        copy_entries(job, source, entry_number(source, &link), can_move, &tags->gps);
}

/* Links a directory that will lie at `at`, and stores it unless `out` is NULL. Returns its size. */
static size_t attach(struct ifd *image, unsigned tag, const struct ifd *child, bool bigtiff,
                     size_t at, uint8_t *out)
{
    if (!child->count)
        return 0;
    ifd_set(image, (struct field){tag, bigtiff ? FIELD_LONG8 : FIELD_LONG, 1, NULL, at});
    if (out)
        ifd_store(child, bigtiff, at, 0, out);
    return ifd_size(child, bigtiff);
}

size_t tags_size(struct tags *tags, bool bigtiff)
{
    const size_t children = attach(&tags->image, TAG_EXIF_IFD, &tags->camera, bigtiff, 0, NULL) +
                            attach(&tags->image, TAG_GPS_IFD, &tags->gps, bigtiff, 0, NULL);
    return ifd_size(&tags->image, bigtiff) + children;
}

void tags_store(struct tags *tags, bool bigtiff, size_t at, size_t next, uint8_t *out)
{
    size_t used = ifd_size(&tags->image, bigtiff);
    used += attach(&tags->image, TAG_EXIF_IFD, &tags->camera, bigtiff, at + used, out + used);
    attach(&tags->image, TAG_GPS_IFD, &tags->gps, bigtiff, at + used, out + used);
    ifd_store(&tags->image, bigtiff, at, next, out);
}

struct blob exif_of_tiff(pyr_job *job, const struct ifd_source *source, size_t ifd)
{
    struct tags tags = {0};
    tags_read(job, source, ifd, &tags);
    const size_t header = ifd_header_size(false), size = header + tags_size(&tags, false);
    uint8_t *exif = tags.image.count ? job_alloc(job, size, 1) : NULL;
    if (!exif)
        return (struct blob){0};
    ifd_store_header(false, header, exif);
    tags_store(&tags, false, header, 0, exif + header);
    return (struct blob){exif, size};
}
