/* Writes the chunks that come between a PNG's header and its pixels. */
#include <iconv.h>
#include <math.h>
#include <stdio.h>
#include <zlib.h>

#include "format/png/chunks.h"
#include "meta/metadata.h"

static bool write_profile(struct encoder *encoder, struct blob icc)
{
    static const uint8_t name_and_method[] = "ICC profile\0";
    uLongf size = compressBound(icc.size);
    uint8_t *packed = job_alloc(encoder->job, size, 1);
    if (!packed || compress(packed, &size, icc.data, icc.size) != Z_OK)
        return job_out_of_memory(encoder->job);
    return write_chunk(encoder->out, "iCCP", (struct blob){name_and_method, sizeof name_and_method},
                       (struct blob){packed, size});
}

/* The chunks may have come from a Netpbm comment, so they are checked again. */
static bool write_colour_chunks(struct output *out, const struct metadata *metadata)
{
    const struct blob chunks = metadata->colour.png_chunks;
    /* PNG allows a profile or sRGB, not both. */
    unsigned done = metadata->colour.icc.size ? colour_chunk_bit((const uint8_t *)"sRGB", 1) : 0;
    for (size_t at = 0, size; at + CHUNK_HEAD <= chunks.size; at += CHUNK_HEAD + size) {
        const uint8_t *chunk = chunks.data + at;
        size = load_number(chunk, 4, true);
        const unsigned bit = colour_chunk_bit(chunk + 4, size);
        if ((bit & ~done) && at + CHUNK_HEAD + size <= chunks.size &&
            !write_plain_chunk(out, chunk + 4, chunk + CHUNK_HEAD, size))
            return false;
        done |= bit;
    }
    return true;
}

/* Whether a text is UTF-8 and not plain ASCII. Any other is written as Latin-1. */
static bool needs_utf8(pyr_job *job, struct blob text)
{
    size_t left = text.size, room = text.size * sizeof(wchar_t);
    char *bytes = left ? job_copy(job, text.data, left) : NULL;
    char *wide = bytes ? job_alloc(job, room, 1) : NULL;
    if (!wide)
        return false;
    iconv_t converter = iconv_open("WCHAR_T", "UTF-8");
    if ((intptr_t)converter == -1)
        return job_fail_errno(job, "iconv");
    (void)iconv(converter, &bytes, &left, &wide, &room);
    iconv_close(converter);
    return !left && room; /* all was converted, and to fewer characters than bytes */
}

/* In iTXt, the keyword's zero is followed by four more: no compression, and no language. */
static bool write_text(struct output *out, struct blob keyword, struct blob text, bool utf8)
{
    uint8_t head[MAX_KEYWORD + 5] = {0};
    if (!text.size || !keyword.size || keyword.size > MAX_KEYWORD)
        return true;
    memcpy(head, keyword.data, keyword.size);
    return write_chunk(out, utf8 ? "iTXt" : "tEXt",
                       (struct blob){head, keyword.size + (utf8 ? 5 : 1)}, text);
}

static bool write_texts(pyr_job *job, struct output *out, const struct metadata *metadata)
{
    for (struct blob rest = metadata->text; rest.size;) {
        const struct blob keyword = blob_before_zero(rest);
        const struct blob text = blob_before_zero(blob_from(rest, keyword.size + 1));
        if (!write_text(out, keyword, text, needs_utf8(job, text)))
            return false;
        rest = blob_from(rest, keyword.size + text.size + 2);
    }
    const struct blob comment = blob_before_zero(metadata->comment);
    return write_text(out, blob_of_text(COMMENT_KEYWORD), comment, needs_utf8(job, comment));
}

/* PNG has no chunk for IPTC. ImageMagick's raw profile is what other programs read. */
static bool write_iptc(const struct encoder *encoder, struct blob iptc)
{
    enum { LINE_BYTES = 36, HEAD_BOUND = 32 };
    const struct blob bytes = photoshop_of_iptc(encoder->job, iptc);
    char *text = job_alloc(encoder->job, HEAD_BOUND + 3 * bytes.size, 1);
    if (!text)
        return false;
    char *at = text + snprintf(text, HEAD_BOUND, "\niptc\n%8zu", bytes.size);
    for (size_t i = 0; i < bytes.size; i++)
        at += snprintf(at, 4, "%s%02x", i % LINE_BYTES ? "" : "\n", bytes.data[i]);
    *at = '\n';
    return write_text(encoder->out, blob_of_text(RAW_PROFILE_KEYWORD "iptc"), blob_of_text(text),
                      false);
}

/* pHYs and oFFs each hold two numbers and a unit. */
static bool write_pair(struct output *out, const char *type, int64_t x, int64_t y, uint8_t unit)
{
    uint8_t data[PAIR_CHUNK_SIZE] = {[8] = unit};
    store_number(data, 4, true, (uint64_t)x);
    store_number(data + 4, 4, true, (uint64_t)y);
    return write_plain_chunk(out, type, data, sizeof data);
}

static bool write_resolution(const struct encoder *encoder, struct resolution r)
{
    if (!r.unit)
        return true;
    double x = round(pixels_per_metre(r.x, r.unit)), y = round(pixels_per_metre(r.y, r.unit));
    if (r.unit == NO_UNIT) {
        const struct fraction shape = pixel_shape(r);
        x = shape.numerator;
        y = shape.denominator;
    }
    if (fmin(x, y) >= 1 && fmax(x, y) <= INT32_MAX)
        return write_pair(encoder->out, "pHYs", (int64_t)x, (int64_t)y, r.unit != NO_UNIT);
    job_warn(encoder->job, output_name(encoder->out),
             "dropping the resolution, which is outside PNG's range");
    return true;
}

bool write_metadata_chunks(struct encoder *encoder, const struct page *page)
{
    struct output *out = encoder->out;
    const struct metadata *metadata = &page->metadata;
    const struct blob icc = metadata->colour.icc, exif = metadata->exif;
    const struct canvas_position at = metadata->position;
    return (!icc.size || write_profile(encoder, icc)) && write_colour_chunks(out, metadata) &&
           write_resolution(encoder, metadata->resolution) &&
           (!at.known || write_pair(out, "oFFs", at.x, at.y, 0)) &&
           (!exif.size || write_plain_chunk(out, "eXIf", exif.data, exif.size)) &&
           write_text(out, blob_of_text(XMP_KEYWORD), metadata->xmp, true) &&
           (!metadata->iptc.size || write_iptc(encoder, metadata->iptc)) &&
           write_texts(encoder->job, out, metadata) &&
           (!page->stream_header || write_text(out, blob_of_text(STREAM_HEADER_KEYWORD),
                                               blob_of_text(page->stream_header), false));
}
