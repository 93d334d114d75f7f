/*
 * Writes AVIF. The rows are gathered in libheif's planes, and compressed after the last one.
 * Sixteen bits become 12, the most that AV1 has. With 10, libheif 1.15 makes libaom abort.
 */
#include "format/heif/codec.h"

#ifdef HAVE_HEIF
#include "meta/colour_tags.h"

/* With full chroma, this gave six photographs a PSNR of 41.5 dB; JPEG at 92 gave 41.7. */
enum { USUAL_QUALITY = 80, FULL_CHROMA = 90, LONGEST_SIDE = 16384 };

struct avif_writer {
    struct encoder encoder;
    struct heif_context *context;
    struct heif_encoder *codec;
    struct heif_image *image;
    struct heif_image_handle *handle;
    struct heif_color_profile_nclx nclx;
    int bits, quality;
};

static bool check(const struct avif_writer *avif, struct heif_error error)
{
    const struct encoder *encoder = &avif->encoder;
    return libheif_check(encoder->job, encoder->out ? output_name(encoder->out) : NULL,
                         "cannot write AVIF", error);
}

static enum heif_channel plane_of(size_t channel, size_t channels)
{
    static const enum heif_channel colours[] = {heif_channel_R, heif_channel_G, heif_channel_B};
    if (channel >= min_size(colour_channels(channels), COUNT(colours)))
        return heif_channel_Alpha;
    return channels < 3 ? heif_channel_Y : colours[channel];
}

/* Without loss, RGB is stored as it is, and not as luma and chroma. */
static bool describe_colour(struct avif_writer *avif, const struct page *page)
{
    const struct colour_space *space = &page->metadata.colour;
    unsigned primaries = 0, transfer = 0;
    const bool coded = colour_space_cicp(space, &primaries, &transfer);
    const bool as_rgb = avif->quality == LOSSLESS_QUALITY && page->layout.channels >= 3;
    avif->nclx = (struct heif_color_profile_nclx){
        .version = 1,
        .color_primaries = coded ? primaries : heif_color_primaries_unspecified,
        .transfer_characteristics = coded ? transfer : heif_transfer_characteristic_unspecified,
        .matrix_coefficients =
            as_rgb ? heif_matrix_coefficients_RGB_GBR : heif_matrix_coefficients_ITU_R_BT_601_6,
        .full_range_flag = true};
    return check(avif, libheif.image_set_nclx_color_profile(avif->image, &avif->nclx)) &&
           (!space->icc.size ||
            check(avif, libheif.image_set_raw_color_profile(avif->image, "prof", space->icc.data,
                                                            space->icc.size)));
}

static bool begin(struct encoder *encoder, const struct page *page)
{
    struct avif_writer *avif = (struct avif_writer *)encoder;
    const int width = (int)page->width, height = (int)page->height;
    const size_t channels = page->layout.channels;
    if (max_size(page->width, page->height) > LONGEST_SIDE)
        return job_fail(encoder->job, output_name(encoder->out),
                        "AVIF holds at most %d pixels a side, not %dx%d; use PNG or TIFF",
                        LONGEST_SIDE, width, height);
    avif->quality = quality_for(encoder, page, PYR_AVIF, USUAL_QUALITY);
    avif->bits = page->layout.type == PYR_DEPTH_8 ? 8 : 12;
    if (!check(avif,
               libheif.image_create(
                   width, height, channels < 3 ? heif_colorspace_monochrome : heif_colorspace_RGB,
                   channels < 3 ? heif_chroma_monochrome : heif_chroma_444, &avif->image)))
        return false;
    for (size_t c = 0; c < channels; c++)
        if (!check(avif, libheif.image_add_plane(avif->image, plane_of(c, channels), width, height,
                                                 avif->bits)))
            return false;
    return describe_colour(avif, page);
}

static void copy_channel(const struct page *page, int bits, const uint8_t *in, uint8_t *out)
{
    const size_t step = page->layout.channels, white = ((size_t)1 << bits) - 1;
    for (size_t x = 0; bits == 8 && x < page->width; x++)
        out[x] = in[x * step];
    for (size_t x = 0; bits > 8 && x < page->width; x++) {
        const size_t value = load_number(in + 2 * x * step, 2, HOST_BIG_ENDIAN);
        store_number(out + 2 * x, 2, HOST_BIG_ENDIAN,
                     (value * white + UINT16_MAX / 2) / UINT16_MAX);
    }
}

