/*
 * Writes little-endian TIFF. libtiff has to seek, so it does not lay out the file. Each page's
 * strips are followed by its directory, and preceded by a link that points past them: the file's
 * header, or the directory of the page before. So a directory waits until the next page begins.
 *
 * Uncompressed strips have a known size, and go straight down a pipe. The size of compressed ones
 * is known only afterwards: in a file their link is filled in then, and for a pipe they wait in a
 * spool until it has been written. The bytes are the same either way.
 */
#include <stdlib.h>

#include "format/tiff/codec.h"

enum {
    DIRECTORIES_BOUND = 4 * MAX_BLOB_SIZE, /* room to leave for them, when choosing BigTIFF */
    INTERLEAVED = 1,
    GREY = 1,
    RGB = 2,
    STRAIGHT_ALPHA = 2,
    UNSIGNED = 1,
    SIGNED = 2,
    FLOAT = 3
};

struct tiff_writer {
    struct encoder encoder;
    bool bigtiff;
    size_t at;        /* the offset of the waiting directory; 0 before the first page */
    uint8_t *waiting; /* its bytes, which outlive their page */
    size_t link_size; /* how many; or the room for the file's header */
    size_t next_at;   /* where among them the next directory's offset goes */

    /* The page that is being written. */
    size_t *strip_sizes, size; /* each strip's, and their sum */
    struct spool spool;
};

static bool is_compressed(const struct encoder *encoder)
{
    return encoder->compression > PYR_COMPRESSION_NONE;
}

static size_t samples_size(const struct page *page)
{
    return page->height * page_row_bytes(page);
}

static size_t strip_count(const struct page *page)
{
    return ceil_div(page->height, tiff_strip_rows(page));
}

static void set_shorts(struct ifd *ifd, unsigned tag, size_t count, size_t number)
{
    ifd_set(ifd, (struct ifd_field){tag, FIELD_SHORT, count, NULL, number});
}

static void set_long(struct ifd *ifd, unsigned tag, size_t number)
{
    ifd_set(ifd, (struct ifd_field){tag, FIELD_LONG, 1, NULL, number});
}

static unsigned sample_format(const struct layout *layout)
{
    if (layout->number == NUMBER_INT8 || layout->number == NUMBER_INT16 ||
        layout->number == NUMBER_INT32)
        return SIGNED;
    return layout->type == PYR_DEPTH_FLOAT && layout->number != NUMBER_UINT32 ? FLOAT : UNSIGNED;
}

static void describe_samples(struct ifd *ifd, const struct page *page)
{
    const size_t channels = page->layout.channels;
    set_long(ifd, TAG_WIDTH, page->width);
    set_long(ifd, TAG_HEIGHT, page->height);
    set_shorts(ifd, TAG_SAMPLES, 1, channels);
    set_shorts(ifd, TAG_BITS, channels, 8 * layout_sample_bytes(&page->layout));
    set_shorts(ifd, TAG_SAMPLE_FORMAT, channels, sample_format(&page->layout));
    set_shorts(ifd, TAG_PHOTOMETRIC, 1, colour_channels(channels) == 1 ? GREY : RGB);
    if (has_alpha(channels))
        set_shorts(ifd, TAG_EXTRA_SAMPLES, 1, STRAIGHT_ALPHA);
    set_shorts(ifd, TAG_PLANAR, 1, INTERLEAVED);
}

static void describe_no_data(pyr_job *job, struct ifd *ifd, struct blob no_data)
{
    char *text = no_data.size ? job_alloc(job, no_data.size + 1, 1) : NULL;
    if (text)
        ifd_set(ifd, (struct ifd_field){TAG_NO_DATA, FIELD_ASCII, no_data.size + 1,
                                        memcpy(text, no_data.data, no_data.size), 0});
}

static void describe_strips(const struct tiff_writer *tiff, struct ifd *ifd,
                            const struct page *page, size_t start)
{
    const enum pyr_compression compression = tiff->encoder.compression;
    const unsigned type = tiff->bigtiff ? FIELD_LONG8 : FIELD_LONG;
    const size_t strips = strip_count(page), word = field_unit(type);
    uint8_t *offsets = job_alloc(tiff->encoder.job, strips, word);
    uint8_t *sizes = job_alloc(tiff->encoder.job, strips, word);
    if (!offsets || !sizes)
        return;
    for (size_t i = 0; i < strips; start += tiff->strip_sizes[i++]) {
        store_number(offsets + i * word, word, false, start);
        store_number(sizes + i * word, word, false, tiff->strip_sizes[i]);
    }
    set_long(ifd, TAG_STRIP_ROWS, tiff_strip_rows(page));
    ifd_set(ifd, (struct ifd_field){TAG_STRIP_OFFSETS, type, strips, offsets, 0});
    ifd_set(ifd, (struct ifd_field){TAG_STRIP_SIZES, type, strips, sizes, 0});
    set_shorts(ifd, TAG_COMPRESSION, 1, tiff_compression_code(compression));
    if (tiff_predictor_code(compression, page) > 1)
        set_shorts(ifd, TAG_PREDICTOR, 1, tiff_predictor_code(compression, page));
}

/* Writes the file's header or the waiting directory: now, or over the room that was left for it. */
static bool write_link(struct tiff_writer *tiff, size_t next, bool overwrite)
{
    struct output *out = tiff->encoder.out;
    uint8_t header[16] = {0};
    if (!tiff->bigtiff && max_size(next, tiff->at + tiff->link_size) > UINT32_MAX)
        return job_fail(tiff->encoder.job, output_name(out),
                        "the pages pass 4 GiB; write a stream, or a file for each with %%d");
    if (tiff->at)
        store_number(tiff->waiting + tiff->next_at, ifd_offset_size(tiff->bigtiff), false, next);
    else
        ifd_store_header(tiff->bigtiff, next, header);
    const uint8_t *bytes = tiff->at ? tiff->waiting : header;
    return overwrite ? output_overwrite(out, tiff->at, bytes, tiff->link_size)
                     : output_write(out, bytes, tiff->link_size);
}

