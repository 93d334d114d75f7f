/* Reads JPEG through libjpeg, with its default IDCT and upsampling. Inks become sRGB. */
#include <stdlib.h>

#include "format/jpeg/codec.h"
#include "format/jpeg/metadata.h"

enum {
    MAX_SCANS = 500, /* encoders write about ten, and each may cost a pass over the image */
    INK_LIMIT = 918, /* 360%, more than any press takes */
    BATCH_ROWS = 16  /* no fewer than libjpeg makes at once, or it copies the rest */
};

struct jpeg {
    struct decoder decoder;
    struct jpeg_decompress_struct lib;
    struct jpeg_context context;
    struct jpeg_source_mgr source;
    struct jpeg_progress_mgr progress;
    size_t y;
    size_t attachments_size;
    uint8_t *inks; /* a row, if the file is CMYK or YCCK */
    struct blob ink_profile;
    struct profile_transform *ink_transform; /* or NULL, to convert inks without a profile */
    size_t flooded,
        blank; /* pixels with nearly all the ink that there can be, and with hardly any */
};

static void do_nothing(j_decompress_ptr lib)
{
    (void)lib;
}

/*
 * While it has 512 bytes for each block of an MCU, libjpeg-turbo takes a faster path, which reads
 * an invalid Huffman code as a zero and says nothing.
 */
static size_t longest_loan(const struct jpeg_decompress_struct *lib)
{
    return 512 * max_size((size_t)lib->blocks_in_MCU, 1) - 1;
}

/*
 * Lends libjpeg the input's own buffer. A file may lack only its end marker, so libjpeg gets one,
 * and complains if it needed more. Its arithmetic decoder would not: there, zeros are implied.
 */
static boolean fill_source(j_decompress_ptr lib)
{
    static const JOCTET end_marker[] = {0xff, JPEG_EOI};
    struct jpeg *jpeg = lib->client_data;
    struct input *in = jpeg->decoder.in;
    jpeg_end_bytes(&jpeg->context);
    struct blob bytes = {.size = min_size(input_peek(in, 1), longest_loan(lib))};
    bytes.data = in->next;
    in->next += bytes.size;
    if (!bytes.size && (jpeg->context.ended || !lib->input_scan_number || lib->arith_code)) {
        input_truncated(in);
        jpeg_escape(lib->err);
    }
    if (!bytes.size) {
        jpeg->context.ended = in;
        bytes = (struct blob){end_marker, sizeof end_marker};
    }
    jpeg->context.lent = bytes;
    lib->src->bytes_in_buffer = bytes.size;
    lib->src->next_input_byte = bytes.data;
    return TRUE;
}

/* Takes back the bytes that libjpeg has not used. */
static void end_loan(j_decompress_ptr lib)
{
    const struct jpeg *jpeg = lib->client_data;
    if (!jpeg->context.ended)
        jpeg->decoder.in->next -= lib->src->bytes_in_buffer;
    lib->src->bytes_in_buffer = 0;
}

static void skip_source(j_decompress_ptr lib, long count)
{
    size_t left = count > 0 ? (size_t)count : 0;
    while (left > lib->src->bytes_in_buffer) {
        left -= lib->src->bytes_in_buffer;
        fill_source(lib);
    }
    lib->src->next_input_byte += left;
    lib->src->bytes_in_buffer -= left;
}

static void limit_scans(j_common_ptr lib)
{
    const struct jpeg *jpeg = lib->client_data;
    const struct input *in = jpeg->decoder.in;
    if (jpeg->lib.input_scan_number > MAX_SCANS)
        job_fail(in->job, in->name, "has more scans than the limit of %d", MAX_SCANS);
    if (!job_ok(in->job))
        jpeg_escape(lib->err);
}

static void read_metadata(struct jpeg *jpeg)
{
    struct input *in = jpeg->decoder.in;
    struct metadata *metadata = &jpeg->decoder.page.metadata;
    jpeg_read_metadata(in, &jpeg->lib, metadata);
    jpeg->attachments_size = jpeg_attachments_size(&jpeg->lib, metadata->xmp);
    JOCTET *profile = NULL;
    unsigned size = 0;
    if (jpeg_read_icc_profile(&jpeg->lib, &profile, &size))
        metadata->colour.icc = blob_copy(in, COLOUR_PROFILE, profile, size);
    free(profile);
}

/* From quality 50 on, libjpeg scales the standard's table for luminance by 2 - quality / 50. */
static int quality_of(const JQUANT_TBL *table)
{
    enum { STANDARD_SUM = 3688 };
    int sum = 0;
    for (size_t i = 0; table && i < DCTSIZE2; i++)
        sum += table->quantval[i];
    return sum && sum < STANDARD_SUM ? 100 - 50 * sum / STANDARD_SUM : 0;
}