static bool put(struct encoder *encoder, const struct page *page, struct span span,
                const uint8_t *data, size_t size)
{
    const struct avif_writer *avif = (struct avif_writer *)encoder;
    const size_t channels = page->layout.channels;
    (void)size;
    for (size_t c = 0; c < channels && job_ok(encoder->job); c++) {
        int stride = 0;
        uint8_t *plane = libheif.image_get_plane(avif->image, plane_of(c, channels), &stride);
        const uint8_t *in = data + c * sample_bytes(page->layout.type);
        for (size_t y = span.first; y < span.end; y++)
            copy_channel(page, avif->bits, in + (y - span.first) * page_row_bytes(page),
                         plane + y * (size_t)stride);
    }
    return job_ok(encoder->job);
}

/* libaom's bytes depend on its threads, so those are fixed. Other encoders may lack these. */
static bool tune_codec(const struct avif_writer *avif, bool grey)
{
    const int quality = avif->quality;
    const bool full_chroma = !avif->encoder.quality || quality >= FULL_CHROMA;
    libheif.encoder_set_parameter(avif->codec, "threads", "4");
    libheif.encoder_set_parameter(avif->codec, "speed", "8");
    libheif.encoder_set_parameter(avif->codec, "chroma", full_chroma && !grey ? "444" : "420");
    return check(avif, libheif.encoder_set_lossy_quality(avif->codec, quality)) &&
           (quality < LOSSLESS_QUALITY ||
            check(avif, libheif.encoder_set_lossless(avif->codec, true)));
}

static bool compress(struct avif_writer *avif, const struct page *page)
{
    struct heif_encoding_options *options = libheif.encoding_options_alloc();
    if (!options)
        return job_out_of_memory(avif->encoder.job);
    options->output_nclx_profile = &avif->nclx;
    options->save_two_colr_boxes_when_ICC_and_nclx_available = true;
    options->macOS_compatibility_workaround_no_nclx_profile = false;
    const bool done =
        tune_codec(avif, page->layout.channels < 3) &&
        check(avif, libheif.context_encode_image(avif->context, avif->image, avif->codec, options,
                                                 &avif->handle));
    libheif.encoding_options_free(options);
    return done;
}

static struct heif_error on_write(struct heif_context *context, const void *data, size_t size,
                                  void *out)
{
    (void)context;
    output_write(out, data, size);
    return (struct heif_error){heif_error_Ok, heif_suberror_Unspecified, ""};
}

static void release(void *object)
{
    struct avif_writer *avif = object;
    if (avif->handle)
        libheif.image_handle_release(avif->handle);
    if (avif->image)
        libheif.image_release(avif->image);
    if (avif->codec)
        libheif.encoder_release(avif->codec);
    if (avif->context)
        libheif.context_free(avif->context);
    *avif = (struct avif_writer){.encoder = avif->encoder};
}

static bool end(struct encoder *encoder, const struct page *page)
{
    struct avif_writer *avif = (struct avif_writer *)encoder;
    const struct blob exif = page->metadata.exif, xmp = page->metadata.xmp;
    struct heif_writer writer = {.writer_api_version = 1, .write = on_write};
    const bool written =
        compress(avif, page) &&
        (!exif.size || check(avif, libheif.context_add_exif_metadata(avif->context, avif->handle,
                                                                     exif.data, (int)exif.size))) &&
        (!xmp.size || check(avif, libheif.context_add_XMP_metadata(avif->context, avif->handle,
                                                                   xmp.data, (int)xmp.size))) &&
        check(avif, libheif.context_write(avif->context, &writer, encoder->out));
    release(avif);
    return written && job_ok(encoder->job);
}

struct encoder *avif_encoder(pyr_job *job)
{
    struct avif_writer *avif = job_alloc(job, 1, sizeof *avif);
    if (!avif || !libheif_load(job, NULL) || !job_defer(job, release, avif))
        return NULL;
    avif->encoder = (struct encoder){.job = job, .begin = begin, .put = put, .end = end};
    avif->context = libheif.context_alloc();
    if (!avif->context)
        job_out_of_memory(job);
    else if (!libheif.have_encoder_for_format(heif_compression_AV1))
        libheif_lacks(job, NULL, "AV1 encoder", "aomenc");
    else
        check(avif, libheif.context_get_encoder_for_format(avif->context, heif_compression_AV1,
                                                           &avif->codec));
    return job_ok(job) ? &avif->encoder : NULL;
}
#endif
