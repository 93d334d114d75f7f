/* Each kind of metadata is in APPn segments that start with a signature of its own. */
#include "format/codec.h"
#include "format/jpeg/metadata.h"
#include "meta/blob.h"
#include "meta/exif.h"
#include "meta/metadata.h"
#include "meta/xmp.h"

enum { TAG_IMAGE_LIST = 0xb002, IMAGE_ENTRY_SIZE = 16, PREVIEW_CLASS = 1 }; /* of MPF */

enum { MARKER_ADOBE = JPEG_APP0 + 14, LAST_APP_MARKER = JPEG_APP0 + 15, SIGNATURE_ROOM = 64 };

/* libjpeg itself reads APP0 and Adobe's segment. Of the unknown kinds, the start is enough. */
void jpeg_keep_metadata(j_decompress_ptr lib)
{
    for (int marker = MARKER_ICC + 1; marker <= LAST_APP_MARKER; marker++)
        if (marker != MARKER_ADOBE)
            jpeg_save_markers(lib, marker, SIGNATURE_ROOM);
    jpeg_save_markers(lib, MARKER_EXIF, UINT16_MAX);
    jpeg_save_markers(lib, MARKER_PHOTOSHOP, UINT16_MAX);
    jpeg_save_markers(lib, JPEG_COM, UINT16_MAX);
}

/* What follows a signature and its zero, if the segment is of that kind. */
static struct blob payload(jpeg_saved_marker_ptr m, int marker, const char *signature)
{
    const struct blob data = {m->data, m->data_length};
    return m->marker == marker && blob_has_at(data, 0, signature)
               ? blob_from(data, strlen(signature) + 1)
               : (struct blob){0};
}

/* Each part has the digest, the whole size and its own offset. They may come in any order. */
static struct blob gather_extension(pyr_job *job, jpeg_saved_marker_ptr list, struct blob digest)
{
    uint8_t *whole = NULL;
    size_t size = 0, found = 0;
    for (jpeg_saved_marker_ptr m = list; m; m = m->next) {
        const struct blob part = payload(m, MARKER_EXIF, EXTENDED_XMP_PREFIX);
        if (part.size <= EXTENSION_HEAD || memcmp(part.data, digest.data, XMP_DIGEST_SIZE) != 0)
            continue;
        if (!whole) {
            size = load_number(part.data + XMP_DIGEST_SIZE, 4, true);
            whole = size && size <= MAX_BLOB_SIZE ? job_alloc(job, size, 1) : NULL;
        }
        const size_t at = load_number(part.data + XMP_DIGEST_SIZE + 4, 4, true);
        if (!whole || at + part.size - EXTENSION_HEAD > size)
            return (struct blob){0};
        memcpy(whole + at, part.data + EXTENSION_HEAD, part.size - EXTENSION_HEAD);
        found += part.size - EXTENSION_HEAD;
    }
    return found >= size ? (struct blob){whole, size} : (struct blob){0};
}

static void read_extended_xmp(struct input *in, jpeg_saved_marker_ptr list, struct blob *xmp)
{
    struct xmp_tree tree = xmp_open(in->job, *xmp);
    struct xmp_node *note = xmp_find(&tree, NULL, XMP_NOTE, "HasExtendedXMP");
    const struct blob digest = note ? note->value : (struct blob){0};
    if (note)
        note->dropped = true;
    *xmp = xmp_close(&tree);
    if (digest.size != XMP_DIGEST_SIZE)
        return;
    const struct blob extension = gather_extension(in->job, list, digest);
    if (xmp->size + extension.size > MAX_BLOB_SIZE || !xmp_join(in->job, xmp, extension))
        job_warn(in->job, in->name, "dropping its extended XMP, which is damaged or too large");
}

/* What a Multi-Picture Format index lists besides the picture itself. */
struct attachments {
    size_t first, end; /* where their bytes lie */
    bool only_previews;
};

static struct attachments list_attachments(jpeg_saved_marker_ptr m)
{
    const struct blob index = payload(m, MARKER_ICC, "MPF");
    struct ifd_source source = {.data = index.data, .size = index.size};
    struct attachments found = {.only_previews = true};
    struct ifd_entry list;
    uint8_t image[12]; /* its kind, size and offset */
    if (!ifd_find(&source, ifd_first(&source), TAG_IMAGE_LIST, &list))
        return found;
    for (size_t at = IMAGE_ENTRY_SIZE;
         at < list.count && ifd_fetch(&source, list.at + at, image, sizeof image);
         at += IMAGE_ENTRY_SIZE) {
        const size_t offset = load_number(image + 8, 4, source.big_endian);
        found.only_previews &=
            (load_number(image, 4, source.big_endian) >> 16 & 0xff) == PREVIEW_CLASS;
        found.first = found.end ? min_size(found.first, offset) : offset;
        found.end = max_size(found.end, offset + load_number(image + 4, 4, source.big_endian));
    }
    return found;
}