static bool describe(struct jpeg *jpeg)
{
    struct input *in = jpeg->decoder.in;
    struct page *page = &jpeg->decoder.page;
    const struct jpeg_decompress_struct *lib = &jpeg->lib;
    page->width = lib->image_width;
    page->height = lib->image_height;
    page->metadata.jpeg_quality = quality_of(lib->quant_tbl_ptrs[0]);
    page->layout =
        (struct layout){.channels = lib->num_components == 1 ? 1 : 3, .type = PYR_DEPTH_8};
    if (lib->data_precision != 8)
        return job_fail(in->job, in->name, "%d-bit JPEG is not supported", lib->data_precision);
    if (lib->out_color_space == JCS_UNKNOWN)
        return job_fail(in->job, in->name, "JPEG with %d components is not supported",
                        lib->num_components);
    if (!job_check_size(in->job, in->name, page->width, page->height))
        return false;
    if (!in->pixels_only || lib->out_color_space == JCS_CMYK)
        read_metadata(jpeg);
    if (lib->out_color_space == JCS_CMYK) {
        page->metadata.storage = STORED_AS_INKS;
        jpeg->ink_profile = page->metadata.colour.icc;
        page->metadata.colour.icc = (struct blob){0};
        jpeg->inks = job_alloc(in->job, page->width, 4);
    }
    return job_ok(in->job);
}

static void set_divisor(j_decompress_ptr lib, unsigned divisor)
{
    lib->scale_num = 1;
    lib->scale_denom = divisor;
    jpeg_calc_output_dimensions(lib);
}

/* libjpeg-turbo 3 reads lossless JPEG, but has no transform by which to scale it. */
static bool can_shrink(j_decompress_ptr lib)
{
    set_divisor(lib, 2);
    const bool halved = lib->output_width == ceil_div(lib->image_width, 2) &&
                        lib->output_height == ceil_div(lib->image_height, 2);
    set_divisor(lib, 1);
    return halved;
}

static bool read_header(struct jpeg *jpeg)
{
    if (setjmp(jpeg->context.jump))
        return false;
    jpeg_create_decompress(&jpeg->lib);
    jpeg_use_buffers(&jpeg->lib);
    jpeg->lib.src = &jpeg->source;
    jpeg->lib.progress = &jpeg->progress;
    jpeg_keep_metadata(&jpeg->lib);
    jpeg_save_markers(&jpeg->lib, MARKER_ICC, UINT16_MAX);
    jpeg_read_header(&jpeg->lib, TRUE);
    if (!can_shrink(&jpeg->lib)) {
        jpeg->decoder.shrink = NULL;
        job_note_loss(jpeg->context.job, jpeg->context.name, "lossless JPEG cannot be written");
    }
    return describe(jpeg);
}

static bool shrink(struct decoder *decoder, unsigned divisor)
{
    struct jpeg *jpeg = (struct jpeg *)decoder;
    if (setjmp(jpeg->context.jump))
        return false;
    set_divisor(&jpeg->lib, divisor);
    decoder->page.width = jpeg->lib.output_width;
    decoder->page.height = jpeg->lib.output_height;
    return true;
}

/* Adobe's programs store the light that each ink lets through. Others store the ink. */
static size_t read_ink_row(struct jpeg *jpeg, uint8_t *row)
{
    jpeg_read_scanlines(&jpeg->lib, &jpeg->inks, 1);
    const size_t width = jpeg->decoder.page.width;
    for (size_t i = 0; jpeg->lib.saw_Adobe_marker && i < 4 * width; i++)
        jpeg->inks[i] ^= UINT8_MAX;
    for (const uint8_t *ink = jpeg->inks; ink < jpeg->inks + 4 * width; ink += 4) {
        for (size_t c = 0; !jpeg->ink_transform && c < 3; c++)
            *row++ = (uint8_t)(((UINT8_MAX - ink[c]) * (UINT8_MAX - ink[3]) + UINT8_MAX / 2) /
                               UINT8_MAX);
        const int total = ink[0] + ink[1] + ink[2] + ink[3];
        jpeg->flooded += total > INK_LIMIT;
        jpeg->blank += total < 4 * UINT8_MAX - INK_LIMIT;
    }
    if (jpeg->ink_transform)
        profile_apply(jpeg->ink_transform, jpeg->inks, row, width);
    return 1;
}

/*
 * An Adobe file that has lost its marker reads as a negative. Only the ink limit tells them apart:
 * what is blank in one reading is flooded in the other.
 */
