/*
 * TIFF states a position in the unit of the resolution, so a place in pixels is their product. The
 * size of the canvas is in two tags of Pixar's, where nona writes it and enblend reads it.
 */
#include "format/tiff/codec.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "meta/view.h"

/* The bytes of a tag's values, with a zero after them. */
static struct blob read_bytes(struct input *in, const struct ifd_source *source, size_t ifd,
                              unsigned tag, const char *what)
{
    struct ifd_entry entry;
    if (!ifd_find(source, ifd, tag, &entry))
        return (struct blob){0};
    const size_t size = entry.count * field_unit(entry.type);
    uint8_t *bytes =
        size <= min_size(MAX_BLOB_SIZE, source->size) ? job_alloc(in->job, size + 1, 1) : NULL;
    if (bytes && ifd_fetch(source, entry.at, bytes, size))
        return (struct blob){bytes, size};
    job_warn(in->job, in->name, "dropping its %s, which is damaged or too large", what);
    return (struct blob){0};
}

static bool read_coordinate(const struct ifd_source *source, size_t ifd, unsigned tag,
                            unsigned resolution_tag, ptrdiff_t *pixels)
{
    double length = 0, resolution = 0;
    if (!ifd_real(source, ifd, tag, &length))
        return false;
    if (!ifd_real(source, ifd, resolution_tag, &resolution) || resolution <= 0)
        resolution = 1;
    if (fabs(length * resolution) >= INT32_MAX)
        return false;
    *pixels = lround(length * resolution);
    return true;
}

static struct canvas_position read_position(const struct ifd_source *source, size_t ifd)
{
    struct canvas_position position = {0};
    position.known = read_coordinate(source, ifd, TAG_X_POSITION, TAG_X_RESOLUTION, &position.x);
    position.known |= read_coordinate(source, ifd, TAG_Y_POSITION, TAG_Y_RESOLUTION, &position.y);
    if (position.known) {
        position.canvas_width = min_size(ifd_number(source, ifd, TAG_CANVAS_WIDTH), UINT32_MAX);
        position.canvas_height = min_size(ifd_number(source, ifd, TAG_CANVAS_HEIGHT), UINT32_MAX);
    }
    return position;
}

/* What is lost with a tag. Those from 32768 on are private to some company or program. */
static unsigned lost_with(unsigned tag)
{
    static const struct {
        unsigned tag, kind;
    } known[] = {
        {343, UNCARRIED_PATHS},         /* ClipPath */
        {37724, UNCARRIED_LAYERS},      /* ImageSourceData */
        {52545, UNCARRIED_CREDENTIALS}, /* C2PA */
        {32995, 0},                     /* SGI's forerunners of standard tags */
        {32996, 0},
        {32997, 0},
        {32998, 0},
        {50838, 0}, /* ImageJ's display settings */
        {50839, 0},
        {59932, 0}, /* Microsoft's padding */
        {50674, 0}, /* LERC's parameters */
        {TAG_NO_DATA, 0},
        {TAG_CANVAS_WIDTH, 0},
        {TAG_CANVAS_HEIGHT, 0},
        {TAG_IPTC, 0},
        {TAG_PHOTOSHOP, 0},
        {TAG_EXIF_IFD, 0},
        {TAG_ICC, 0},
        {TAG_GPS_IFD, 0},
    };
    for (size_t k = 0; k < COUNT(known); k++)
        if (tag == known[k].tag)
            return known[k].kind;
    return tag > INT16_MAX && !is_descriptive_tag(tag) && !is_map_tag(tag) ? UNCARRIED_PRIVATE : 0;
}

static unsigned find_uncarried(const struct ifd_source *source, size_t ifd)
{
    unsigned kinds = 0;
    struct ifd_entry entry;
    for (size_t i = 0; ifd_entry(source, ifd, i, &entry); i++)
        kinds |= lost_with(entry.tag);
    return kinds;
}

/* While a pyramid's fields take the description's place, it waits in EXIF's directory. */
static void move_description(struct ifd *from, struct ifd *to)
{
    const struct ifd_field *description = ifd_field(from, TAG_DESCRIPTION);
    if (description)
        ifd_set(to, *description);
    ifd_remove(from, TAG_DESCRIPTION);
}

/* tifffile starts its description as in {"shape": [2, 5, 40, 50]}. Pages can hold one axis. */
static size_t axes_in_shape(struct blob description)
{
    const size_t end = blob_find(description, 0, "]");
    size_t axes = 1;
    for (size_t i = 0; i < end; i++)
        axes += description.data[i] == ',';
    return axes;
}