size_t jpeg_attachments_size(const struct jpeg_decompress_struct *lib, struct blob xmp)
{
    static const char container[] = "Container:Directory"; /* Android's list of appended files */
    for (jpeg_saved_marker_ptr m = lib->marker_list; m; m = m->next) {
        const struct attachments listed = list_attachments(m);
        if (listed.end)
            return listed.end - listed.first;
    }
    return xmp.size && memmem(xmp.data, xmp.size, container, strlen(container)) ? SIZE_MAX : 0;
}

/* Such as a thermal camera's temperatures. Padding, an encoder's settings and previews are no loss.
 * A preview goes on in further segments of its kind, which has a bit in *previews. */
static bool is_private(jpeg_saved_marker_ptr m, unsigned *previews)
{
    static const char *const known[] = {EXIF_PREFIX,      XMP_PREFIX,    EXTENDED_XMP_PREFIX,
                                        PHOTOSHOP_PREFIX, "ICC_PROFILE", "MPF",
                                        "Adobe_CM",       "Ducky",       "FPXR"};
    const struct blob data = {m->data, m->data_length};
    if (m->marker == JPEG_COM || blob_starts_with_any(data, known, COUNT(known)))
        return false;
    const unsigned kind = 1U << (m->marker - JPEG_APP0);
    *previews |= blob_has_at(data, 0, "\xff\xd8\xff") ? kind : 0;
    return !(*previews & kind) && !blob_is_zeros(data);
}

static void read_segment(struct input *in, jpeg_saved_marker_ptr m, unsigned *previews,
                         struct metadata *metadata)
{
    const struct blob exif = payload(m, MARKER_EXIF, EXIF_PREFIX);
    const struct blob xmp = payload(m, MARKER_EXIF, XMP_PREFIX);
    if (exif.size && !metadata->exif.size && exif_prefix_size(m->data, m->data_length))
        metadata->exif = blob_copy(in, "EXIF", exif.data + 1, exif.size - 1);
    if (xmp.size && !metadata->xmp.size)
        metadata->xmp = blob_copy(in, "XMP", xmp.data, xmp.size);
    else if (xmp.size && !xmp_join(in->job, &metadata->xmp, xmp))
        metadata->uncarried |= UNCARRIED_DAMAGED;
    if (!list_attachments(m).only_previews)
        metadata->uncarried |= UNCARRIED_ATTACHMENTS;
    if (m->marker == MARKER_JUMBF && memmem(m->data, m->data_length, "c2pa", 4))
        metadata->uncarried |= UNCARRIED_CREDENTIALS;
    else if (is_private(m, previews) &&
             !(m->marker == MARKER_JUMBF && (metadata->uncarried & UNCARRIED_CREDENTIALS)))
        metadata->uncarried |= UNCARRIED_PRIVATE;
}

/* Comments are joined as lines, unless one filled its segment and so goes on in the next. */
static struct blob read_comments(struct input *in, jpeg_saved_marker_ptr list)
{
    struct blob_builder text = {0};
    bool goes_on = true;
    for (jpeg_saved_marker_ptr m = list; m; m = m->next) {
        const struct blob part = blob_before_zero((struct blob){m->data, m->data_length});
        if (m->marker != JPEG_COM || !part.size)
            continue;
        builder_add(in->job, &text, blob_of_text(goes_on ? "" : "\n"));
        builder_add(in->job, &text, part);
        goes_on = part.size == SEGMENT_SIZE;
    }
    return text.size ? blob_copy(in, "comment", text.data, text.size) : (struct blob){0};
}

/* JFIF's units are TIFF's less one. */
static struct resolution jfif_resolution(const struct jpeg_decompress_struct *lib)
{
    return resolution_of((struct fraction){lib->X_density, 1}, (struct fraction){lib->Y_density, 1},
                         lib->density_unit + 1U);
}

void jpeg_read_metadata(struct input *in, const struct jpeg_decompress_struct *lib,
                        struct metadata *metadata)
{
    enum { MOST_SEGMENTS = 1024 }; /* joining further XMP packets takes quadratic time */
    struct blob_builder resources = {0};
    size_t count = 0;
    unsigned previews = 0;
    for (jpeg_saved_marker_ptr m = lib->marker_list; m; m = m->next) {
        if (count++ < MOST_SEGMENTS && metadata->xmp.size < 4 * (size_t)SEGMENT_SIZE)
            read_segment(in, m, &previews, metadata);
        else
            metadata->uncarried |= UNCARRIED_DAMAGED;
        builder_add(in->job, &resources, payload(m, MARKER_PHOTOSHOP, PHOTOSHOP_PREFIX));
    }
    read_extended_xmp(in, lib->marker_list, &metadata->xmp);
    metadata->comment = read_comments(in, lib->marker_list);
    metadata->resolution = jfif_resolution(lib);
    if (resources.size)
        photoshop_read(blob_copy(in, "IPTC", resources.data, resources.size), metadata);
}
