/*
 * JPEGs that follow one another. Cameras and phones append previews, gain maps, depth maps and
 * second views to a photograph; those belong to it, and are not the next image.
 */
#include "format/jpeg/codec.h"
#include "format/jpeg/context.h"

enum {
    MARKER_TEM = 0x01,
    BASELINE = 0xc0,
    PROGRESSIVE = 0xc2,
    FIRST_RESTART = 0xd0,
    LAST_RESTART = 0xd7
};

/* Coded data has a zero after each 0xff, so the markers can be found without decoding it. */
bool jpeg_skip_scans(struct input *in)
{
    for (size_t size = 0; (size = input_peek(in, 1));) {
        const uint8_t *mark = memchr(in->next, 0xff, size);
        in->next = mark ? mark + 1 : in->end;
        if (!mark || !input_peek(in, 1) || *in->next == 0xff)
            continue;
        const int marker = *in->next++;
        if (marker == JPEG_EOI)
            return true;
        if (marker > MARKER_TEM && (marker < FIRST_RESTART || marker > LAST_RESTART) &&
            input_peek(in, 2) >= 2)
            input_skip(in, load_number(in->next, 2, true));
    }
    return false;
}

static bool starts_after_padding(struct input *in)
{
    while (input_peek(in, 1) && (!*in->next || *in->next == 0xff)) {
        if (input_starts_with(in, JPEG_SIGNATURE))
            return true;
        in->next++;
    }
    return false;
}

void jpeg_skip_attachments(struct input *in, size_t size)
{
    if (size && starts_after_padding(in))
        input_skip(in, size);
}

/* Older cameras append a preview that no index lists. It is smaller, and has no EXIF of its own. */
static bool starts_preview(struct input *in, const struct page *photograph)
{
    enum { HEAD = 9, HEIGHT_AT = 5, WIDTH_AT = 7 }; /* of a segment that starts a frame */
    for (size_t at = 2; input_peek(in, at + HEAD) >= at + HEAD && in->next[at] == 0xff;
         at += 2 + load_number(in->next + at + 2, 2, true)) {
        const uint8_t *segment = in->next + at;
        if (HOLDS(segment, HEAD, 4, "Exif"))
            break;
        if (segment[1] >= BASELINE && segment[1] <= PROGRESSIVE)
            return load_number(segment + HEIGHT_AT, 2, true) *
                       load_number(segment + WIDTH_AT, 2, true) <
                   photograph->width * photograph->height;
    }
    return false;
}

/* Other data, such as a phone's video, may hold JPEGs of its own. So none after it is a frame. */
bool jpeg_next_image(const struct decoder *last)
{
    static const char photograph[] = JPEG_SIGNATURE "\xe1"; /* with EXIF's segment first */
    enum { EXIF_AT = 6, HEAD_SIZE = EXIF_AT + 4 };
    struct input *in = last->in;
    while (starts_after_padding(in)) {
        if (!last->page.metadata.exif.size || !starts_preview(in, &last->page))
            return true;
        in->next += 2;
        jpeg_skip_scans(in);
    }
    for (size_t size = 0; in->is_pipe && (size = input_peek(in, HEAD_SIZE)) >= HEAD_SIZE;) {
        if (HOLDS(in->next, size, 0, photograph) && HOLDS(in->next, size, EXIF_AT, "Exif")) {
            job_warn(in->job, in->name, "ignoring further images, which follow other data");
            break;
        }
        const uint8_t *mark = memchr(in->next + 1, 0xff, size - 1);
        in->next = mark ? mark : in->end;
    }
    return false;
}
