/* Writes P5, P6 and P7. Header lines are short, because Netpbm fails on those over 255 bytes. */
#include <string.h>

#include "format/codec.h"
#include "format/netpbm/scan.h"

enum { LABEL_TEXT = 240, LINE_TEXT = 76, LINE_BYTES = LINE_TEXT / 4 * 3 };

struct notes {
    struct output *out;
    bool pam;
    size_t count;
};

/*
 * Comments are kept apart. After one, ImageMagick 6 takes a PAM header's next line for a keyword
 * and a value, and libvips takes a PNM header's next line for the size unless it is blank.
 */
static void write_note(struct notes *notes, enum note note, const char *text, size_t length)
{
    const char *spacer = !notes->count++ ? "" : notes->pam ? "# and\n" : "\n";
    output_printf(notes->out, "%s# %s %.*s\n", spacer, note_names[note], (int)length, text);
}

static void write_label(struct notes *notes, const char *label)
{
    while (label && *label) {
        size_t length = strcspn(label, " ");
        for (size_t more; label[length]; length = more)
            if ((more = length + 1 + strcspn(label + length + 1, " ")) > LABEL_TEXT)
                break;
        write_note(notes, NOTE_LABEL, label, length);
        label += length + (label[length] == ' ');
    }
}

/* Returns the length of the text. */
static size_t encode_base64(const uint8_t *data, size_t size, char *text)
{
    for (size_t at = 0; at < size; at += 3) {
        const size_t bytes = min_size(size - at, 3);
        const uint64_t group = load_number(data + at, bytes, true) << 8 * (3 - bytes);
        for (size_t i = 0; i < 4; i++)
            *text++ = (char)(i <= bytes ? base64_digits[group >> 6 * (3 - i) & 63] : '=');
    }
    return ceil_div(size, 3) * 4;
}

static void write_blob(struct notes *notes, enum note note, struct blob blob)
{
    char text[LINE_TEXT];
    for (size_t at = 0; at < blob.size; at += LINE_BYTES)
        write_note(notes, note, text,
                   encode_base64(blob.data + at, min_size(blob.size - at, LINE_BYTES), text));
}

/* Errors are sticky, so the last write speaks for all. */
static bool begin(struct encoder *encoder, const struct page *page)
{
    static const char *const tuples[] = {"GRAYSCALE", "GRAYSCALE_ALPHA", "RGB", "RGB_ALPHA"};
    struct output *out = encoder->out;
    const size_t channels = page->layout.channels;
    const bool floats = page->layout.type == PYR_DEPTH_FLOAT;
    const bool pam = encoder->pam || floats || has_alpha(channels);
    const int maxval = page->layout.type == PYR_DEPTH_8 ? UINT8_MAX : UINT16_MAX;

    struct notes notes = {out, pam, 0};
    output_printf(out, "P%d\n", pam ? 7 : channels == 1 ? 5 : 6);
    write_label(&notes, page->label);
    write_blob(&notes, NOTE_ICC, page->metadata.icc);
    write_blob(&notes, NOTE_EXIF, page->metadata.exif);
    write_blob(&notes, NOTE_CHUNKS, page->metadata.chunks);
    if (!pam)
        return output_printf(out, "%zu %zu\n%d\n", page->width, page->height, maxval);
    return output_printf(out,
                         "WIDTH %zu\nHEIGHT %zu\nDEPTH %zu\nMAXVAL %d\nTUPLTYPE %s%s\nENDHDR\n",
                         page->width, page->height, floats ? 2 * channels : channels, maxval,
                         floats ? FLOAT_TUPLE : "", tuples[channels - 1]);
}

struct encoder *netpbm_encoder(pyr_job *job)
{
    const struct encoder encoder = {.job = job, .begin = begin, .put = put_raw_rows};
    return job_copy(job, &encoder, sizeof encoder);
}
