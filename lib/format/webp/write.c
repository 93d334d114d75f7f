/* Writes WebP. The rows are gathered, and compressed after the last one. */
#include "format/webp/codec.h"

#ifdef HAVE_WEBP
#include <webp/encode.h>
#include <webp/mux.h>

#include "core/buffer.h"

/* clang-format off */
#define CALLS(CALL) \
    CALL(ConfigInitInternal) CALL(PictureInitInternal) CALL(PictureFree) CALL(Encode) CALL(Free) \
    CALL(MemoryWriterInit) CALL(MemoryWrite) CALL(MemoryWriterClear) CALL(MuxCreateInternal) \
    CALL(MuxSetChunk) CALL(MuxAssemble) CALL(MuxDelete)
/* clang-format on */

DEFINE_WEBP_LIBRARY(CALLS, .soname = "libwebpmux.so.3", .purpose = "writes WebP",
                    .package = "libwebpmux3");

/* On six photographs this gave a PSNR of 41.1 dB, and 44.3 in luma; JPEG at 92, 41.7 and 43.0. */
enum { USUAL_QUALITY = 92, LOSSLESS_EFFORT = 75 };

struct webp_writer {
    struct encoder encoder;
    uint32_t *argb;
};

static size_t argb_size(const struct page *page)
{
    return page->width * page->height * sizeof(uint32_t);
}

static bool begin(struct encoder *encoder, const struct page *page)
{
    struct webp_writer *webp = (struct webp_writer *)encoder;
    if (max_size(page->width, page->height) > WEBP_MAX_DIMENSION)
        return job_fail(encoder->job, output_name(encoder->out),
                        "WebP holds at most %d pixels a side, not %zux%zu; use PNG or TIFF",
                        WEBP_MAX_DIMENSION, page->width, page->height);
    webp->argb = buffer_get(encoder->job, argb_size(page));
    return webp->argb;
}

static bool put(struct encoder *encoder, const struct page *page, struct span span,
                const uint8_t *data, size_t size)
{
    if (!job_ok(encoder->job))
        return false;
    const size_t channels = page->layout.channels, next = colour_channels(channels) == 3;
    uint32_t *out = ((struct webp_writer *)encoder)->argb + span.first * page->width;
    for (const uint8_t *pixel = data; pixel < data + size; pixel += channels) {
        const uint32_t alpha = has_alpha(channels) ? pixel[channels - 1] : UINT8_MAX;
        *out++ = alpha << 24 | (uint32_t)(pixel[0] << 16 | pixel[next] << 8 | pixel[2 * next]);
    }
    return true;
}

static bool compress(const struct webp_writer *webp, const struct page *page,
                     WebPMemoryWriter *writer)
{
    const struct encoder *encoder = &webp->encoder;
    const int quality = quality_for(encoder, page, PYR_WEBP, USUAL_QUALITY);
    const bool lossless = quality == LOSSLESS_QUALITY;
    WebPConfig config;
    WebPPicture picture;
    if (!lib.ConfigInitInternal(&config, WEBP_PRESET_DEFAULT,
                                (float)(lossless ? LOSSLESS_EFFORT : quality),
                                WEBP_ENCODER_ABI_VERSION) ||
        !lib.PictureInitInternal(&picture, WEBP_ENCODER_ABI_VERSION))
        return job_fail(encoder->job, NULL, "the installed libwebp does not fit this build");
    config.lossless = config.exact = lossless;
    picture.use_argb = true;
    picture.argb = webp->argb;
    picture.width = picture.argb_stride = (int)page->width;
    picture.height = (int)page->height;
    picture.writer = lib.MemoryWrite;
    picture.custom_ptr = writer;
    const bool done = lib.Encode(&config, &picture);
    const WebPEncodingError error = picture.error_code;
    lib.PictureFree(&picture);
    if (error == VP8_ENC_ERROR_PARTITION0_OVERFLOW || error == VP8_ENC_ERROR_PARTITION_OVERFLOW)
        return job_fail(encoder->job, output_name(encoder->out),
                        "too much detail for lossy WebP; use a lower quality, or 100");
    return done || job_out_of_memory(encoder->job);
}

static bool add_chunk(WebPMux *mux, const char *type, struct blob bytes)
{
    return !bytes.size ||
           lib.MuxSetChunk(mux, type, &(WebPData){bytes.data, bytes.size}, false) == WEBP_MUX_OK;
}

static bool write_file(const struct encoder *encoder, struct metadata metadata, WebPData image)
{
    union {
        WebPData data;
        void *memory; /* its first member, without the const */
    } file = {{NULL, 0}};
    WebPMux *mux = lib.MuxCreateInternal(&image, false, WEBP_MUX_ABI_VERSION);
    if (mux && add_chunk(mux, "ICCP", metadata.colour.icc) &&
        add_chunk(mux, "EXIF", metadata.exif) && add_chunk(mux, "XMP ", metadata.xmp) &&
        lib.MuxAssemble(mux, &file.data) == WEBP_MUX_OK)
        output_write(encoder->out, file.data.bytes, file.data.size);
    else
        job_out_of_memory(encoder->job);
    lib.Free(file.memory);
    lib.MuxDelete(mux);
    return job_ok(encoder->job);
}

static bool end(struct encoder *encoder, const struct page *page)
{
    struct webp_writer *webp = (struct webp_writer *)encoder;
    WebPMemoryWriter writer;
    lib.MemoryWriterInit(&writer);
    const bool written = compress(webp, page, &writer) &&
                         write_file(encoder, page->metadata, (WebPData){writer.mem, writer.size});
    lib.MemoryWriterClear(&writer);
    buffer_put(encoder->job, webp->argb, argb_size(page));
    return written;
}

struct encoder *webp_encoder(pyr_job *job)
{
    const struct webp_writer webp = {
        .encoder = {.job = job, .size = sizeof webp, .begin = begin, .put = put, .end = end}};
    return library_load(job, NULL, &library) ? job_copy(job, &webp, sizeof webp) : NULL;
}
#endif