/* What a copy lacks, though a new picture that is made from the file does not miss it. */
static void note_losses(struct input *in, const struct ifd_source *source, size_t ifd,
                        struct blob description)
{
    enum { TAG_IMAGEJ = 50839 };
    static const char *const axes[] = {"\nchannels=", "\nframes=", "\nspacing=", "\"axes\""};
    const bool of_stack =
        blob_has_at(description, 0, "ImageJ=") || blob_has_at(description, 0, "{\"shape\"");
    for (size_t i = 0; of_stack && i < COUNT(axes); i++)
        if (blob_find(description, 0, axes[i]) < description.size)
            job_note_loss(in->job, in->name, "the axes of its stack are not written");
    if (blob_has_at(description, 0, "{\"shape\"") &&
        axes_in_shape(description) > 3U + (ifd_number(source, ifd, TAG_SAMPLES) > 1))
        job_note_loss(in->job, in->name, "the shape of its array is not written");
    struct ifd_entry entry;
    if (ifd_find(source, ifd, TAG_IMAGEJ, &entry))
        job_note_loss(in->job, in->name, "ImageJ's labels, overlays and colours are not written");
    if (ifd_find(source, ifd, TAG_TRANSFER_FUNCTION, &entry) &&
        !ifd_find(source, ifd, TAG_ICC, &entry))
        job_note_loss(in->job, in->name, "its transfer function is not written");
}

/* Some programs use the description for the layout of their pages, which will not hold for ours. */
static void read_exif(struct input *in, const struct ifd_source *source, size_t ifd,
                      struct blob description, struct metadata *metadata)
{
    struct tags tags = {0};
    metadata->uncarried |= tags_read(in->job, source, ifd, &tags);
    const bool calibrated = blob_find(description, 0, "<OME") < description.size ||
                            (blob_has_at(description, 0, "ImageJ=") &&
                             blob_find(description, 0, "\nunit=") < description.size);
    if (calibrated)
        metadata->uncarried |= UNCARRIED_CALIBRATION;
    if (calibrated || blob_has_at(description, 0, "ImageJ=") ||
        blob_has_at(description, 0, "{\"shape\"") ||
        (blob_has_at(description, 0, STREAM_HEADER_PREFIX) &&
         blob_find(description, 0, "version=") < description.size))
        ifd_remove(&tags.image, TAG_DESCRIPTION);
    if (metadata->plane.size)
        ifd_remove(&tags.image, TAG_PAGE_NAME);
    if (!ifd_field(&tags.image, TAG_DESCRIPTION))
        move_description(&tags.camera, &tags.image);
    /* The name of the program that wrote the file is no reason to have EXIF. */
    if (tags.image.count + tags.camera.count + tags.gps.count == 1)
        ifd_remove(&tags.image, TAG_SOFTWARE);
    metadata->exif = exif_of_tags(in->job, &tags);
}

struct blob tiff_read_axes(struct input *in, const struct ifd_source *source, size_t ifd)
{
    const struct blob description = read_bytes(in, source, ifd, TAG_DESCRIPTION, "description");
    return blob_has_at(description, 0, "ImageJ=") ||
                   blob_find(description, 0, "DimensionOrder") < description.size
               ? description
               : (struct blob){0};
}

void tiff_read_metadata(struct input *in, const struct ifd_source *source, size_t ifd,
                        struct page *page)
{
    struct metadata *metadata = &page->metadata;
    const size_t orientation = ifd_number(source, ifd, TAG_ORIENTATION);
    page->orientation = orientation >= 1 && orientation <= 8 ? (unsigned)orientation : 1;
    metadata->uncarried = find_uncarried(source, ifd);
    metadata->xmp = read_bytes(in, source, ifd, TAG_XMP, "XMP");
    metadata->iptc = read_bytes(in, source, ifd, TAG_IPTC, "IPTC");
    metadata->resolution = resolution_of_ifd(source, ifd);
    metadata->position = read_position(source, ifd);
    photoshop_read(read_bytes(in, source, ifd, TAG_PHOTOSHOP, "Photoshop data"), metadata);

    const struct blob description = read_bytes(in, source, ifd, TAG_DESCRIPTION, "description");
    const struct blob name = blob_before_zero(read_bytes(in, source, ifd, TAG_PAGE_NAME, "name"));
    metadata->plane = tiff_is_plane_name(name) ? name : (struct blob){0};
    read_exif(in, source, ifd, description, metadata);
    note_losses(in, source, ifd, description);
    map_read(in->job, source, ifd,
             (struct size){ifd_number(source, ifd, TAG_WIDTH), ifd_number(source, ifd, TAG_HEIGHT)},
             metadata);
    const size_t prefix = strlen(STREAM_HEADER_PREFIX);
    const char *text = (const char *)description.data;
    if (text && !strncmp(text, STREAM_HEADER_PREFIX, prefix))
        page->stream_header = stream_header_copy(in->job, text + prefix, strlen(text + prefix));
}

