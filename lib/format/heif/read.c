/*
 * Reads the primary image of a HEIC or AVIF file. The first row that is read decodes it all.
 * libheif joins the tiles of a grid. The file's own turn and mirror decide the orientation, and
 * EXIF's, which only repeats them, is not applied.
 */
#include "format/heif/codec.h"

#ifdef HAVE_HEIF
#include <sys/mman.h>

#include "core/machine.h"

enum { TILE_MARGIN = 4096, MOST_PADDING = 64 };

struct heif_input {
    struct decoder decoder;
    struct whole_file file;
    struct heif_context *context;
    struct heif_image_handle *handle;
    struct heif_image *image;
    struct heif_view view;
    int bits;
    bool narrow_grey; /* libheif 1.15 would not widen its range, so we take its planes */
    size_t y;         /* the next row */
};

static bool check(const struct heif_input *heif, struct heif_error error)
{
    return libheif_check(heif->decoder.in->job, heif->decoder.in->name, "damaged HEIF", error);
}

static bool check_plane(const struct heif_input *heif, enum heif_channel channel)
{
    const struct rectangle crop = heif->view.crop;
    const struct input *in = heif->decoder.in;
    const int width = libheif.image_get_width(heif->image, channel);
    const int height = libheif.image_get_height(heif->image, channel);
    return (width >= rectangle_right(crop) && height >= rectangle_bottom(crop) &&
            width <= libheif.image_handle_get_ispe_width(heif->handle) + MOST_PADDING &&
            height <= libheif.image_handle_get_ispe_height(heif->handle) + MOST_PADDING &&
            libheif.image_get_bits_per_pixel_range(heif->image, channel) == heif->bits) ||
           job_fail(in->job, in->name, "damaged HEIF: its pixels do not fit its header");
}

/* Unless it is told to be strict, libheif decodes what it can of an invalid file. */
static void pass_on_warning(const struct heif_input *heif)
{
    const struct input *in = heif->decoder.in;
    struct heif_error warning = {0};
    if (libheif.image_get_decoding_warnings(heif->image, 0, &warning, 1) > 0 && warning.message)
        job_warn(in->job, in->name, "may be damaged; libheif says: %.*s",
                 (int)strcspn(warning.message, "\n"), warning.message);
}

/*
 * libheif may abort or hang when it cannot get memory or a thread. So under a resource limit it
 * decodes one tile at a time, and only if the room that it will need can be mapped.
 */
