/*
 * Reads the primary image of a HEIC or AVIF file. The first row that is read decodes it all.
 * libheif joins the tiles of a grid. The file's own turn and mirror decide the orientation, and
 * EXIF's, which only repeats them, is not applied.
 */
#include "format/heif/codec.h"

#ifdef HAVE_HEIF
#include <sys/mman.h>

#include "core/machine.h"

enum { TILE_MARGIN = 4096, MOST_PADDING = 64, MOST_WARNINGS = 16 };

struct heif_input {
    struct decoder decoder;
    struct whole_file file;
    struct heif_context *context;
    struct heif_image_handle *handle;
    struct heif_image *image;
    struct heif_view view;
    int longest_side; /* as stored, once it is checked; no grid may claim to be much larger */
    int bits;
    struct heif_codes codes;
    bool codes_in_box;
    struct heif_plane planes[PLANE_COUNT]; /* if it is by_planes; else the first has all of RGB */
    bool by_planes;
    size_t y; /* the next row */
};

static bool check(const struct heif_input *heif, struct heif_error error)
{
    return libheif_check(heif->decoder.in->job, heif->decoder.in->name, "damaged HEIF", error);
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
    if (!check(heif, libheif.context_read_from_memory_without_copy(heif->context, heif->file.data,
                                                                   heif->file.size, NULL)) ||
        !check(heif, libheif.context_get_primary_image_handle(heif->context, &heif->handle)))
        return false;
    if (heif->longest_side)
        libheif.context_set_maximum_image_size_limit(heif->context,
                                                     heif->longest_side + TILE_MARGIN);
    return true;
}

static bool find_plane(struct heif_input *heif, size_t index, enum heif_channel channel)
{
    const struct rectangle crop = heif->view.crop;
    const struct input *in = heif->decoder.in;
    const enum heif_chroma chroma = libheif.image_get_chroma_format(heif->image);
    const bool is_chroma = channel == heif_channel_Cb || channel == heif_channel_Cr;
    int stride = 0;
    struct heif_plane *plane = &heif->planes[index];
    *plane =
        (struct heif_plane){.data = libheif.image_get_plane(heif->image, channel, &stride),
                            .bits = libheif.image_get_bits_per_pixel_range(heif->image, channel),
                            .x_shift = is_chroma && chroma != heif_chroma_444,
                            .y_shift = is_chroma && chroma == heif_chroma_420};
    plane->stride = (size_t)stride;
    const ptrdiff_t width = libheif.image_get_width(heif->image, channel);
    const ptrdiff_t height = libheif.image_get_height(heif->image, channel);
    return (plane->data && width > (rectangle_right(crop) - 1) >> plane->x_shift &&
            height > (rectangle_bottom(crop) - 1) >> plane->y_shift &&
            width <= (ptrdiff_t)libheif.image_handle_get_ispe_width(heif->handle) + MOST_PADDING &&
            height <=
                (ptrdiff_t)libheif.image_handle_get_ispe_height(heif->handle) + MOST_PADDING &&
            (plane->bits == heif->bits ||
             (index == PLANE_ALPHA && plane->bits >= 8 && plane->bits <= 16))) ||
           job_fail(in->job, in->name, "damaged HEIF: its pixels do not fit its header");
}

/* Unknown codes in the bitstream do no harm where the file's boxes overrule them. */
static bool is_overruled(const struct heif_input *heif, enum heif_suberror_code warning)
{
    if (warning == heif_suberror_Unknown_NCLX_color_primaries ||
        warning == heif_suberror_Unknown_NCLX_transfer_characteristics)
        return heif->codes_in_box || heif->decoder.page.metadata.colour.icc.size;
    return warning == heif_suberror_Unknown_NCLX_matrix_coefficients && heif->codes_in_box;
}

/* libheif only warns of an invalid file, and decodes what it can. */
static bool check_warnings(const struct heif_input *heif)
{
    struct heif_error warning = {0};
    for (int i = 0;
         i < MOST_WARNINGS && libheif.image_get_decoding_warnings(heif->image, i, &warning, 1) > 0;
         i++)
        if (!is_overruled(heif, warning.subcode) && !check(heif, warning))
            return false;
    return true;
}

