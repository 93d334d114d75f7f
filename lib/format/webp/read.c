/* Reads a still WebP, or an animation's first frame. The first row that is read decodes it all. */
#include "format/webp/codec.h"

#ifdef HAVE_WEBP
#include <webp/demux.h>

#include "core/buffer.h"
#include "meta/exif.h"

/* clang-format off */
#define CALLS(CALL) \
    CALL(DemuxInternal) CALL(DemuxDelete) CALL(DemuxGetI) CALL(DemuxGetFrame) CALL(DemuxGetChunk) \
    CALL(InitDecoderConfigInternal) CALL(Decode) CALL(GetFeaturesInternal)
/* clang-format on */

DEFINE_WEBP_LIBRARY(CALLS, .soname = "libwebpdemux.so.2", .purpose = "reads WebP",
                    .package = "libwebpdemux2");

enum { RIFF_HEAD = 12, CHUNK_HEAD = 8, LOSSLESS_FORMAT = 2 };

struct webp_reader {
    struct decoder decoder;
    struct whole_file file;
    WebPIterator frame; /* its bytes lie in the file */
    uint8_t *pixels;
    size_t y; /* the next row */
};

static bool damaged(struct input *in)
{
    return job_fail(in->job, in->name, "damaged WebP");
}

static size_t picture_size(const struct page *page)
{
    return page->height * page_row_bytes(page);
}

static bool fills_canvas(const WebPIterator *frame, const struct page *page)
{
    return (size_t)frame->width == page->width && (size_t)frame->height == page->height;
}

/* The demuxer has checked that the frame lies within the canvas. The rest is transparent. */
static bool decode(struct webp_reader *webp)
{
    struct input *in = webp->decoder.in;
    const struct page *page = &webp->decoder.page;
    const WebPIterator *frame = &webp->frame;
    WebPDecoderConfig config;
    webp->pixels = buffer_get(in->job, picture_size(page));
    if (!webp->pixels || !lib.InitDecoderConfigInternal(&config, WEBP_DECODER_ABI_VERSION))
        return job_out_of_memory(in->job);
    if (!fills_canvas(frame, page))
        memset(webp->pixels, 0, picture_size(page));
    const size_t start = (size_t)frame->y_offset * page_row_bytes(page) +
                         (size_t)frame->x_offset * page->layout.channels;
    config.options.use_threads = in->job->settings.threads > 1;
    config.output.colorspace = page->layout.channels == 4 ? MODE_RGBA : MODE_RGB;
    config.output.is_external_memory = true;
    config.output.u.RGBA = (WebPRGBABuffer){webp->pixels + start, (int)page_row_bytes(page),
                                            picture_size(page) - start};
    const VP8StatusCode status = lib.Decode(frame->fragment.bytes, frame->fragment.size, &config);
    if (status == VP8_STATUS_OUT_OF_MEMORY)
        return job_out_of_memory(in->job);
    return status == VP8_STATUS_OK || damaged(in);
}

static size_t read_rows(struct decoder *decoder, uint8_t *rows, size_t count)
{
    struct webp_reader *webp = (struct webp_reader *)decoder;
    const size_t row_bytes = page_row_bytes(&decoder->page);
    if (!webp->pixels && !decode(webp))
        return 0;
    memcpy(rows, webp->pixels + webp->y * row_bytes, count * row_bytes);
    webp->y += count;
    return count;
}

static void close_webp(struct decoder *decoder)
{
    struct webp_reader *webp = (struct webp_reader *)decoder;
    buffer_put(decoder->in->job, webp->pixels, picture_size(&decoder->page));
    webp->pixels = NULL;
    whole_file_free(decoder->in, &webp->file);
}