static bool has_room(const struct page *page)
{
    enum { COPIES = 3, CODEC_BYTES = 32 << 20 };
    const size_t pixel = max_size(page->layout.channels, 3) * sample_bytes(page->layout.type);
    const size_t size = COPIES * page->width * page->height * pixel + CODEC_BYTES;
    void *trial = mmap(NULL, size, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return trial != MAP_FAILED && !munmap(trial, size);
}

static bool decode(struct heif_input *heif)
{
    const struct page *page = &heif->decoder.page;
    const struct input *in = heif->decoder.in;
    const bool alpha = has_alpha(page->layout.channels);
    const enum heif_chroma bytes =
        alpha ? heif_chroma_interleaved_RGBA : heif_chroma_interleaved_RGB;
    const enum heif_chroma words =
        alpha ? heif_chroma_interleaved_RRGGBBAA_LE : heif_chroma_interleaved_RRGGBB_LE;
    const bool limited = process_memory_limit().bytes != SIZE_MAX;
    const size_t threads = limited ? 1 : in->job->settings.threads;
    if (limited && !has_room(page))
        return job_out_of_memory(in->job);
    libheif.context_set_max_decoding_threads(heif->context, threads > 1 ? (int)threads : 0);
    struct heif_decoding_options *options = libheif.decoding_options_alloc();
    if (!options)
        return job_out_of_memory(in->job);
    options->ignore_transformations = true;
    const enum heif_chroma rgb = heif->bits > 8 ? words : bytes;
    const struct heif_error error =
        libheif.decode_image(heif->handle, &heif->image,
                             heif->narrow_grey ? heif_colorspace_monochrome : heif_colorspace_RGB,
                             heif->narrow_grey ? heif_chroma_monochrome : rgb, options);
    libheif.decoding_options_free(options);
    if (!check(heif, error))
        return false;
    pass_on_warning(heif);
    if (!heif->narrow_grey)
        return check_plane(heif, heif_channel_interleaved);
    return check_plane(heif, heif_channel_Y) && (!alpha || check_plane(heif, heif_channel_Alpha));
}

/* The first pixel to show of the next row. */
static const uint8_t *plane_row(const struct heif_input *heif, enum heif_channel channel,
                                size_t samples)
{
    int stride = 0;
    const uint8_t *plane = libheif.image_get_plane(heif->image, channel, &stride);
    return plane + ((size_t)heif->view.crop.y + heif->y) * (size_t)stride +
           (size_t)heif->view.crop.x * samples * sample_bytes(heif->decoder.page.layout.type);
}

static size_t unpremultiply(size_t value, size_t alpha, size_t white)
{
    return alpha ? min_size((value * white + alpha / 2) / alpha, white) : value;
}

/* In 8 bits, the narrow range has black at 16 and white at 235. */
static void widen_row(const struct heif_input *heif, bool premultiplied, uint8_t *out)
{
    const struct page *page = &heif->decoder.page;
    const size_t size = sample_bytes(page->layout.type), white = ((size_t)1 << heif->bits) - 1;
    const size_t black = (size_t)16 << (heif->bits - 8), span = (size_t)219 << (heif->bits - 8);
    const uint8_t *luma = plane_row(heif, heif_channel_Y, 1);
    const uint8_t *alphas =
        has_alpha(page->layout.channels) ? plane_row(heif, heif_channel_Alpha, 1) : NULL;
    for (size_t x = 0; x < page->width; x++, out += page->layout.channels * size) {
        const size_t code = max_size(load_number(luma + x * size, size, HOST_BIG_ENDIAN), black);
        const size_t grey = min_size(((code - black) * white + span / 2) / span, white);
        const size_t alpha = alphas ? load_number(alphas + x * size, size, HOST_BIG_ENDIAN) : white;
        store_number(out, size, false, premultiplied ? unpremultiply(grey, alpha, white) : grey);
        if (alphas)
            store_number(out + size, size, false, alpha);
    }
}

/* libheif gives RGB even for grey. Takes the page's channels of it, with straight alpha. */
static void convert_row(const struct page *page, bool premultiplied, const uint8_t *in,
                        uint8_t *out)
{
    const size_t channels = page->layout.channels, size = sample_bytes(page->layout.type);
    const size_t white = size == 1 ? UINT8_MAX : page->layout.maxval;
    for (size_t x = 0; x < page->width; x++, in += (3 + has_alpha(channels)) * size) {
        const size_t alpha = has_alpha(channels) ? load_number(in + 3 * size, size, false) : white;
        for (size_t c = 0; c < channels; c++, out += size) {
            size_t value = alpha;
            if (c < colour_channels(channels))
                value = load_number(in + c * size, size, false);
            if (c < colour_channels(channels) && premultiplied)
                value = unpremultiply(value, alpha, white);
            store_number(out, size, false, value);
        }
    }
}

static size_t read_rows(struct decoder *decoder, uint8_t *rows, size_t count)
{
    struct heif_input *heif = (struct heif_input *)decoder;
    const struct page *page = &decoder->page;
    if (!heif->image && !decode(heif))
        return 0;
    const bool premultiplied = libheif.image_handle_is_premultiplied_alpha(heif->handle);
    for (size_t i = 0; i < count; i++, heif->y++, rows += page_row_bytes(page)) {
        if (heif->narrow_grey) {
            widen_row(heif, premultiplied, rows);
            continue;
        }
        const uint8_t *row =
            plane_row(heif, heif_channel_interleaved, 3 + has_alpha(page->layout.channels));
        if (premultiplied || page->layout.channels < 3)
            convert_row(page, premultiplied, row, rows);
        else
            memcpy(rows, row, page_row_bytes(page));
    }
    return count;
}

static void release(struct heif_input *heif)
{
    if (heif->image)
        libheif.image_release(heif->image);
    if (heif->handle)
        libheif.image_handle_release(heif->handle);
    if (heif->context)
        libheif.context_free(heif->context);
    heif->image = NULL;
    heif->handle = NULL;
    heif->context = NULL;
}

static void close_heif(struct decoder *decoder)
{
    struct heif_input *heif = (struct heif_input *)decoder;
    release(heif);
    whole_file_free(decoder->in, &heif->file);
}

static bool parse(struct heif_input *heif)
{
    release(heif);
    heif->context = libheif.context_alloc();
    if (!heif->context)
        return job_out_of_memory(heif->decoder.in->job);
    return check(heif, libheif.context_read_from_memory_without_copy(heif->context, heif->file.data,
                                                                     heif->file.size, NULL)) &&
           check(heif, libheif.context_get_primary_image_handle(heif->context, &heif->handle));
}

/* The size before cropping counts too. After this, no grid may claim to be much larger. */
static bool read_size(struct heif_input *heif)
{
    const struct input *in = heif->decoder.in;
    struct page *page = &heif->decoder.page;
    const size_t across = (unsigned)libheif.image_handle_get_ispe_width(heif->handle);
    const size_t down = (unsigned)libheif.image_handle_get_ispe_height(heif->handle);
    if (!job_check_size(in->job, in->name, across, down))
        return false;
    if (!read_heif_view((struct blob){heif->file.data, heif->file.size}, across, down, &heif->view))
        return job_fail(in->job, in->name, "damaged HEIF: its crop lies outside the image");
    page->width = heif->view.crop.width;
    page->height = heif->view.crop.height;
    page->orientation = heif->view.orientation;
    /* Given the transforms, libheif 1.15 applies them to alpha, or drops alpha that lacks them. */
    unlink_heif_transforms(heif->file.data, heif->file.size);
    if (!parse(heif))
        return false;
    libheif.context_set_maximum_image_size_limit(heif->context,
                                                 (int)max_size(across, down) + TILE_MARGIN);
    return true;
}

static bool read_header(struct heif_input *heif)
{
    struct input *in = heif->decoder.in;
    struct page *page = &heif->decoder.page;
    if (is_heif_cut_short((struct blob){heif->file.data, heif->file.size}))
        return input_truncated(in);
    if (!parse(heif) || !read_size(heif))
        return false;
    heif->bits = libheif.image_handle_get_luma_bits_per_pixel(heif->handle);
    if (heif->bits < 8 || heif->bits > 16)
        return job_fail(in->job, in->name, "damaged HEIF: it states no depth from 8 to 16 bits");
    if (libheif.context_get_number_of_top_level_images(heif->context) > 1 ||
        has_iso_brand(heif->file.data, min_size(heif->file.size, SNIFF_SIZE), "avis"))
        job_warn(in->job, in->name, "holds further images; only the primary one is used");
    if (heif->view.has_maps)
        page->metadata.uncarried |= UNCARRIED_ATTACHMENTS;
    bool narrow = false;
    read_heif_metadata(&heif->decoder, heif->handle, &narrow);
    const struct blob icc = page->metadata.colour.icc;
    const size_t colours = (icc.size ? profile_describes(icc, "GRAY") : heif->view.grey) ? 1 : 3;
    heif->narrow_grey = narrow && heif->view.grey && colours == 1;
    page->layout = (struct layout){
        .channels = colours + (libheif.image_handle_has_alpha_channel(heif->handle) != 0),
        .type = heif->bits > 8 ? PYR_DEPTH_16 : PYR_DEPTH_8,
        .maxval = heif->bits > 8 ? (1u << heif->bits) - 1 : 0};
    return true;
}

struct decoder *libheif_decoder(struct input *in)
{
    struct heif_input *heif = job_alloc(in->job, 1, sizeof *heif);
    if (!heif || !libheif_load(in->job, in->name) || !whole_file_read(in, &heif->file))
        return NULL;
    heif->decoder = (struct decoder){.in = in, .read = read_rows, .close = close_heif};
    read_header(heif);
    return &heif->decoder;
}
#endif
