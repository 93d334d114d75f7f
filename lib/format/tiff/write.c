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

enum { DIRECTORIES_BOUND = 4 * MAX_BLOB_SIZE }; /* room to leave for them, when choosing BigTIFF */

struct tiff_writer {
    struct encoder encoder;
    bool bigtiff;
    size_t at; /* the offset of the waiting directory; 0 before the first page */
    /* It outlives its page. Before the first, its size is the room for the file's header. */
    struct tiff_directory waiting;

    /* The page that is being written. */
    struct tiff_striles strips;
    size_t size; /* of them all */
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

/* Writes the file's header or the waiting directory: now, or over the room that was left for it. */
static bool write_link(struct tiff_writer *tiff, size_t next, bool overwrite)
{
    struct output *out = tiff->encoder.out;
    uint8_t header[16] = {0};
    if (!tiff->bigtiff && max_size(next, tiff->at + tiff->waiting.size) > UINT32_MAX)
        return job_fail(tiff->encoder.job, output_name(out),
                        "the pages pass 4 GiB; write a stream, or a file for each with %%d");
    if (tiff->at)
        store_number(tiff->waiting.bytes + tiff->waiting.next_at, ifd_offset_size(tiff->bigtiff),
                     false, next);
    else
        ifd_store_header(tiff->bigtiff, next, header);
    const uint8_t *bytes = tiff->at ? tiff->waiting.bytes : header;
    return overwrite ? output_overwrite(out, tiff->at, bytes, tiff->waiting.size)
                     : output_write(out, bytes, tiff->waiting.size);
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
    const size_t start = tiff->at + tiff->waiting.size, next = start + round_up(tiff->size, 2);
    if (!write_link(tiff, next, overwrite))
        return false;
    for (size_t i = 0, at = start; i < tiff->strips.count; at += tiff->strips.sizes[i++])
        tiff->strips.offsets[i] = at;
    tiff->at = next;
    return tiff_lay_out_directory(&tiff->encoder, page, &tiff->strips, tiff->bigtiff, next,
                                  &tiff->waiting);
}

static bool start_page(struct tiff_writer *tiff, const struct page *page)
{
    const size_t count = ceil_div(page->height, tiff_strip_rows(&tiff->encoder, page));
    tiff->size = 0;
    return tiff_make_striles(tiff->encoder.job, count, &tiff->strips);
}

static bool end_page(struct encoder *encoder, const struct page *page)
{
    (void)page;
    return output_write(encoder->out, "", ((struct tiff_writer *)encoder)->size % 2);
}

static void release(void *object)
{
    struct tiff_writer *tiff = object;
    free(tiff->waiting.bytes);
    tiff->waiting.bytes = NULL;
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
    const size_t full = tiff_strip_rows(encoder, page) * page_row_bytes(page);
    tiff->size = samples_size(page);
    for (size_t i = 0; i < tiff->strips.count; i++)
        tiff->strips.sizes[i] = min_size(full, tiff->size - i * full);
    if (!tiff->at) {
        choose_bigtiff(tiff, page);
        tiff->waiting.size = ifd_header_size(tiff->bigtiff);
    }
    return link_page(tiff, page, false);
}

static void plan_strips(const struct encoder *encoder, const struct page *page,
                        struct strip_plan *plan)
{
    *plan = tiff_plan_rows(encoder, page, tiff_strip_rows(encoder, page));
}

static bool begin_compressed(struct encoder *encoder, const struct page *page)
{
    struct tiff_writer *tiff = (struct tiff_writer *)encoder;
    if (!start_page(tiff, page))
        return false;
    if (!output_can_overwrite(encoder->out))
        return true;
    const uint8_t *room = job_alloc(encoder->job, tiff->waiting.size, 1);
    return room && output_write(encoder->out, room, tiff->waiting.size);
}

static bool put_compressed(struct encoder *encoder, const struct page *page, struct span span,
                           const uint8_t *data, size_t size)
{
    struct tiff_writer *tiff = (struct tiff_writer *)encoder;
    if (!job_ok(encoder->job))
        return false;
    tiff->strips.sizes[span.first / tiff_strip_rows(encoder, page)] = size;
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
    const struct tiff_writer model = {.encoder = encoder, .waiting.size = ifd_header_size(true)};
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
                                     .plan_strips = plan_strips,
                                     .begin = begin_compressed,
                                     .compress = tiff_compress_strip,
                                     .put = put_compressed,
                                     .end = end_compressed});
}
