/*
 * Writes OpenEXR in scanlines, with ZIP compression: a chunk of 16 lines is split into its even and
 * odd bytes, and each byte's difference from the one before is deflated. That is done on all
 * threads; the library lays out the file. Its table of chunks comes first but is known last, so
 * the chunks wait in a spool.
 */
#include "format/exr/codec.h"

#ifdef HAVE_EXR
#include "format/deflate/deflate.h"
#include "format/half.h"
#include "meta/colour_tags.h"

enum { CHUNK_ROWS = 16, HEADER_BOUND = 4096, OFFSET_SIZE = 8 };

struct exr_writer {
    struct encoder encoder;
    exr_context_t lib;
    int top;          /* of the data window */
    uint8_t *head;    /* the header, and then the table */
    size_t head_size; /* what lies past this goes to the spool */
    size_t written;
    struct spool spool;
};

static size_t stored_sample_size(const struct encoder *encoder)
{
    return encoder->asked_depth == PYR_DEPTH_FLOAT ? 4 : 2;
}

static void plan_strips(const struct encoder *encoder, const struct page *page,
                        struct strip_plan *plan)
{
    const size_t size =
        CHUNK_ROWS * page->width * page->layout.channels * stored_sample_size(encoder);
    *plan = (struct strip_plan){.rows = CHUNK_ROWS,
                                .bound = deflate_segment_bound(size) + KIB,
                                .scratch = deflate_scratch_size() + 2 * size};
}

/* Channels are stored premultiplied, in the order of their names: A, B, G, R; or A, Y. */
static uint8_t *pack_line(const struct encoder *encoder, const struct page *page, const float *row,
                          uint8_t *out)
{
    const size_t channels = page->layout.channels, size = stored_sample_size(encoder);
    bool clipped = false;
    for (size_t c = channels; c-- > 0;) {
        const bool weighted = has_alpha(channels) && c + 1 < channels;
        for (const float *pixel = row; pixel < row + page->width * channels; pixel += channels) {
            const float value = weighted ? pixel[c] * pixel[channels - 1] : pixel[c];
            clipped |= fabsf(value) > LARGEST_HALF * 1.001F;
            if (size == 2)
                store_number(out, 2, false, half_of_float(value));
            else
                store_number(out, 4, false, bits_of_float(value));
            out += size;
        }
    }
    if (clipped && size == 2)
        job_warn(encoder->job, NULL, "half floats clip at 65504; a depth of float would keep more");
    return out;
}

static void predict(const uint8_t *raw, size_t size, uint8_t *restrict out)
{
    uint8_t previous = 128;
    for (size_t odd = 0; odd < 2; odd++)
        for (size_t i = odd; i < size; previous = raw[i], i += 2)
            *out++ = (uint8_t)(raw[i] - previous + 128);
}

/* A chunk that does not shrink is stored as it is. */
static size_t compress_chunk(const struct encoder *encoder, const struct page *page,
                             struct cursor *source, struct span span, void *scratch, uint8_t *out)
{
    uint8_t *raw = (uint8_t *)scratch + deflate_scratch_size(), *end = raw;
    for (size_t y = span.first; y < span.end; y++)
        end = pack_line(encoder, page, cursor_row(source, y), end);
    const size_t size = (size_t)(end - raw);
    predict(raw, size, end);
    const size_t packed = zlib_stream(end, size, scratch, out);
    if (packed >= size)
        memcpy(out, raw, size);
    return min_size(packed, size);
}

static int64_t on_write(exr_const_context_t lib, void *user, const void *data, uint64_t size,
                        uint64_t at, exr_stream_error_func_ptr_t report)
{
    struct exr_writer *exr = user;
    (void)lib, (void)report;
    if (at + size <= exr->head_size)
        memcpy(exr->head + at, data, size);
    else if (at != max_size(exr->written, exr->head_size) ||
             !spool_append(exr->encoder.job, &exr->spool, data, size))
        return -1;
    exr->written = max_size(exr->written, at + size);
    return (int64_t)size;
}

static void ignore_error(exr_const_context_t lib, exr_result_t code, const char *message)
{
    (void)lib, (void)code, (void)message;
}

static bool check(const struct exr_writer *exr, exr_result_t result)
{
    return !result || job_fail(exr->encoder.job, output_name(exr->encoder.out),
                               "OpenEXR cannot write this picture (error %d)", result);
}

static exr_attr_box2i_t exr_box(ptrdiff_t x, ptrdiff_t y, size_t width, size_t height)
{
    exr_attr_box2i_t result = {0};
    result.min.x = (int32_t)x;
    result.min.y = (int32_t)y;
    result.max.x = (int32_t)(x + (ptrdiff_t)width - 1);
    result.max.y = (int32_t)(y + (ptrdiff_t)height - 1);
    return result;
}

static bool describe_density(struct exr_writer *exr, struct resolution resolution)
{
    const double metres_an_inch = 0.0254;
    if (resolution.unit < PER_INCH)
        return true;
    const double density = pixels_per_metre(resolution.x, resolution.unit) * metres_an_inch;
    return check(exr, openexr.attr_set_float(exr->lib, 0, "xDensity", (float)density));
}

