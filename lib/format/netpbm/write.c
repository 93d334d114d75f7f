/* Writes P5, P6 and P7. Header lines are short, because Netpbm fails on those over 255 bytes. */
#include <resolv.h>
#include <string.h>

#include "format/netpbm/codec.h"

enum { HEADER_LINE_TEXT = 240, LINE_TEXT = 76, LINE_BYTES = LINE_TEXT / 4 * 3 };

struct comments {
    struct output *out;
    bool pam;
    size_t count;
};

/*
 * Comments are kept apart. After one, ImageMagick 6 takes a PAM header's next line for a keyword
 * and a value, and libvips takes a PNM header's next line for the size unless it is blank.
 */
static void write_comment(struct comments *comments, size_t kind, const char *text, size_t length)
{
    char keyword[WORD_SIZE];
    const char *spacer = !comments->count++ ? "" : comments->pam ? "# and\n" : "\n";
    output_printf(comments->out, "%s# %s %.*s\n", spacer, comment_keyword(kind, keyword),
                  (int)length, text);
}

static void write_stream_header(struct comments *comments, const char *header)
{
    while (header && *header) {
        size_t length = strcspn(header, " ");
        for (size_t more; header[length]; length = more)
            if ((more = length + 1 + strcspn(header + length + 1, " ")) > HEADER_LINE_TEXT)
                break;
        write_comment(comments, HEADER_COMMENT, header, length);
        header += length + (header[length] == ' ');
    }
}

static void write_field(struct comments *comments, size_t kind, struct blob blob)
{
    char text[LINE_TEXT + 1];
    if (blob.size && metadata_field_is_words(kind)) {
        write_comment(comments, kind, (const char *)blob.data, blob.size);
        return;
    }
    for (size_t at = 0; at < blob.size; at += LINE_BYTES) {
        const size_t size = min_size(blob.size - at, LINE_BYTES);
        write_comment(comments, kind, text,
                      (size_t)b64_ntop(blob.data + at, size, text, sizeof text));
    }
}

/* Errors are sticky, so only the last write needs checking. */
static bool write_header(const struct encoder *encoder, const struct page *page, bool always_pam)
{
    struct output *out = encoder->out;
    static const char *const tuples[] = {"GRAYSCALE", "GRAYSCALE_ALPHA", "RGB", "RGB_ALPHA"};
    const size_t channels = page->layout.channels;
    const bool floats = page->layout.type == PYR_DEPTH_FLOAT;
    const bool pam = always_pam || floats || has_alpha(channels);
    const int maxval = page->layout.type == PYR_DEPTH_8 ? UINT8_MAX : UINT16_MAX;

    struct comments comments = {out, pam, 0};
    output_printf(out, "P%d\n", pam ? 7 : channels == 1 ? 5 : 6);
    write_stream_header(&comments, page->stream_header);
    for (size_t field = 0; field < METADATA_FIELDS; field++)
        write_field(&comments, field, metadata_get_field(encoder->job, &page->metadata, field));
    if (!pam)
        return output_printf(out, "%zu %zu\n%d\n", page->width, page->height, maxval);
    return output_printf(out,
                         "WIDTH %zu\nHEIGHT %zu\nDEPTH %zu\nMAXVAL %d\nTUPLTYPE %s%s\nENDHDR\n",
                         page->width, page->height, floats ? 2 * channels : channels, maxval,
                         floats ? FLOAT_TUPLE : "", tuples[channels - 1]);
}

static bool begin_simplest(struct encoder *encoder, const struct page *page)
{
    return write_header(encoder, page, false);
}

static bool begin_pam(struct encoder *encoder, const struct page *page)
{
    return write_header(encoder, page, true);
}

struct encoder *netpbm_encoder(pyr_job *job)
{
    const struct encoder encoder = {.job = job, .begin = begin_simplest};
    return job_copy(job, &encoder, sizeof encoder);
}

struct encoder *pam_encoder(pyr_job *job)
{
    const struct encoder encoder = {.job = job, .begin = begin_pam};
    return job_copy(job, &encoder, sizeof encoder);
}
