/*
 * Writes uncompressed, little-endian TIFF. libtiff has to seek, so it is not used. Each page's
 * samples are followed by its directory, which points past the next page's samples. So a
 * directory waits until the next page begins, and the file can go straight down a pipe.
 */
#include "format/tiff/metadata.h"

enum {
    STRIP_BYTES = 256 * 1024,
    DIRECTORIES_BOUND = 4 * MAX_BLOB_SIZE, /* room to leave for them, when choosing BigTIFF */
    UNCOMPRESSED = 1,
    INTERLEAVED = 1,
    GREY = 1,
    RGB = 2,
    STRAIGHT_ALPHA = 2,
    INTEGER = 1,
    FLOAT = 3
};

struct tiff {
    struct encoder encoder;
    bool bigtiff;
    size_t at;        /* the offset of the waiting directory; 0 before the first page */
    struct tags tags; /* what it will hold */
};

static size_t samples_size(const struct page *page)
{
    return page->height * page_row_bytes(page);
}

static void set_shorts(struct ifd *ifd, unsigned tag, size_t count, size_t number)
{
    ifd_set(ifd, (struct field){tag, FIELD_SHORT, count, NULL, number});
}

static void set_long(struct ifd *ifd, unsigned tag, size_t number)
{
    ifd_set(ifd, (struct field){tag, FIELD_LONG, 1, NULL, number});
}

static void describe_samples(struct ifd *ifd, const struct page *page)
{
    const size_t channels = page->layout.channels;
    set_long(ifd, TAG_WIDTH, page->width);
    set_long(ifd, TAG_HEIGHT, page->height);
    set_shorts(ifd, TAG_SAMPLES, 1, channels);
    set_shorts(ifd, TAG_BITS, channels, 8 * sample_bytes(page->layout.type));
    set_shorts(ifd, TAG_SAMPLE_FORMAT, channels,
               page->layout.type == PYR_DEPTH_FLOAT ? FLOAT : INTEGER);
    set_shorts(ifd, TAG_PHOTOMETRIC, 1, colour_channels(channels) == 1 ? GREY : RGB);
    if (has_alpha(channels))
        set_shorts(ifd, TAG_EXTRA_SAMPLES, 1, STRAIGHT_ALPHA);
    set_shorts(ifd, TAG_COMPRESSION, 1, UNCOMPRESSED);
    set_shorts(ifd, TAG_PLANAR, 1, INTERLEAVED);
}

static void describe_strips(struct tiff *tiff, const struct page *page, size_t start)
{
    const size_t rows = min_size(ceil_div(STRIP_BYTES, page_row_bytes(page)), page->height);
    const size_t strips = ceil_div(page->height, rows), full = rows * page_row_bytes(page);
    const unsigned type = tiff->bigtiff ? FIELD_LONG8 : FIELD_LONG;
    const size_t word = field_unit(type);
    uint8_t *offsets = job_alloc(tiff->encoder.job, strips, word);
    uint8_t *sizes = job_alloc(tiff->encoder.job, strips, word);
    if (!offsets || !sizes)
        return;
    for (size_t i = 0; i < strips; i++) {
        store_number(offsets + i * word, word, false, start + i * full);
        store_number(sizes + i * word, word, false, min_size(full, samples_size(page) - i * full));
    }
    set_long(&tiff->tags.image, TAG_STRIP_ROWS, rows);
    ifd_set(&tiff->tags.image, (struct field){TAG_STRIP_OFFSETS, type, strips, offsets, 0});
    ifd_set(&tiff->tags.image, (struct field){TAG_STRIP_SIZES, type, strips, sizes, 0});
}

/* Writes what lies before a page's samples: the file's header, or the waiting directory. */
static bool write_link(struct tiff *tiff, size_t size, size_t next)
{
    pyr_job *job = tiff->encoder.job;
    if (!tiff->bigtiff && max_size(next, tiff->at + size) > UINT32_MAX)
        return job_fail(job, output_name(tiff->encoder.out),
                        "the pages pass 4 GiB; write a stream, or one file a level with %%d");
    uint8_t *bytes = job_alloc(job, size, 1);
    if (!bytes)
        return false;
    if (tiff->at)
        tags_store(&tiff->tags, tiff->bigtiff, tiff->at, next, bytes);
    else
        ifd_store_header(tiff->bigtiff, next, bytes);
    return output_write(tiff->encoder.out, bytes, size);
}

static bool begin(struct encoder *encoder, const struct page *page)
{
    struct tiff *tiff = (struct tiff *)encoder;
    if (!tiff->at)
        tiff->bigtiff =
            max_size(encoder->total_bytes, samples_size(page)) > UINT32_MAX - DIRECTORIES_BOUND;
    const size_t link =
        tiff->at ? tags_size(&tiff->tags, tiff->bigtiff) : ifd_header_size(tiff->bigtiff);
    const size_t start = tiff->at + link, next = start + round_up(samples_size(page), 2);
    if (!write_link(tiff, link, next))
        return false;
    tiff->at = next;
    tiff->tags = (struct tags){0};
    tiff_describe_metadata(encoder, page, &tiff->tags);
    describe_samples(&tiff->tags.image, page);
    describe_strips(tiff, page, start);
    return job_ok(encoder->job);
}

static bool end(struct encoder *encoder, const struct page *page, bool last)
{
    struct tiff *tiff = (struct tiff *)encoder;
    return output_write(encoder->out, "", samples_size(page) % 2) &&
           (!last || write_link(tiff, tags_size(&tiff->tags, tiff->bigtiff), 0));
}

struct encoder *tiff_encoder(pyr_job *job)
{
    const struct tiff tiff = {
        .encoder = {.job = job, .begin = begin, .put = put_raw_rows, .end = end}};
    return job_copy(job, &tiff, sizeof tiff);
}