/* A pixel's width over its height, within what readers accept. */
static float pixel_aspect(struct resolution resolution)
{
    const double aspect =
        resolution.unit ? fraction_value(resolution.y) / fraction_value(resolution.x) : 1;
    return (float)fmin(fmax(aspect, 1e-5), 1e5);
}

static bool describe_windows(struct exr_writer *exr, const struct page *page)
{
    const struct canvas_position at = page->metadata.position;
    const exr_attr_box2i_t data = exr_box(at.x, at.y, page->width, page->height);
    const exr_attr_box2i_t canvas = exr_box(
        0, 0, at.canvas_width ? at.canvas_width : page->width + (size_t)(at.x > 0 ? at.x : 0),
        at.canvas_height ? at.canvas_height : page->height + (size_t)(at.y > 0 ? at.y : 0));
    const exr_attr_v2f_t centre = {0};
    exr->top = data.min.y;
    const float aspect = pixel_aspect(page->metadata.resolution);
    return check(exr,
                 openexr.initialize_required_attr(exr->lib, 0, &canvas, &data, aspect, &centre, 1,
                                                  EXR_LINEORDER_INCREASING_Y, EXR_COMPRESSION_ZIP));
}

static bool describe_channels(struct exr_writer *exr, const struct page *page)
{
    const size_t channels = page->layout.channels;
    const char *names = channels < 3 ? "YA" : "RGBA";
    const exr_pixel_type_t type =
        stored_sample_size(&exr->encoder) == 2 ? EXR_PIXEL_HALF : EXR_PIXEL_FLOAT;
    for (size_t c = 0; c < channels; c++)
        if (!check(exr, openexr.add_channel(exr->lib, 0, (char[]){names[c], '\0'}, type,
                                            EXR_PERCEPTUALLY_LOGARITHMIC, 1, 1)))
            return false;
    double xy[8];
    if (channels < 3 || !colour_space_chromaticities(exr->encoder.job, &page->metadata.colour, xy))
        return true;
    const exr_attr_chromaticities_t primaries = {(float)xy[0], (float)xy[1], (float)xy[2],
                                                 (float)xy[3], (float)xy[4], (float)xy[5],
                                                 (float)xy[6], (float)xy[7]};
    return check(exr, openexr.attr_set_chromaticities(exr->lib, 0, "chromaticities", &primaries));
}

static bool begin(struct encoder *encoder, const struct page *page)
{
    struct exr_writer *exr = (struct exr_writer *)encoder;
    const size_t table_size = OFFSET_SIZE * ceil_div(page->height, CHUNK_ROWS);
    exr_context_initializer_t setup = EXR_DEFAULT_CONTEXT_INITIALIZER;
    setup.error_handler_fn = ignore_error;
    setup.user_data = exr;
    setup.write_fn = on_write;
    exr->head = job_alloc(encoder->job, HEADER_BOUND + table_size, 1);
    exr->head_size = HEADER_BOUND;
    int part = 0;
    if (!exr->head ||
        !check(exr, openexr.start_write(&exr->lib, "output", EXR_WRITE_FILE_DIRECTLY, &setup)) ||
        !check(exr, openexr.add_part(exr->lib, NULL, EXR_STORAGE_SCANLINE, &part)) ||
        !describe_windows(exr, page) || !describe_channels(exr, page) ||
        !describe_density(exr, page->metadata.resolution) ||
        !check(exr, openexr.write_header(exr->lib)))
        return false;
    exr->head_size = exr->written + table_size;
    return true;
}

static bool put(struct encoder *encoder, const struct page *page, struct span span,
                const uint8_t *data, size_t size)
{
    struct exr_writer *exr = (struct exr_writer *)encoder;
    (void)page;
    return job_ok(encoder->job) &&
           check(exr,
                 openexr.write_scanline_chunk(exr->lib, 0, exr->top + (int)span.first, data, size));
}

static void release(void *object)
{
    struct exr_writer *exr = object;
    if (exr->lib)
        openexr.finish(&exr->lib);
    exr->lib = NULL;
}

static bool end(struct encoder *encoder, const struct page *page)
{
    struct exr_writer *exr = (struct exr_writer *)encoder;
    (void)page;
    release(exr);
    return output_write(encoder->out, exr->head, exr->head_size) &&
           spool_drain(encoder->job, &exr->spool, encoder->out);
}

struct encoder *openexr_encoder(pyr_job *job)
{
    struct exr_writer *exr = job_alloc(job, 1, sizeof *exr);
    if (!exr || !openexr_load(job, NULL) || !job_defer(job, release, exr))
        return NULL;
    exr->encoder = (struct encoder){.job = job,
                                    .plan_strips = plan_strips,
                                    .begin = begin,
                                    .compress = compress_chunk,
                                    .put = put,
                                    .end = end};
    return &exr->encoder;
}
#endif
