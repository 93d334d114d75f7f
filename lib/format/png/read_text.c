/*
 * PNG's text chunks have a keyword and a text, which may be deflated. Some keywords stand for
 * other metadata: XMP, and ImageMagick's "raw profiles", which are any bytes in hexadecimal.
 */
#include <ctype.h>
#include <zlib.h>

#include "format/codec.h"
#include "format/png/chunks.h"
#include "meta/exif.h"
#include "meta/metadata.h"
#include "meta/xmp.h"

enum { MAX_INFLATED = 3 * MAX_BLOB_SIZE, IPTC_MARK = 0x1c };

static bool inflate_text(struct chunk_reader *reader, struct blob *text)
{
    pyr_job *job = reader->in->job;
    for (size_t room = 4 * text->size + 64; reader->inflated < MAX_INFLATED; room *= 4) {
        uLongf size = min_size(room, MAX_INFLATED - reader->inflated);
        uint8_t *bytes = job_alloc(job, size, 1);
        const int result = bytes ? uncompress(bytes, &size, text->data, text->size) : Z_MEM_ERROR;
        if (result == Z_OK)
            *text = (struct blob){bytes, size};
        if (result != Z_BUF_ERROR || room >= MAX_INFLATED - reader->inflated) {
            reader->inflated += size;
            return result == Z_OK;
        }
    }
    return false;
}

/* A raw profile is a line with its name, a line with its size, and then the digits. */
static struct blob decode_raw_profile(struct input *in, struct blob text)
{
    size_t at = blob_find(text, 1, "\n") + 1, count = 0;
    at = blob_find(text, at, "\n");
    uint8_t *bytes = job_alloc(in->job, text.size / 2 + 1, 1);
    for (; bytes && at < text.size; at++) {
        const int digit = text.data[at];
        if (!isxdigit(digit))
            continue;
        const int value = digit <= '9' ? digit - '0' : (digit | 0x20) - 'a' + 10;
        bytes[count / 2] = (uint8_t)(bytes[count / 2] << 4 | value);
        count++;
    }
    return count > 1 ? blob_copy(in, "raw profile", bytes, count / 2) : (struct blob){0};
}

static void keep_first(struct blob *field, struct blob bytes)
{
    if (!field->size)
        *field = bytes;
}

static void read_raw_profile(struct chunk_reader *reader, const char *name, struct blob text)
{
    struct metadata *metadata = &reader->page->metadata;
    const struct blob bytes = decode_raw_profile(reader->in, text);
    const bool iptc = !strcmp(name, "iptc");
    if (!bytes.size)
        metadata->uncarried |= UNCARRIED_DAMAGED;
    else if (blob_has_at(bytes, 0, XMP_PREFIX))
        keep_first(&metadata->xmp, blob_from(bytes, sizeof XMP_PREFIX));
    else if (!strcmp(name, "xmp"))
        keep_first(&metadata->xmp, bytes);
    else if (!strcmp(name, "exif") || !strcmp(name, "APP1"))
        keep_first(&metadata->exif, blob_from(bytes, exif_prefix_size(bytes.data, bytes.size)));
    else if (iptc && bytes.data[0] == IPTC_MARK)
        keep_first(&metadata->iptc, bytes);
    else if (iptc || !strcmp(name, "8bim"))
        photoshop_read(blob_from(bytes, blob_find(bytes, 0, "8BIM")), metadata);
    else if (!strcmp(name, "icc") || !strcmp(name, "icm"))
        keep_first(&metadata->colour.icc, bytes);
}

/* These tell how the file was made, or are ImageMagick's copies of other metadata. */
static bool describes_file(const char *keyword)
{
    static const char *const starts[] = {
        "Software", "date:", "exif:", "icc:", "jpeg:", "png:", "tiff:", "xmp:", "Thumb::"};
    for (size_t i = 0; i < COUNT(starts); i++)
        if (blob_has_at(blob_of_text(keyword), 0, starts[i]))
            return true;
    return false;
}

static void keep_text(struct chunk_reader *reader, const char *keyword, struct blob text)
{
    static const uint8_t zero;
    struct input *in = reader->in;
    struct metadata *metadata = &reader->page->metadata;
    if (blob_has_at(blob_of_text(keyword), 0, RAW_PROFILE_KEYWORD)) {
        read_raw_profile(reader, keyword + strlen(RAW_PROFILE_KEYWORD), text);
    } else if (!strcmp(keyword, STREAM_HEADER_KEYWORD)) {
        if (!reader->past_header)
            reader->page->stream_header = stream_header_copy(in->job, text.data, text.size);
    } else if (!strcmp(keyword, XMP_KEYWORD)) {
        keep_first(&metadata->xmp, blob_copy(in, "XMP", text.data, text.size));
    } else if (!strcasecmp(keyword, COMMENT_KEYWORD) && !metadata->comment.size) {
        metadata->comment = blob_copy(in, "comment", text.data, text.size);
    } else if (reader->text.size + text.size + MAX_KEYWORD + 2 > MAX_BLOB_SIZE) {
        metadata->uncarried |= UNCARRIED_DAMAGED;
    } else {
        builder_add(in->job, &reader->text,
                    (struct blob){(const uint8_t *)keyword, strlen(keyword) + 1});
        builder_add(in->job, &reader->text, text);
        builder_add(in->job, &reader->text, (struct blob){&zero, 1});
        metadata->text = builder_blob(&reader->text);
    }
}

static struct blob after_zero(struct blob bytes)
{
    return blob_from(bytes, blob_before_zero(bytes).size + 1);
}

void read_text_chunk(struct chunk_reader *reader, const uint8_t *type, struct blob data)
{
    const size_t length = blob_before_zero(data).size;
    const char *keyword = (const char *)data.data;
    struct blob text = after_zero(data);
    if (!length || length > MAX_KEYWORD || !text.size || describes_file(keyword))
        return;
    const bool deflated = type[0] == 'z' || (type[0] == 'i' && text.data[0]);
    if (type[0] == 'z') /* pass the method */
        text = blob_from(text, 1);
    if (type[0] == 'i') /* pass the flag, the method, the language and the translated keyword */
        text = after_zero(after_zero(blob_from(text, 2)));
    if (deflated && (!text.size || !inflate_text(reader, &text)))
        reader->page->metadata.uncarried |= UNCARRIED_DAMAGED;
    else if ((text = blob_before_zero(text)).size)
        keep_text(reader, keyword, text);
}
