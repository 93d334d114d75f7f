#include "meta/exif.h"

#include "meta/hidden.h"

enum { COUNT_SIZE = 2, ENTRY_SIZE = 12, VALUE_AT = 8, LINK_SIZE = 4, FRACTION_SIZE = 8 };

size_t exif_prefix_size(const uint8_t *data, size_t size)
{
    const size_t prefix = sizeof EXIF_PREFIX;
    return size >= prefix && !memcmp(data, EXIF_PREFIX, prefix - 1) ? prefix : 0;
}

/* Only a value inside its own entry can be changed safely: one elsewhere may overlap anything. */
static bool find_single(const struct ifd_source *source, size_t ifd, unsigned tag,
                        struct ifd_entry *entry)
{
    return ifd_find(source, ifd, tag, entry) &&
           entry->count * field_unit(entry->type) <= ifd_offset_size(source->bigtiff);
}

unsigned exif_take_orientation(pyr_job *job, struct blob *exif)
{
    struct ifd_source source = {.data = exif->data, .size = exif->size};
    struct ifd_entry entry;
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

/* EXIF that is being patched: values are read from the original, and written to a copy. */
struct exif_patch {
    struct ifd_source source;
    size_t image, camera; /* the offsets of these directories */
    size_t width, height; /* as the camera's directory records them */
    uint8_t *copy;
};

static bool begin_patch(pyr_job *job, struct blob exif, struct exif_patch *patch)
{
    *patch = (struct exif_patch){.source = {.data = exif.data, .size = exif.size}};
    patch->image = ifd_first(&patch->source);
    patch->camera = ifd_number(&patch->source, patch->image, TAG_EXIF_IFD);
    patch->width = ifd_number(&patch->source, patch->camera, TAG_PIXEL_X_DIMENSION);
    patch->height = ifd_number(&patch->source, patch->camera, TAG_PIXEL_Y_DIMENSION);
    return patch->image && !patch->source.bigtiff &&
           (patch->copy = job_copy(job, exif.data, exif.size));
}

/* A 16-bit entry has room for 32 bits, so it is widened for a value that needs them. */
static void patch_number(const struct exif_patch *patch, size_t ifd, unsigned tag, size_t value)
{
    const bool big = patch->source.big_endian;
    struct ifd_entry entry;
    if (!value || !find_single(&patch->source, ifd, tag, &entry) ||
        !entry_number(&patch->source, &entry))
        return;
    if (value >> 8 * field_unit(entry.type) && entry.count == 1) {
        entry.type = FIELD_LONG;
        store_number(patch->copy + entry.at - VALUE_AT + 2, 2, big, entry.type);
    }
    store_number(patch->copy + entry.at, field_unit(entry.type), big, value);
}

static struct blob patch_size(const struct exif_patch *patch, size_t width, size_t height)
{
    patch_number(patch, patch->camera, TAG_PIXEL_X_DIMENSION, width);
    patch_number(patch, patch->camera, TAG_PIXEL_Y_DIMENSION, height);
    return (struct blob){patch->copy, patch->source.size};
}

/* The offset of a tag's one fraction, or 0. */
static size_t fraction_at(const struct exif_patch *patch, size_t ifd, unsigned tag)
{
    struct ifd_entry entry;
    return ifd_find(&patch->source, ifd, tag, &entry) && entry.type == FIELD_RATIONAL &&
                   entry.count == 1 && entry.at >= ifd_header_size(false) &&
                   entry.at + FRACTION_SIZE <= patch->source.size
               ? entry.at
               : 0;
}

static void swap_fractions(const struct exif_patch *patch, size_t ifd, unsigned first,
                           unsigned second)
{
    const size_t a = fraction_at(patch, ifd, first), b = fraction_at(patch, ifd, second);
    if (!a || !b)
        return;
    memcpy(patch->copy + a, patch->source.data + b, FRACTION_SIZE);
    memcpy(patch->copy + b, patch->source.data + a, FRACTION_SIZE);
}

struct blob exif_transpose(pyr_job *job, struct blob exif)
{
    struct exif_patch patch;
    if (!begin_patch(job, exif, &patch))
        return exif;
    swap_fractions(&patch, patch.image, TAG_X_RESOLUTION, TAG_Y_RESOLUTION);
    swap_fractions(&patch, patch.camera, TAG_FOCAL_PLANE_X, TAG_FOCAL_PLANE_Y);
    return patch_size(&patch, patch.height, patch.width);
}

/* Canon's denominator is the size of the sensor, so it stays unless that would cost precision. */
static void scale_fraction(const struct exif_patch *patch, unsigned tag, double factor)
{
    const size_t at = fraction_at(patch, patch->camera, tag);
    const struct fraction old = ifd_fraction(&patch->source, patch->camera, tag);
    const double numerator = round(old.numerator * factor);
    if (at && fraction_value(old) > 0)
        store_fraction(patch->copy + at, patch->source.big_endian,
                       numerator >= 1e5 && numerator <= INT32_MAX
                           ? (struct fraction){(uint32_t)numerator, old.denominator}
                           : fraction_near(fraction_value(old) * factor));
}

struct blob exif_scale(pyr_job *job, struct blob exif, size_t old_width, size_t old_height,
                       size_t width, size_t height)
{
    struct exif_patch patch;
    if (!begin_patch(job, exif, &patch))
        return exif;
    /* A program that resized the picture before may have left EXIF with the camera's size. */
    const double across = (double)patch.width, down = (double)patch.height;
    const bool same_shape =
        fabs(across * (double)old_height - down * (double)old_width) < fmax(across, down);
    scale_fraction(&patch, TAG_FOCAL_PLANE_X,
                   (double)width / (same_shape && across > 0 ? across : (double)old_width));
    scale_fraction(&patch, TAG_FOCAL_PLANE_Y,
                   (double)height / (same_shape && down > 0 ? down : (double)old_height));
    return patch_size(&patch, width, height);
}

/* Zeroes the runs that two tags give the offsets and sizes of. Returns the size of what is left. */
static size_t erase_runs(const struct exif_patch *patch, size_t ifd, unsigned offsets_tag,
                         unsigned sizes_tag)
{
    const struct ifd_source *source = &patch->source;
    struct ifd_entry offsets, sizes;
    size_t left = source->size, erased = 0;
    if (!ifd_find(source, ifd, offsets_tag, &offsets) || !ifd_find(source, ifd, sizes_tag, &sizes))
        return left;
    for (size_t i = 0; i < min_size(offsets.count, UINT16_MAX) && erased < source->size; i++) {
        const size_t at = entry_number(source, &offsets);
        if (!at || at > source->size)
            break;
        const size_t size = min_size(entry_number(source, &sizes), source->size - at);
        memset(patch->copy + at, 0, size);
        erased += size;
        left = at + size == source->size ? at : left;
        offsets.at += field_unit(offsets.type);
        sizes.at += field_unit(sizes.type);
    }
    return left;
}

static size_t link_at(const struct ifd_source *source, size_t ifd)
{
    return ifd + COUNT_SIZE + ENTRY_SIZE * ifd_fetch_number(source, ifd, COUNT_SIZE);
}

/* Erases the pictures of a chain of directories. Returns the size of what is left. */
static size_t erase_thumbnails(const struct exif_patch *patch, size_t ifd)
{
    enum { MOST_THUMBNAILS = 8 };
    const struct ifd_source *source = &patch->source;
    size_t left = source->size;
    for (size_t i = 0; ifd && i < MOST_THUMBNAILS; i++) {
        left = min_size(left, erase_runs(patch, ifd, TAG_THUMBNAIL, TAG_THUMBNAIL_SIZE));
        left = min_size(left, erase_runs(patch, ifd, TAG_STRIP_OFFSETS, TAG_STRIP_SIZES));
        left = min_size(left, erase_runs(patch, ifd, TAG_TILE_OFFSETS, TAG_TILE_SIZES));
        ifd = ifd_fetch_number(source, link_at(source, ifd), LINK_SIZE);
    }
    return left;
}

static void erase_text_with_picture(const struct exif_patch *patch, size_t ifd, unsigned tag)
{
    struct ifd_entry entry;
    if (!ifd_find(&patch->source, ifd, tag, &entry) || entry.at >= patch->source.size)
        return;
    const size_t size = min_size(entry.count, patch->source.size - entry.at);
    if (has_picture_file((struct blob){patch->copy + entry.at, size}))
        memset(patch->copy + entry.at, 0, size);
}

struct blob exif_without_previews(pyr_job *job, struct blob exif)
{
    struct exif_patch patch;
    if (!begin_patch(job, exif, &patch)) {
        uint8_t *copy = exif.size ? job_copy(job, exif.data, exif.size) : NULL;
        if (!copy)
            return (struct blob){0};
        erase_picture_files(copy, exif.size);
        return (struct blob){copy, exif.size};
    }
    const struct ifd_source *source = &patch.source;
    const size_t link = link_at(source, patch.image),
                 second = ifd_fetch_number(source, link, LINK_SIZE);
    if (second)
        memset(patch.copy + link, 0, LINK_SIZE);
    const size_t size =
        min_size(erase_thumbnails(&patch, second),
                 erase_thumbnails(&patch, ifd_number(source, patch.image, TAG_SUB_IFDS)));
    erase_picture_files(patch.copy, size);
    erase_text_with_picture(&patch, patch.image, TAG_DESCRIPTION);
    erase_text_with_picture(&patch, patch.camera, TAG_USER_COMMENT);
    struct ifd_entry note;
    if (ifd_find(source, patch.camera, TAG_MAKER_NOTE, &note) && note.at < size &&
        erase_pixels(patch.copy + note.at, min_size(note.count, size - note.at)))
        job_note_loss(job, NULL, "erasing what may be a picture in its maker note");
    return (struct blob){patch.copy, size};
}

/* The directory closes up, and nothing else moves. */
struct blob exif_without_subject(pyr_job *job, struct blob exif)
{
    struct exif_patch patch;
    if (!begin_patch(job, exif, &patch))
        return exif;
    const size_t link = link_at(&patch.source, patch.camera), first = patch.camera + COUNT_SIZE;
    if (!patch.camera || link + LINK_SIZE > exif.size)
        return exif;
    size_t end = first;
    for (size_t at = first; at < link; at += ENTRY_SIZE) {
        const size_t tag = ifd_fetch_number(&patch.source, at, 2);
        memcpy(patch.copy + end, exif.data + at, ENTRY_SIZE);
        end += tag == TAG_SUBJECT_AREA || tag == TAG_SUBJECT_LOCATION ? 0 : ENTRY_SIZE;
    }
    memcpy(patch.copy + end, exif.data + link, LINK_SIZE);
    store_number(patch.copy + patch.camera, COUNT_SIZE, patch.source.big_endian,
                 (end - first) / ENTRY_SIZE);
    return (struct blob){patch.copy, exif.size};
}

struct blob exif_resize(pyr_job *job, struct blob exif, size_t width, size_t height)
{
    struct exif_patch patch;
    if (!begin_patch(job, exif, &patch))
        return exif;
    patch_number(&patch, patch.image, TAG_WIDTH, width);
    patch_number(&patch, patch.image, TAG_HEIGHT, height);
    return patch_size(&patch, width, height);
}

struct resolution exif_resolution(struct blob exif)
{
    struct ifd_source source = {.data = exif.data, .size = exif.size};
    return resolution_of_ifd(&source, ifd_first(&source));
}

/* `value` is the unit, or the offset of a fraction. */
static uint8_t *store_resolution_entry(uint8_t *out, bool big, unsigned tag, size_t value)
{
    const bool is_unit = tag == TAG_RESOLUTION_UNIT;
    store_number(out, 2, big, tag);
    store_number(out + 2, 2, big, is_unit ? FIELD_SHORT : FIELD_RATIONAL);
    store_number(out + 4, 4, big, 1);
    store_number(out + VALUE_AT, is_unit ? 2 : 4, big, value);
    return out + ENTRY_SIZE;
}

/* The first directory is written again at the end, with the tags, so that nothing else moves. */
bool exif_set_resolution(pyr_job *job, struct blob *exif, struct resolution resolution)
{
    static const uint8_t empty[] = {'I', 'I', 42, 0, 8, 0, 0, 0, 0, 0, 0, 0, 0, 0};
    static const unsigned tags[] = {TAG_X_RESOLUTION, TAG_Y_RESOLUTION, TAG_RESOLUTION_UNIT};
    const struct blob old = exif->size ? *exif : (struct blob){empty, sizeof empty};
    struct ifd_source source = {.data = old.data, .size = old.size};
    const size_t ifd = ifd_first(&source);
    const bool big = source.big_endian;
    if (resolutions_within(exif_resolution(old), resolution, SAME_RESOLUTION))
        return true;
    if (!ifd || source.bigtiff || ifd + COUNT_SIZE > old.size)
        return false;
    const uint8_t *entry = old.data + ifd + COUNT_SIZE;
    const size_t count = load_number(old.data + ifd, COUNT_SIZE, big);
    const size_t table = COUNT_SIZE + count * ENTRY_SIZE + LINK_SIZE;
    const size_t x_at = round_up(old.size, 2), y_at = x_at + FRACTION_SIZE,
                 at = y_at + FRACTION_SIZE;
    uint8_t *data = ifd + table <= old.size && count + COUNT(tags) <= UINT16_MAX
                        ? job_alloc(job, at + table + COUNT(tags) * ENTRY_SIZE, 1)
                        : NULL;
    if (!data)
        return false;
    memcpy(data, old.data, old.size);
    store_number(data + 4, 4, big, at);
    store_fraction(data + x_at, big, resolution.x);
    store_fraction(data + y_at, big, resolution.y);
    const size_t values[] = {x_at, y_at, resolution.unit};
    uint8_t *out = data + at + COUNT_SIZE;
    for (size_t i = 0, added = 0; i <= count; i++) {
        const size_t tag = i < count ? load_number(entry + i * ENTRY_SIZE, 2, big) : SIZE_MAX;
        for (; added < COUNT(tags) && tags[added] <= tag; added++)
            out = store_resolution_entry(out, big, tags[added], values[added]);
        if (i < count && tag != tags[0] && tag != tags[1] && tag != tags[2])
            out = mempcpy(out, entry + i * ENTRY_SIZE, ENTRY_SIZE);
    }
    store_number(data + at, COUNT_SIZE, big, (size_t)(out - data - (ptrdiff_t)at) / ENTRY_SIZE);
    memcpy(out, entry + count * ENTRY_SIZE, LINK_SIZE);
    *exif = (struct blob){data, (size_t)(out - data) + LINK_SIZE};
    return true;
}
