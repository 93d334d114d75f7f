/*
 * Writes baseline JPEG on all threads. A restart marker resets the coder just as the start of an
 * image does. So each strip is encoded as an image of its own, with the standard Huffman tables,
 * and the strips' data is joined by restart markers under one header.
 */
#include "format/jpeg/codec.h"
#include "format/jpeg/metadata.h"

#include <jerror.h>

enum {
    USUAL_QUALITY = 92,
    FULL_CHROMA_QUALITY = 90,
    LARGEST_MCU = 2 * DCTSIZE,
    STRIP_ROWS = 32,          /* at least; even the widest strip is then one restart interval */
    STRIP_PIXELS = 64 * 1024, /* at least, so that setting libjpeg up costs little */
    SAMPLE_BOUND = 4,         /* bytes; black and white noise at quality 100 takes under 2 */
    TABLES_BOUND = 2048
};

/* One use of libjpeg: for the header, or for a strip. */
struct coder {
    struct jpeg_compress_struct lib;
    struct jpeg_context context;
    struct jpeg_destination_mgr destination;
    const struct encoder *encoder;
    const struct page *page;
};

static size_t strip_rows(const struct page *page)
{
    const size_t rows = STRIP_PIXELS / round_up(page->width, LARGEST_MCU);
    return round_up(max_size(rows, STRIP_ROWS), LARGEST_MCU);
}

static size_t strip_bound(const struct page *page)
{
    const size_t pixels = round_up(page->width, LARGEST_MCU) * strip_rows(page);
    return pixels * page->layout.channels * SAMPLE_BOUND + TABLES_BOUND;
}

static void plan_strips(const struct encoder *encoder, const struct page *page,
                        struct strip_plan *plan)
{
    (void)encoder;
    *plan = (struct strip_plan){.rows = strip_rows(page), .bound = strip_bound(page)};
}

static bool fits(const struct page *page)
{
    return page->width <= JPEG_MAX_DIMENSION && page->height <= JPEG_MAX_DIMENSION;
}

static void do_nothing(j_compress_ptr lib)
{
    (void)lib;
}

static boolean overflow(j_compress_ptr lib)
{
    ERREXIT(lib, JERR_BUFFER_SIZE);
    return FALSE;
}

static void set_destination(struct coder *coder, uint8_t *out, size_t size)
{
    coder->destination = (struct jpeg_destination_mgr){
        .next_output_byte = out,
        .free_in_buffer = size,
        .init_destination = do_nothing,
        .empty_output_buffer = overflow,
        .term_destination = do_nothing,
    };
}

static void configure(struct coder *coder, size_t height)
{
    struct jpeg_compress_struct *lib = &coder->lib;
    const size_t channels = coder->page->layout.channels;
    const int quality = quality_for(coder->encoder, coder->page, PYR_JPEG, USUAL_QUALITY);
    jpeg_create_compress(lib);
    lib->dest = &coder->destination;
    lib->image_width = (JDIMENSION)coder->page->width;
    lib->image_height = (JDIMENSION)height;
    lib->input_components = (int)channels;
    lib->in_color_space = channels == 1 ? JCS_GRAYSCALE : JCS_RGB;
    jpeg_set_defaults(lib);
    jpeg_set_quality(lib, quality, TRUE);
    if (quality >= FULL_CHROMA_QUALITY)
        lib->comp_info[0].h_samp_factor = lib->comp_info[0].v_samp_factor = 1;
}

/* libjpeg holds its tables back for the caller's markers, until it is first offered rows. */
static void flush_header(struct coder *coder)
{
    JSAMPROW none = NULL;
    jpeg_write_scanlines(&coder->lib, &none, 0);
}

static bool encode_header(struct coder *coder)
{
    const struct page *page = coder->page;
    coder->lib.err = jpeg_context_init(&coder->context, coder->encoder->job, NULL);
    if (setjmp(coder->context.jump))
        return false;
    configure(coder, page->height);
    const size_t mcu = DCTSIZE * (size_t)coder->lib.comp_info[0].h_samp_factor;
    if (page->height > strip_rows(page))
        coder->lib.restart_interval =
            (unsigned)(ceil_div(page->width, mcu) * strip_rows(page) / mcu);
    jpeg_set_density(&coder->lib, &page->metadata);
    jpeg_start_compress(&coder->lib, TRUE);
    jpeg_write_metadata(&coder->lib, coder->encoder, &page->metadata);
    flush_header(coder);
    return true;
}

static bool begin(struct encoder *encoder, const struct page *page)
{
    if (!fits(page))
        return job_fail(encoder->job, output_name(encoder->out),
                        "%zux%zu is too large for JPEG, whose sides go up to %ld; use PNG or TIFF",
                        page->width, page->height, JPEG_MAX_DIMENSION);
    const size_t bound = jpeg_metadata_bound(&page->metadata) + TABLES_BOUND;
    uint8_t *header = job_alloc(encoder->job, bound, 1);
    struct coder coder = {.encoder = encoder, .page = page};
    set_destination(&coder, header, bound);
    const bool ok = header && encode_header(&coder);
    jpeg_destroy_compress(&coder.lib);
    return ok && output_write(encoder->out, header, bound - coder.destination.free_in_buffer);
}

static bool encode_strip(struct coder *coder, struct cursor *source, struct span span, uint8_t *out)
{
    coder->lib.err = jpeg_context_init(&coder->context, coder->encoder->job, NULL);
    if (setjmp(coder->context.jump))
        return false;
    configure(coder, span.end - span.first);
    set_destination(coder, out, strip_bound(coder->page));
    jpeg_start_compress(&coder->lib, TRUE);
    flush_header(coder);
    set_destination(coder, out,
                    strip_bound(coder->page)); /* the data overwrites the strip's own header */
    for (size_t y = span.first; y < span.end; y++) {
        /* libjpeg only reads the row, but its type has no const. */
        union {
            const void *ours;
            JSAMPROW theirs;
        } row = {cursor_row(source, y)};
        jpeg_write_scanlines(&coder->lib, &row.theirs, 1);
    }
    jpeg_finish_compress(&coder->lib);
    return true;
}

static size_t compress_strip(const struct encoder *encoder, const struct page *page,
                             struct cursor *source, struct span span, void *scratch, uint8_t *out)
{
    (void)scratch;
    struct coder coder = {.encoder = encoder, .page = page};
    /* If the page does not fit, `begin` says so. */
    const bool ok = fits(page) && encode_strip(&coder, source, span, out);
    jpeg_destroy_compress(&coder.lib);
    if (!ok)
        return 0;
    const size_t size = strip_bound(page) - coder.destination.free_in_buffer;
    if (span.end < page->height) /* its end-of-image marker becomes a restart marker */
        out[size - 1] = (uint8_t)(JPEG_RST0 + span.first / strip_rows(page) % 8);
    return size;
}

struct encoder *jpeg_encoder(pyr_job *job)
{
    const struct encoder encoder = {
        .job = job, .plan_strips = plan_strips, .begin = begin, .compress = compress_strip};
    return job_copy(job, &encoder, sizeof encoder);
}