/* Some programs start the EXIF chunk as they would a JPEG's segment. */
static struct blob read_chunk(struct input *in, const WebPDemuxer *demuxer, const char *type,
                              const char *what)
{
    WebPChunkIterator found;
    if (!lib.DemuxGetChunk(demuxer, type, 1, &found) || !found.chunk.size)
        return (struct blob){0};
    const size_t prefix = exif_prefix_size(found.chunk.bytes, found.chunk.size);
    return blob_copy(in, what, found.chunk.bytes + prefix, found.chunk.size - prefix);
}

/* The demuxer passes over chunks that it does not know. Each is padded to an even size. */
static bool has_private_chunk(struct blob file)
{
    static const char known[][4] = {"VP8 ", "VP8L", "VP8X", "ALPH", "ANIM",
                                    "ANMF", "ICCP", "EXIF", "XMP "};
    for (size_t at = RIFF_HEAD; at + CHUNK_HEAD <= file.size;
         at += CHUNK_HEAD + round_up(load_number(file.data + at + 4, 4, false), 2)) {
        size_t i = 0;
        while (i < COUNT(known) && memcmp(file.data + at, known[i], sizeof *known) != 0)
            i++;
        if (i == COUNT(known))
            return true;
    }
    return false;
}

static bool read_header(struct webp_reader *webp, const WebPDemuxer *demuxer)
{
    struct input *in = webp->decoder.in;
    struct page *page = &webp->decoder.page;
    page->width = lib.DemuxGetI(demuxer, WEBP_FF_CANVAS_WIDTH);
    page->height = lib.DemuxGetI(demuxer, WEBP_FF_CANVAS_HEIGHT);
    if (!job_check_size(in->job, in->name, page->width, page->height))
        return false;
    WebPBitstreamFeatures features;
    if (!lib.DemuxGetFrame(demuxer, 1, &webp->frame) ||
        lib.GetFeaturesInternal(webp->frame.fragment.bytes, webp->frame.fragment.size, &features,
                                WEBP_DECODER_ABI_VERSION) != VP8_STATUS_OK)
        return damaged(in);
    if (features.format == LOSSLESS_FORMAT)
        page->metadata.lossless_in = PYR_WEBP;
    if (webp->frame.num_frames > 1)
        job_warn(in->job, in->name, "is an animation of %d frames; only the first one is used",
                 webp->frame.num_frames);
    page->layout.type = PYR_DEPTH_8;
    page->layout.channels = webp->frame.has_alpha || !fills_canvas(&webp->frame, page) ? 4 : 3;
    page->metadata.colour.icc = read_chunk(in, demuxer, "ICCP", COLOUR_PROFILE);
    page->metadata.exif = read_chunk(in, demuxer, "EXIF", "EXIF");
    page->metadata.xmp = read_chunk(in, demuxer, "XMP ", "XMP");
    return true;
}

struct decoder *webp_decoder(struct input *in)
{
    struct webp_reader *webp = job_alloc(in->job, 1, sizeof *webp);
    if (!webp || !library_load(in->job, in->name, &library) || !whole_file_read(in, &webp->file))
        return NULL;
    webp->decoder = (struct decoder){.in = in, .read = read_rows, .close = close_webp};
    const WebPData data = {webp->file.data, webp->file.size};
    WebPDemuxer *demuxer = lib.DemuxInternal(&data, false, NULL, WEBP_DEMUX_ABI_VERSION);
    const size_t end = CHUNK_HEAD + load_number(data.bytes + 4, 4, false);
    warn_if_joined(in, &(struct ifd_source){.data = data.bytes, .size = data.size}, end);
    if (data.size > round_up(end, 2))
        note_trailer(in);
    if (has_private_chunk((struct blob){data.bytes, min_size(data.size, end)}))
        webp->decoder.page.metadata.uncarried |= UNCARRIED_PRIVATE;
    if (demuxer)
        read_header(webp, demuxer);
    else if (data.size < end)
        input_truncated(in);
    else
        damaged(in);
    lib.DemuxDelete(demuxer);
    return &webp->decoder;
}
#endif
