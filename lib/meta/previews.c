/*
 * Finding the pictures that metadata holds. Makers keep adding places for them, so they are known
 * by their content as well as by their names.
 */
#include <ctype.h>
#include <stdlib.h>

#include "meta/attributes.h"
#include "meta/exif.h"
#include "meta/hidden.h"

/* ---- In maker notes, which have no common layout ---- */

/*
 * A JPEG has a start marker, a chain of segments that leads to a scan, and an end marker, unless it
 * runs past the EXIF. Minolta and Sony spoil the first byte, so that is not asked for.
 */
static void erase_jpegs(uint8_t *data, size_t size)
{
    const struct blob exif = {data, size};
    size_t steps = 0; /* chains may overlap, so all of them share one limit */
    for (size_t start = 0, at = 1; (start = blob_find(exif, at, "\xd8\xff")) < size;) {
        at = start + 1;
        while (at + 4 <= size && data[at] == 0xff && data[at + 1] >= 0xc0 && data[at + 1] != 0xda &&
               steps++ < size)
            at += 2 + load_number(data + at + 2, 2, true);
        if (at > start + 1 && blob_has_at(exif, at, "\xff\xda")) {
            at = blob_find(exif, at, "\xff\xd9");
            memset(data + start, 0, at - start);
        } else {
            at = start + 1;
        }
    }
}

/* Erases from each signature up to the next `trailer`. */
static void erase_between(uint8_t *data, size_t size, const char *signature, const char *trailer)
{
    const struct blob exif = {data, size};
    for (size_t start = 0, end = 0; (start = blob_find(exif, end, signature)) < size;) {
        end = blob_find(exif, start, trailer);
        memset(data + start, 0, end - start);
    }
}

void erase_picture_files(uint8_t *data, size_t size)
{
    erase_jpegs(data, size);
    erase_between(data, size, "\x89PNG\r\n\x1a\n", "IEND");
}

enum { BLOCK = 512, LEAST_BLOCKS = 4, WIDEST_PIXEL = 4, SMOOTH_STEP = 20 };

/*
 * Samples are seldom 0, and differ a little from those of the pixel before. A camera's tables are
 * mostly zeros, its text takes steps of about 25, and what it enciphers takes steps of about 85.
 */
static bool looks_like_pixels(const uint8_t *block)
{
    size_t zeros = 0, least_change = SIZE_MAX;
    for (size_t i = 0; i < BLOCK; i++)
        zeros += !block[i];
    for (size_t pixel = 1; pixel <= WIDEST_PIXEL; pixel++) {
        size_t change = 0;
        for (size_t i = pixel; i < BLOCK; i++)
            change += (size_t)abs(block[i] - block[i - pixel]);
        least_change = min_size(least_change, change);
    }
    return zeros < BLOCK / 8 && least_change && least_change < (size_t)SMOOTH_STEP * BLOCK;
}

/* A picture may have flat or busy parts, so a few blocks that do not look like it do not end it. */
bool erase_pixels(uint8_t *data, size_t size)
{
    bool erased = false;
    size_t first = 0, end = 0, blocks = 0;
    for (size_t at = 0; at < size; at += BLOCK) {
        if (at + BLOCK <= size && looks_like_pixels(data + at)) {
            first = blocks++ ? first : at;
            end = at + BLOCK;
        }
        if (at + BLOCK < size && at < end + (size_t)LEAST_BLOCKS * BLOCK)
            continue;
        if (blocks >= LEAST_BLOCKS)
            memset(data + first, 0, min_size(end + BLOCK, size) - first);
        erased |= blocks >= LEAST_BLOCKS;
        blocks = 0;
    }
    return erased;
}

/* ---- In text ---- */

static bool is_base64_digit(uint8_t c)
{
    return isdigit(c) || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || c == '+' || c == '/';
}

bool has_picture_file(struct blob text)
{
    static const char *const starts[] = {"/9j/",  "iVBORw0KGgo", "R0lGOD",  "SUkqA",  "TU0AK",
                                         "UklGR", "GZ0eXB",      "ffd8ffe", "FFD8FFE"};
    enum { SHORTEST_FILE = 64 };
    for (size_t i = 0; text.size >= SHORTEST_FILE && i < COUNT(starts); i++) {
        const size_t at = blob_find(text, 0, starts[i]);
        if (at + SHORTEST_FILE <= text.size && (at < 8 || !is_base64_digit(text.data[at - 1])))
            return true;
    }
    return false;
}