/* Call it when the first page's size is known. Later pages are taken to compress badly. */
static void choose_bigtiff(struct tiff_writer *tiff, const struct page *page)
{
    const size_t total = max_size(tiff->encoder.total_bytes, samples_size(page));
    const size_t later = total - samples_size(page);
    const size_t bound = is_compressed(&tiff->encoder) ? tiff_compressed_bound(later) : later;
    tiff->bigtiff = tiff->size + bound > UINT32_MAX - DIRECTORIES_BOUND;
}

/* With the sizes of its strips known, links a page to the one before, and describes it. */
static bool link_page(struct tiff_writer *tiff, const struct page *page, bool overwrite)
{
    const size_t start = tiff->at + tiff->link_size, next = start + round_up(tiff->size, 2);
    if (!write_link(tiff, next, overwrite))
        return false;
    struct tags tags = {0};
    tiff_describe_metadata(&tiff->encoder, page, &tags);
    describe_samples(&tags.image, page);
    describe_no_data(tiff->encoder.job, &tags.image, page->metadata.colour.no_data);
    describe_strips(tiff, &tags.image, page, start);
    if (!job_ok(tiff->encoder.job))
        return false;
    tiff->at = next;
    tiff->link_size = tags_size(&tags, tiff->bigtiff);
    tiff->next_at =
        ifd_table_size(tags.image.count, tiff->bigtiff) - ifd_offset_size(tiff->bigtiff);
    free(tiff->waiting);
    if (!(tiff->waiting = calloc(tiff->link_size, 1)))
        return job_out_of_memory(tiff->encoder.job);
    tags_store(&tags, tiff->bigtiff, tiff->at, tiff->waiting);
    return true;
}

static bool start_page(struct tiff_writer *tiff, const struct page *page)
{
    tiff->size = 0;
    tiff->strip_sizes = job_alloc(tiff->encoder.job, strip_count(page), sizeof(size_t));
    return tiff->strip_sizes;
}

static bool end_page(struct encoder *encoder, const struct page *page)
{
    (void)page;
    return output_write(encoder->out, "", ((struct tiff_writer *)encoder)->size % 2);
}

static void release(void *object)
{
    struct tiff_writer *tiff = object;
    free(tiff->waiting);
    tiff->waiting = NULL;
}

static bool finish(struct encoder *encoder)
{
    const bool written = write_link((struct tiff_writer *)encoder, 0, false);
    release(encoder);
    return written;
}

static bool begin_uncompressed(struct encoder *encoder, const struct page *page)
{
    struct tiff_writer *tiff = (struct tiff_writer *)encoder;
    if (!start_page(tiff, page))
        return false;
    const size_t full = tiff_strip_rows(page) * page_row_bytes(page);
    tiff->size = samples_size(page);
    for (size_t i = 0; i < strip_count(page); i++)
        tiff->strip_sizes[i] = min_size(full, tiff->size - i * full);
    if (!tiff->at) {
        choose_bigtiff(tiff, page);
        tiff->link_size = ifd_header_size(tiff->bigtiff);
    }
    return link_page(tiff, page, false);
}

static bool begin_compressed(struct encoder *encoder, const struct page *page)
{
    struct tiff_writer *tiff = (struct tiff_writer *)encoder;
    if (!start_page(tiff, page))
        return false;
    if (!output_can_overwrite(encoder->out))
        return true;
    const uint8_t *room = job_alloc(encoder->job, tiff->link_size, 1);
    return room && output_write(encoder->out, room, tiff->link_size);
}

static bool put_compressed(struct encoder *encoder, const struct page *page, struct span span,
                           const uint8_t *data, size_t size)
{
    struct tiff_writer *tiff = (struct tiff_writer *)encoder;
    if (!job_ok(encoder->job))
        return false;
    tiff->strip_sizes[span.first / tiff_strip_rows(page)] = size;
    tiff->size += size;
    return output_can_overwrite(encoder->out)
               ? output_write(encoder->out, data, size)
               : spool_append(encoder->job, &tiff->spool, data, size);
}

static bool end_compressed(struct encoder *encoder, const struct page *page)
{
    struct tiff_writer *tiff = (struct tiff_writer *)encoder;
    if (!tiff->at)
        choose_bigtiff(tiff, page);
    return link_page(tiff, page, output_can_overwrite(encoder->out)) &&
           spool_drain(encoder->job, &tiff->spool, encoder->out) && end_page(encoder, page);
}

/* Until BigTIFF has been chosen or not, there is room for its longer header. */
static struct encoder *new_tiff(struct encoder encoder)
{
    encoder.finish = finish;
    const struct tiff_writer model = {.encoder = encoder, .link_size = ifd_header_size(true)};
    struct tiff_writer *tiff = job_copy(encoder.job, &model, sizeof model);
    return tiff && job_defer(encoder.job, release, tiff) ? &tiff->encoder : NULL;
}

struct encoder *tiff_encoder(pyr_job *job)
{
    return new_tiff((struct encoder){.job = job, .begin = begin_uncompressed, .end = end_page});
}

struct encoder *tiff_compressing_encoder(pyr_job *job)
{
    return new_tiff((struct encoder){.job = job,
                                     .plan_strips = tiff_plan_strips,
                                     .begin = begin_compressed,
                                     .compress = tiff_compress_strip,
                                     .put = put_compressed,
                                     .end = end_compressed});
}
