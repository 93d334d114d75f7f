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

size_t jpeg_bound(const struct page *page, size_t rows)
{
    const size_t pixels = round_up(page->width, LARGEST_MCU) * round_up(rows, LARGEST_MCU);
    return pixels * page->layout.channels * SAMPLE_BOUND + TABLES_BOUND;
}

bool jpeg_halves_chroma(const struct encoder *encoder, const struct page *page)
{
    return quality_for(encoder, page, PYR_JPEG, USUAL_QUALITY) < FULL_CHROMA_QUALITY;
}

static void plan_strips(const struct encoder *encoder, const struct page *page,
                        struct strip_plan *plan)
{
    (void)encoder;
    const size_t rows = strip_rows(page);
    *plan =
        (struct strip_plan){.rows = rows, .bound = jpeg_bound(page, min_size(rows, page->height))};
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
    jpeg_create_compress(lib);
    lib->dest = &coder->destination;
    lib->image_width = (JDIMENSION)coder->page->width;
    lib->image_height = (JDIMENSION)height;
    lib->input_components = (int)channels;
    lib->in_color_space = channels == 1 ? JCS_GRAYSCALE : JCS_RGB;
    jpeg_set_defaults(lib);
    jpeg_set_quality(lib, quality_for(coder->encoder, coder->page, PYR_JPEG, USUAL_QUALITY), TRUE);
    if (!jpeg_halves_chroma(coder->encoder, coder->page))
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

static bool encode_rows(struct coder *coder, const struct page_rows *source, struct span span)
{
    coder->lib.err = jpeg_context_init(&coder->context, coder->encoder->job, NULL);
    if (setjmp(coder->context.jump))
        return false;
    configure(coder, span.end - span.first);
    jpeg_feed_rows(&coder->lib, source, span);
    return true;
}

size_t jpeg_encode_image(const struct encoder *encoder, const struct page *page,
                         const struct page_rows *source, struct span span, uint8_t *out)
{
    const size_t bound = jpeg_bound(page, span.end - span.first);
    struct coder coder = {.encoder = encoder, .page = page};
    set_destination(&coder, out, bound);
    const bool ok = encode_rows(&coder, source, span);
    jpeg_destroy_compress(&coder.lib);
    return ok ? bound - coder.destination.free_in_buffer : 0;
}

/* Of an image that libjpeg has just made: its segments, up to the one that starts the scan. */
static size_t header_size(const uint8_t *image)
{
    enum { MARKER_SIZE = 2, START_OF_SCAN = 0xda };
    size_t at = MARKER_SIZE;
    for (unsigned marker = 0; marker != START_OF_SCAN;) {
        marker = image[at + 1];
        at += MARKER_SIZE + load_number(image + at + MARKER_SIZE, 2, true);
    }
    return at;
}

static size_t compress_strip(const struct encoder *encoder, const struct page *page,
                             const struct page_rows *source, struct span span, void *scratch,
                             uint8_t *out)
{
    (void)scratch;
    /* If the page does not fit, `begin` says so. */
    size_t size = fits(page) ? jpeg_encode_image(encoder, page, source, span, out) : 0;
    if (!size)
        return 0;
    const size_t header = header_size(out);
    memmove(out, out + header, size -= header);
    if (span.end < page->height) /* its end-of-image marker becomes a restart marker */
        out[size - 1] = (uint8_t)(JPEG_RST0 + span.first / strip_rows(page) % 8);
    return size;
}

struct encoder *jpeg_encoder(pyr_job *job)
{
    const struct encoder encoder = {.job = job,
                                    .size = sizeof encoder,
                                    .plan_strips = plan_strips,
                                    .begin = begin,
                                    .compress = compress_strip};
    return job_copy(job, &encoder, sizeof encoder);
}