static bool check_decoders(const struct heif_input *heif)
{
    const struct input *in = heif->decoder.in;
    if (heif->view.av1 && !libheif.have_decoder_for_format(heif_compression_AV1))
        return libheif_lacks(in->job, in->name, "AV1 decoder", "dav1d");
    if (heif->view.hevc && !libheif.have_decoder_for_format(heif_compression_HEVC))
        return libheif_lacks(in->job, in->name, "HEVC decoder", "libde265");
    return true;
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

static bool decode_as(struct heif_input *heif, enum heif_colorspace space, enum heif_chroma chroma)
{
    const struct input *in = heif->decoder.in;
    const bool limited = process_memory_limit().bytes != SIZE_MAX;
    const size_t threads = limited ? 1 : in->job->settings.threads;
    if (limited && !has_room(&heif->decoder.page))
        return job_out_of_memory(in->job);
    libheif.context_set_max_decoding_threads(heif->context, threads > 1 ? (int)threads : 0);
    struct heif_decoding_options *options = libheif.decoding_options_alloc();
    if (!options)
        return job_out_of_memory(in->job);
    options->ignore_transformations = true;
    const struct heif_error error =
        libheif.decode_image(heif->handle, &heif->image, space, chroma, options);
    libheif.decoding_options_free(options);
    return check(heif, error) && check_warnings(heif);
}

static bool decode_rgb(struct heif_input *heif)
{
    const bool alpha = has_alpha(heif->decoder.page.layout.channels);
    const enum heif_chroma bytes =
        alpha ? heif_chroma_interleaved_RGBA : heif_chroma_interleaved_RGB;
    const enum heif_chroma words =
        alpha ? heif_chroma_interleaved_RRGGBBAA_LE : heif_chroma_interleaved_RRGGBB_LE;
    return decode_as(heif, heif_colorspace_RGB, heif->bits > 8 ? words : bytes) &&
           find_plane(heif, 0, heif_channel_interleaved);
}

static bool refuse_matrix(const struct heif_input *heif)
{
    return job_fail(heif->decoder.in->job, heif->decoder.in->name,
                    "libheif cannot undo its colour matrix, number %u of H.273; save it as YCbCr",
                    heif->codes.matrix);
}

/* Older versions of libheif convert to RGB whatever they are asked for, by the "colr" box. */
static bool decode_planes(struct heif_input *heif, bool grey)
{
    if (!decode_as(heif, heif_colorspace_undefined, heif_chroma_undefined))
        return false;
    const bool rgb = libheif.image_get_colorspace(heif->image) == heif_colorspace_RGB;
    if (rgb && state_heif_identity(heif->file.data, heif->file.size)) {
        if (!parse(heif) || !decode_as(heif, heif_colorspace_RGB, heif_chroma_444))
            return false;
    } else if (rgb && !grey) {
        return refuse_matrix(heif);
    }
    heif->by_planes = true;
    return find_plane(heif, PLANE_Y, rgb ? heif_channel_G : heif_channel_Y) &&
           (grey || (find_plane(heif, PLANE_CB, rgb ? heif_channel_B : heif_channel_Cb) &&
                     find_plane(heif, PLANE_CR, rgb ? heif_channel_R : heif_channel_Cr))) &&
           (!has_alpha(heif->decoder.page.layout.channels) ||
            find_plane(heif, PLANE_ALPHA, heif_channel_Alpha));
}

static bool decode(struct heif_input *heif)
{
    const bool grey = heif->view.grey || heif->decoder.page.layout.channels < 3;
    const unsigned matrix = heif->codes.matrix;
    /* libheif would take constant luminance, ICtCp and the like for plain YCbCr. */
    if (!grey && matrix > heif_matrix_coefficients_ITU_R_BT_2020_2_non_constant_luminance &&
        matrix != heif_matrix_coefficients_chromaticity_derived_non_constant_luminance)
        return refuse_matrix(heif);
    return grey || needs_planes(heif->codes, heif->bits) ? decode_planes(heif, grey)
                                                         : decode_rgb(heif);
}

static void unpremultiply_row(const struct page *page, uint8_t *pixel)
{
    const size_t colours = colour_channels(page->layout.channels);
    const size_t size = sample_bytes(page->layout.type);
    const size_t white = size == 1 ? UINT8_MAX : page->layout.maxval;
    for (size_t x = 0; x < page->width; x++, pixel += (colours + 1) * size) {
        const size_t alpha = load_number(pixel + colours * size, size, false);
        for (uint8_t *at = pixel; alpha && at < pixel + colours * size; at += size)
            store_number(
                at, size, false,
                min_size((load_number(at, size, false) * white + alpha / 2) / alpha, white));
    }
}

static size_t read_rows(struct decoder *decoder, uint8_t *rows, size_t count)
{
    struct heif_input *heif = (struct heif_input *)decoder;
    const struct page *page = &decoder->page;
    if (!job_ok(decoder->in->job) || (!heif->image && !decode(heif)))
        return 0;
    const bool premultiplied = has_alpha(page->layout.channels) &&
                               libheif.image_handle_is_premultiplied_alpha(heif->handle);
    const size_t row_bytes = page_row_bytes(page), left = (size_t)heif->view.crop.x;
    for (size_t i = 0; i < count; i++, heif->y++, rows += row_bytes) {
        const size_t y = (size_t)heif->view.crop.y + heif->y;
        if (heif->by_planes)
            row_from_planes(heif->planes, heif->codes, page, left, y, rows);
        else
            memcpy(rows,
                   heif->planes->data + y * heif->planes->stride + left * (row_bytes / page->width),
                   row_bytes);
        if (premultiplied)
            unpremultiply_row(page, rows);
    }
    return count;
}

/* The size before cropping counts too. */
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
    heif->longest_side = (int)max_size(across, down);
    return parse(heif);
}

static bool read_header(struct heif_input *heif)
{
    struct input *in = heif->decoder.in;
    struct page *page = &heif->decoder.page;
    if (is_heif_cut_short((struct blob){heif->file.data, heif->file.size}))
        return input_truncated(in);
    if (!parse(heif) || !read_size(heif) || !check_decoders(heif))
        return false;
    heif->bits = libheif.image_handle_get_luma_bits_per_pixel(heif->handle);
    if (heif->bits < 8 || heif->bits > 16)
        return job_fail(in->job, in->name, "damaged HEIF: it states no depth from 8 to 16 bits");
    if (libheif.context_get_number_of_top_level_images(heif->context) > 1 || heif->view.has_tracks)
        job_warn(in->job, in->name, "holds further images; only the primary one is used");
    if (heif->view.has_attachments)
        page->metadata.uncarried |= UNCARRIED_ATTACHMENTS;
    heif->codes = read_heif_metadata(&heif->decoder, heif->handle);
    const struct blob icc = page->metadata.colour.icc;
    heif->codes_in_box = heif->codes.stated;
    if (!heif->codes_in_box)
        heif->codes = heif->view.bitstream_codes;
    if (heif->codes_in_box || !icc.size)
        apply_heif_codes(&heif->decoder, heif->codes);
    if (heif->view.lossless)
        page->metadata.lossless_in = PYR_AVIF;
    const size_t colours = (icc.size ? profile_describes(icc, "GRAY") : heif->view.grey) ? 1 : 3;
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