static void check_unmarked_inks(const struct jpeg *jpeg)
{
    const struct input *in = jpeg->decoder.in;
    const size_t pixels = jpeg->decoder.page.width * jpeg->decoder.page.height;
    if (jpeg->blank > 10 * jpeg->flooded + pixels / 100)
        return;
    job_fail(in->job, in->name,
             "CMYK with no Adobe marker, and it may be a negative; save it as RGB");
    jpeg_escape(jpeg->lib.err);
}

static size_t read_batch(struct jpeg *jpeg, uint8_t *rows, size_t count)
{
    JSAMPROW batch[BATCH_ROWS];
    count = min_size(count, BATCH_ROWS);
    for (size_t i = 0; i < count; i++)
        batch[i] = rows + i * page_row_bytes(&jpeg->decoder.page);
    return jpeg_read_scanlines(&jpeg->lib, batch, (JDIMENSION)count);
}

/* Whether the scans so far have given every component, and every bit of its coefficients. */
static bool has_all_scans(const struct jpeg_decompress_struct *lib)
{
    for (int c = 0; c < lib->num_components; c++) {
        if (!lib->comp_info[c].quant_table)
            return false;
        for (size_t k = 0; lib->coef_bits && k < DCTSIZE2; k++)
            if (lib->coef_bits[c][k])
                return false;
    }
    return true;
}

/* This reads all of a file that has several scans. */
static void start_decoding(struct jpeg *jpeg)
{
    struct input *in = jpeg->decoder.in;
    if (jpeg->inks)
        jpeg->ink_transform = ink_transform(in, jpeg->ink_profile, INKS_8_TO_SRGB);
    jpeg_start_decompress(&jpeg->lib);
    if (jpeg->context.ended && !has_all_scans(&jpeg->lib)) {
        input_truncated(in);
        jpeg_escape(jpeg->lib.err);
    }
}

static void finish_decoding(struct jpeg *jpeg)
{
    if (jpeg->inks && !jpeg->lib.saw_Adobe_marker)
        check_unmarked_inks(jpeg);
    jpeg_finish_decompress(&jpeg->lib);
    jpeg_skip_attachments(jpeg->decoder.in, jpeg->attachments_size);
}

static void decode_rows(struct jpeg *jpeg, uint8_t *rows, size_t count)
{
    const struct page *page = &jpeg->decoder.page;
    if (jpeg->y == 0)
        start_decoding(jpeg);
    while (count) {
        const size_t got = jpeg->inks ? read_ink_row(jpeg, rows) : read_batch(jpeg, rows, count);
        if (jpeg->y + got == page->height)
            finish_decoding(jpeg);
        jpeg->y += got;
        rows += got * page_row_bytes(page);
        count -= got;
    }
}

static size_t read_rows(struct decoder *decoder, uint8_t *rows, size_t count)
{
    struct jpeg *jpeg = (struct jpeg *)decoder;
    const size_t first = jpeg->y;
    if (!setjmp(jpeg->context.jump))
        decode_rows(jpeg, rows, count);
    return jpeg->y - first;
}

static bool skip_rows(struct decoder *decoder)
{
    struct jpeg *jpeg = (struct jpeg *)decoder;
    end_loan(&jpeg->lib);
    if (!jpeg_skip_scans(decoder->in))
        return false;
    jpeg_skip_attachments(decoder->in, jpeg->attachments_size);
    return true;
}

static void close_jpeg(struct decoder *decoder)
{
    struct jpeg *jpeg = (struct jpeg *)decoder;
    jpeg_put_buffers(&jpeg->context);
    jpeg_destroy_decompress(&jpeg->lib);
}

struct decoder *jpeg_decoder(struct input *in)
{
    struct jpeg *jpeg = job_alloc(in->job, 1, sizeof *jpeg);
    if (!jpeg)
        return NULL;
    jpeg->decoder = (struct decoder){
        .in = in, .read = read_rows, .skip = skip_rows, .shrink = shrink, .close = close_jpeg};
    jpeg->lib.err = jpeg_context_init(&jpeg->context, in->job, in->name);
    jpeg->lib.client_data = jpeg;
    jpeg->progress.progress_monitor = limit_scans;
    jpeg->source = (struct jpeg_source_mgr){
        .init_source = do_nothing,
        .fill_input_buffer = fill_source,
        .skip_input_data = skip_source,
        .resync_to_restart = jpeg_resync_to_restart,
        .term_source = end_loan,
    };
    if (read_header(jpeg))
        return &jpeg->decoder;
    close_jpeg(&jpeg->decoder);
    return NULL;
}
