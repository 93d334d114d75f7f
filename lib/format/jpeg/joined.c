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
        const size_t size = input_peek(in, strlen(JPEG_SIGNATURE));
        if (HOLDS(in->next, size, 0, JPEG_SIGNATURE))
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

/* Whether a JPEG starts here whose first segment, or the one after JFIF's, is EXIF. */
static bool starts_photograph(const uint8_t *head, size_t size)
{
    return HOLDS(head, size, 0, JPEG_SIGNATURE) &&
           (HOLDS(head, size, 6, "Exif") || HOLDS(head, size, 24, "Exif"));
}

/*
 * Other data, such as a phone's video, may hold JPEGs of its own, so none after it is a frame.
 * Samsung's phones end every photograph with a short record of the time and the network.
 */
static void pass_trailer(struct input *in)
{
    enum { HEAD_SIZE = 28, SHORT_RECORD = 1024 };
    const size_t whole = input_peek(in, SHORT_RECORD + 1);
    if (!whole ||
        (whole >= 4 && whole <= SHORT_RECORD && HOLDS(in->next, whole, whole - 4, "SEFT")))
        return;
    note_trailer(in);
    for (size_t size = 0; (size = input_peek(in, HEAD_SIZE)) >= HEAD_SIZE;) {
        if (starts_photograph(in->next, size)) {
            job_warn(in->job, in->name, "ignoring further images, which follow other data");
            break;
        }
        const uint8_t *mark = memchr(in->next + 1, 0xff, size - 1);
        in->next = mark ? mark : in->end;
    }
}

bool jpeg_next_image(const struct decoder *last)
{
    enum { MOST_PREVIEWS = 2 };
    struct input *in = last->in;
    for (size_t previews = 0; starts_after_padding(in); previews++) {
        if (previews == MOST_PREVIEWS || !last->page.metadata.exif.size ||
            !starts_preview(in, &last->page))
            return true;
        in->next += 2;
        jpeg_skip_scans(in);
    }
    pass_trailer(in);
    return false;
}
