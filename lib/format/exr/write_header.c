/* The header of a file of one part, in scanlines. Its numbers are little-endian, of 32 bits. */
#include "format/exr/codec.h"

#ifdef HAVE_EXR
#include "format/half.h"
#include "meta/attributes.h"
#include "meta/colour_tags.h"

enum { FILE_VERSION = 2, LONG_NAMES = 0x400, LONGEST_SHORT_NAME = 31, MOST_NUMBERS = 8 };

struct header_builder {
    pyr_job *job;
    struct blob_builder bytes;
};

static void add_floats(struct header_builder *header, const char *name, const char *type,
                       const double *values, size_t count)
{
    uint8_t bytes[4 * MOST_NUMBERS];
    for (size_t i = 0; i < count; i++)
        store_number(bytes + 4 * i, 4, false, bits_of((float)values[i]));
    attribute_add(header->job, &header->bytes, name, type, (struct blob){bytes, 4 * count});
}

static void add_choice(struct header_builder *header, const char *name, uint8_t value)
{
    attribute_add(header->job, &header->bytes, name, name, (struct blob){&value, 1});
}

static void add_window(struct header_builder *header, const char *name, struct rectangle window)
{
    const ptrdiff_t corners[] = {window.x, window.y, window.x + (ptrdiff_t)window.width - 1,
                                 window.y + (ptrdiff_t)window.height - 1};
    uint8_t bytes[4 * COUNT(corners)];
    for (size_t i = 0; i < COUNT(corners); i++) {
        if (corners[i] <= -INT32_MAX / 2 || corners[i] >= INT32_MAX / 2)
            job_fail(header->job, NULL, "the position or the canvas is too large for OpenEXR");
        store_number(bytes + 4 * i, 4, false, (uint64_t)corners[i]);
    }
    attribute_add(header->job, &header->bytes, name, "box2i", (struct blob){bytes, sizeof bytes});
}

static void add_windows(struct header_builder *header, const struct page *page)
{
    const struct canvas_position at = page->metadata.position;
    const size_t width = page->width + (size_t)(at.x > 0 ? at.x : 0),
                 height = page->height + (size_t)(at.y > 0 ? at.y : 0);
    add_window(header, "dataWindow", (struct rectangle){at.x, at.y, page->width, page->height});
    add_window(header, "displayWindow",
               (struct rectangle){0, 0, at.canvas_width ? at.canvas_width : width,
                                  at.canvas_height ? at.canvas_height : height});
}

/* A channel is a name, a zero, a type, a flag, and its periods across and down. */
static void add_channels(struct header_builder *header, size_t channels, exr_pixel_type_t type)
{
    enum { CHANNEL_SIZE = 18 };
    uint8_t list[4 * CHANNEL_SIZE + 1] = {0}, *out = list;
    const char *names = channels < 3 ? "YA" : "RGBA";
    for (size_t c = channels; c-- > 0; out += CHANNEL_SIZE) {
        out[0] = (uint8_t)names[c];
        out[2] = (uint8_t)type;
        out[10] = out[14] = 1;
    }
    attribute_add(header->job, &header->bytes, "channels", "chlist",
                  (struct blob){list, channels * CHANNEL_SIZE + 1});
}

/* The aspect is a pixel's width over its height, within what readers accept. */
static void add_resolution(struct header_builder *header, struct resolution resolution)
{
    const double metres_an_inch = 0.0254;
    const double aspect =
        resolution.unit ? fraction_value(resolution.y) / fraction_value(resolution.x) : 1;
    add_floats(header, "pixelAspectRatio", "float", &(double){fmin(fmax(aspect, 1e-5), 1e5)}, 1);
    if (resolution.unit >= PER_INCH)
        add_floats(header, "xDensity", "float",
                   &(double){pixels_per_metre(resolution.x, resolution.unit) * metres_an_inch}, 1);
}

/* Adds the record's attributes, and the required ones that it lacks. Returns the file's flags. */
static unsigned add_carried(struct header_builder *header, struct blob list)
{
    bool has_centre = false, has_width = false, long_names = false;
    list = attributes_after(header->job, list, CHANGE_FILE);
    builder_add(header->job, &header->bytes, list);
    for (struct attribute attribute; attribute_next(&list, &attribute);) {
        has_centre |= !strcmp(attribute.name, "screenWindowCenter");
        has_width |= !strcmp(attribute.name, "screenWindowWidth");
        long_names |= max_size(strlen(attribute.name), strlen(attribute.type)) > LONGEST_SHORT_NAME;
    }
    if (!has_centre)
        add_floats(header, "screenWindowCenter", "v2f", (const double[]){0, 0}, 2);
    if (!has_width)
        add_floats(header, "screenWindowWidth", "float", &(double){1}, 1);
    return long_names ? LONG_NAMES : 0;
}

struct blob exr_header_of(pyr_job *job, const struct page *page, exr_pixel_type_t type)
{
    struct header_builder header = {.job = job};
    double xy[MOST_NUMBERS];
    add_channels(&header, page->layout.channels, type);
    add_choice(&header, "compression", EXR_COMPRESSION_ZIP);
    add_choice(&header, "lineOrder", EXR_LINEORDER_INCREASING_Y);
    add_windows(&header, page);
    add_resolution(&header, page->metadata.resolution);
    if (page->layout.channels >= 3 && colour_space_chromaticities(job, &page->metadata.colour, xy))
        add_floats(&header, "chromaticities", "chromaticities", xy, COUNT(xy));
    uint8_t start[EXR_ATTRIBUTES_AT] = EXR_MAGIC;
    store_number(start + 4, 4, false,
                 FILE_VERSION | add_carried(&header, page->metadata.attributes));
    const struct blob parts[] = {
        {start, sizeof start}, builder_blob(&header.bytes), {(const uint8_t *)"", 1}};
    return blob_join(job, parts, COUNT(parts));
}
#endif