/* TIFF 6.0 has no negative position, but libtiff and ExifTool read one from a signed fraction. */
static void describe_coordinate(pyr_job *job, struct ifd *ifd, unsigned tag, ptrdiff_t pixels,
                                struct fraction resolution)
{
    struct fraction length =
        fraction_of((uint64_t)labs(pixels) * resolution.denominator, resolution.numerator);
    if (pixels < 0 && max_size(length.numerator, length.denominator) > INT32_MAX)
        length = fraction_near(fmin(fraction_value(length), INT32_MAX));
    length.numerator = pixels < 0 ? 0U - length.numerator : length.numerator;
    uint8_t *bytes = job_alloc(job, 2, 4);
    if (!bytes)
        return;
    store_fraction(bytes, false, length);
    ifd_set(ifd,
            (struct ifd_field){tag, pixels < 0 ? FIELD_SRATIONAL : FIELD_RATIONAL, 1, bytes, 0});
}

static void describe_placement(pyr_job *job, const struct metadata *metadata, struct ifd *ifd)
{
    static const struct resolution square_pixels = {NO_UNIT, {1, 1}, {1, 1}};
    const struct canvas_position at = metadata->position;
    const struct resolution r = metadata->resolution.unit ? metadata->resolution : square_pixels;
    if (metadata->resolution.unit || at.known)
        resolution_to_ifd(job, r, ifd);
    if (!at.known)
        return;
    describe_coordinate(job, ifd, TAG_X_POSITION, at.x, r.x);
    describe_coordinate(job, ifd, TAG_Y_POSITION, at.y, r.y);
    if (at.canvas_width && at.canvas_height) {
        ifd_set(ifd, (struct ifd_field){TAG_CANVAS_WIDTH, FIELD_LONG, 1, NULL, at.canvas_width});
        ifd_set(ifd, (struct ifd_field){TAG_CANVAS_HEIGHT, FIELD_LONG, 1, NULL, at.canvas_height});
    }
}

static void set_bytes(struct ifd *ifd, unsigned tag, unsigned type, struct blob bytes)
{
    if (bytes.size)
        ifd_set(ifd, (struct ifd_field){tag, type, bytes.size, bytes.data, 0});
}

static void describe_stream(pyr_job *job, const char *header, struct ifd *ifd)
{
    const size_t size = sizeof STREAM_HEADER_PREFIX + strlen(header);
    char *text = job_alloc(job, size, 1);
    if (text && snprintf(text, size, "%s%s", STREAM_HEADER_PREFIX, header) > 0)
        ifd_set(ifd, (struct ifd_field){TAG_DESCRIPTION, FIELD_ASCII, size, text, 0});
}

void tiff_describe_metadata(const struct encoder *encoder, const struct page *page,
                            struct tags *tags)
{
    const struct metadata *metadata = &page->metadata;
    struct ifd_source source = {.data = metadata->exif.data, .size = metadata->exif.size};
    const size_t first = ifd_first(&source);
    unsigned lost = tags_read(encoder->job, &source, first, tags);
    if (source.size && !first)
        lost |= UNCARRIED_DAMAGED;
    if (!map_describe(encoder->job, metadata->map, (struct size){page->width, page->height},
                      &tags->image))
        lost |= UNCARRIED_GEOTIFF;
    metadata_warn_uncarried(encoder->job, output_name(encoder->out), lost);
    if (page->stream_header)
        move_description(&tags->image, &tags->camera);
    set_bytes(&tags->image, TAG_ICC, FIELD_UNDEFINED, metadata->colour.icc);
    set_bytes(&tags->image, TAG_XMP, FIELD_BYTE, metadata->xmp);
    set_bytes(&tags->image, TAG_IPTC, FIELD_UNDEFINED, metadata->iptc);
    const struct blob name[] = {metadata->plane, {(const uint8_t *)"", 1}};
    if (metadata->plane.size)
        set_bytes(&tags->image, TAG_PAGE_NAME, FIELD_ASCII,
                  blob_join(encoder->job, name, COUNT(name)));
    describe_placement(encoder->job, metadata, &tags->image);
    if (page->stream_header)
        describe_stream(encoder->job, page->stream_header, &tags->image);
}