/* Whether a text is base64 of enough bytes for a small picture. It may be broken into lines. */
static bool is_large_base64(struct blob text)
{
    enum { LEAST_DIGITS = 2048, SHORTEST_LINE = 32 };
    size_t digits = 0, breaks = 0, hex = 0;
    for (size_t i = 0; text.size >= LEAST_DIGITS && i < text.size; i++) {
        const uint8_t c = text.data[i];
        if (c == '&') /* a line break, as a character reference */
            i = blob_find(text, i, ";");
        else if (c > ' ' && c != '=' && !is_base64_digit(c))
            return false;
        digits += is_base64_digit(c);
        hex += isxdigit(c) != 0;
        breaks += !is_base64_digit(c) && (!i || i >= text.size || text.data[i - 1] > ' ');
    }
    return digits >= LEAST_DIGITS && digits > hex && breaks * SHORTEST_LINE < digits;
}

static bool text_is_picture(struct blob keyword, struct blob text)
{
    (void)keyword;
    return has_picture_file(text);
}

static bool text_may_be_picture(struct blob keyword, struct blob text)
{
    (void)keyword;
    return is_large_base64(text);
}

/* Some are known to hold something else: sound, an editor's history, a camera's settings. */
static bool has_unknown_value(const struct xmp_node *node)
{
    return node->kind != XMP_DECLARATION && !node->has_elements &&
           !blob_is(node->space, XMP_GOOGLE "1.0/audio/") &&
           !blob_has_at(node->space, 0, "http://darktable.sf.net/") &&
           !xmp_is(node, XMP_GOOGLE "1.0/camera/", "HdrPlusMakernote") &&
           !xmp_is(node, XMP_GOOGLE "1.0/camera/", "hdrp_makernote");
}

static bool node_is_picture(const struct xmp_node *node)
{
    static const char *const spaces[] = {
        XMP_GOOGLE "1.0/image/", XMP_GOOGLE "1.0/depthmap/",  XMP_GOOGLE "1.0/focus/",
        XMP_PREFIX "g/img/",     "http://ns.xdm.org/photos/", "http://ns.apple.com/depthData/"};
    return node->kind != XMP_DECLARATION &&
           (xmp_is(node, XMP_BASIC, "Thumbnails") ||
            blob_starts_with_any(node->space, spaces, COUNT(spaces)) ||
            (has_unknown_value(node) && has_picture_file(node->value)));
}

static bool node_may_be_picture(const struct xmp_node *node)
{
    return has_unknown_value(node) && is_large_base64(node->value);
}

/* Returns whether any went. */
static bool drop_texts(pyr_job *job, struct metadata *metadata,
                       bool (*goes)(struct blob keyword, struct blob text))
{
    const size_t before = metadata->text.size + metadata->comment.size;
    texts_drop_if(job, &metadata->text, goes);
    if (goes((struct blob){0}, metadata->comment))
        metadata->comment = (struct blob){0};
    return metadata->text.size + metadata->comment.size < before;
}

/* Records 7 to 9 hold the object itself. */
static bool dataset_is_picture(unsigned dataset)
{
    return (dataset >= IPTC_DATASET(2, 200) && dataset <= IPTC_DATASET(2, 202)) ||
           dataset >= IPTC_DATASET(7, 0);
}

void metadata_drop_previews(pyr_job *job, struct metadata *metadata)
{
    struct xmp_tree tree = xmp_open(job, metadata->xmp);
    const bool damaged = metadata->xmp.size && !tree.count;
    xmp_drop_if(&tree, node_is_picture);
    drop_texts(job, metadata, text_is_picture);
    const bool xmp_in_doubt = xmp_drop_if(&tree, node_may_be_picture);
    if (drop_texts(job, metadata, text_may_be_picture) || xmp_in_doubt)
        job_note_loss(job, NULL, "dropping data in base64, which may be a picture");
    metadata->xmp = xmp_close(&tree);
    if (damaged) {
        job_warn(job, NULL, "dropping the input's XMP, which is damaged and could hide anything");
        metadata->xmp = (struct blob){0};
    }
    if (!iptc_drop_if(job, &metadata->iptc, dataset_is_picture))
        job_warn(job, NULL, "dropping the damaged part of the input's IPTC");
    metadata->exif = exif_without_previews(job, metadata->exif);
    metadata->attributes = attributes_after(job, metadata->attributes, CHANGE_PIXELS);
}
