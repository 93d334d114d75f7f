/*
 * Writes OpenEXR in scanlines, with ZIP compression: a chunk of 16 lines is split into its even and
 * odd bytes, and each byte's difference from the one before is deflated. That is done on all
 * threads. The table of chunks comes first but is known last, so the chunks wait in a spool.
 *
 * Where halves are only the default, a chunk that would overflow them is made of floats. The
 * others are then widened to match, as they leave the spool.
 */
#include "format/exr/codec.h"

#ifdef HAVE_EXR
#include <zlib.h>

#include "core/buffer.h"
#include "format/deflate/deflate.h"
#include "format/half.h"

enum { CHUNK_ROWS = 16, OFFSET_SIZE = 8, CHUNK_HEAD = 8, HALF_SIZE = 2, FLOAT_SIZE = 4 };

/* Anything larger rounds to an infinite half. */
#define HALF_OVERFLOW 65520.0F

struct exr_writer {
    struct encoder encoder;
    struct spooled_chunk {
        size_t size, sample_size; /* the first is without the chunk's head */
    } * chunks;
    size_t sample_size; /* the largest of the chunks' */
    struct spool spool;
};

static size_t chunk_samples(const struct page *page, size_t first_row)
{
    return min_size(CHUNK_ROWS, page->height - first_row) * page->width * page->layout.channels;
}

static void plan_strips(const struct encoder *encoder, const struct page *page,
                        struct strip_plan *plan)
{
    const size_t size = chunk_samples(page, 0) * FLOAT_SIZE;
    (void)encoder;
    *plan = (struct strip_plan){.rows = CHUNK_ROWS,
                                .bound = deflate_segment_bound(size) + KIB,
                                .scratch = deflate_scratch_size() + 2 * size + sizeof(float)};
}

/*
 * Channels are stored premultiplied, in the order of their names: A, B, G, R; or A, Y. The reader
 * leaves light under an alpha of 0 as it is, and so does a copy.
 */
static float *gather_line(const struct encoder *encoder, const struct page *page, const float *row,
                          float *out)
{
    const size_t channels = page->layout.channels;
    for (size_t c = channels; c-- > 0;) {
        const bool weighted = has_alpha(channels) && c + 1 < channels;
        for (const float *pixel = row; pixel < row + page->width * channels; pixel += channels) {
            const float alpha = weighted ? pixel[channels - 1] : 1;
            *out++ = alpha > 0 ? pixel[c] * alpha : encoder->copies_exr ? pixel[c] : 0;
        }
    }
    return out;
}

static size_t choose_sample_size(const struct encoder *encoder, const float *samples, size_t count)
{
    if (encoder->asked_depth ? encoder->asked_depth == PYR_DEPTH_FLOAT : !encoder->halves_suffice)
        return FLOAT_SIZE;
    unsigned overflows = 0;
    for (size_t i = 0; i < count; i++)
        overflows |= (fabsf(samples[i]) >= HALF_OVERFLOW) & (fabsf(samples[i]) < INFINITY);
    if (overflows && encoder->asked_depth)
        job_warn(encoder->job, NULL, "half floats clip at 65504; a depth of float would keep more");
    return overflows && !encoder->asked_depth ? FLOAT_SIZE : HALF_SIZE;
}

static uint32_t stored_half(float value)
{
    enum { INFINITE = 0x7c00, QUIET_NAN = 0x7e00, SIGN = 0x8000 };
    if (isfinite(value))
        return half_of_float(value);
    return isnan(value) ? QUIET_NAN : value > 0 ? INFINITE : INFINITE | SIGN;
}

/* Makes floats into the file's samples, in place. */
static void store_samples(float *samples, size_t count, size_t sample_size)
{
    uint8_t *out = (uint8_t *)samples;
    for (size_t i = 0; sample_size == HALF_SIZE && i < count; i++)
        store_number(out + HALF_SIZE * i, HALF_SIZE, false, stored_half(samples[i]));
    for (size_t i = 0; sample_size == FLOAT_SIZE && HOST_BIG_ENDIAN && i < count; i++)
        store_number(out + FLOAT_SIZE * i, FLOAT_SIZE, false, bits_of(samples[i]));
}

static void predict(const uint8_t *raw, size_t size, uint8_t *restrict out)
{
    uint8_t previous = 128;
    for (size_t odd = 0; odd < 2; odd++)
        for (size_t i = odd; i < size; previous = raw[i], i += 2)
            *out++ = (uint8_t)(raw[i] - previous + 128);
}

static void undo_prediction(const uint8_t *differences, size_t size, uint8_t *restrict raw)
{
    uint8_t previous = 128;
    for (size_t odd = 0; odd < 2; odd++)
        for (size_t i = odd; i < size; i += 2)
            raw[i] = previous = (uint8_t)(*differences++ + previous - 128);
}

/* The scratch holds deflate's own, a chunk's samples, and as much again. */
static float *samples_in(void *scratch)
{
    return (float *)scratch + ceil_div(deflate_scratch_size(), sizeof(float));
}

/* A chunk that does not shrink is stored as it is. */
static size_t compress_samples(void *scratch, size_t count, size_t sample_size, uint8_t *out)
{
    uint8_t *raw = (uint8_t *)samples_in(scratch);
    const size_t size = count * sample_size;
    store_samples(samples_in(scratch), count, sample_size);
    predict(raw, size, raw + size);
    const size_t packed = zlib_stream(raw + size, size, scratch, out);
    if (packed >= size)
        memcpy(out, raw, size);
    return min_size(packed, size);
}

/* The first byte tells `put` the size of a sample. */
static size_t compress_chunk(const struct encoder *encoder, const struct page *page,
                             const struct page_rows *source, struct span span, void *scratch,
                             uint8_t *out)
{
    const size_t count = chunk_samples(page, span.first);
    float *end = samples_in(scratch);
    for (size_t y = span.first; y < span.end; y++)
        end = gather_line(encoder, page, page_row(source, y), end);
    out[0] = (uint8_t)choose_sample_size(encoder, samples_in(scratch), count);
    return 1 + compress_samples(scratch, count, out[0], out + 1);
}

static bool begin(struct encoder *encoder, const struct page *page)
{
    struct exr_writer *exr = (struct exr_writer *)encoder;
    exr->chunks = job_alloc(encoder->job, ceil_div(page->height, CHUNK_ROWS), sizeof *exr->chunks);
    return exr->chunks;
}

/* A chunk's head is its first row and its size. */
static bool spool_chunk(struct exr_writer *exr, const struct page *page, size_t first_row,
                        struct blob data, size_t sample_size)
{
    pyr_job *job = exr->encoder.job;
    uint8_t head[CHUNK_HEAD];
    store_number(head, 4, false, (uint64_t)(page->metadata.position.y + (ptrdiff_t)first_row));
    store_number(head + 4, 4, false, data.size);
    exr->chunks[first_row / CHUNK_ROWS] = (struct spooled_chunk){data.size, sample_size};
    exr->sample_size = max_size(exr->sample_size, sample_size);
    return spool_append(job, &exr->spool, head, sizeof head) &&
           spool_append(job, &exr->spool, data.data, data.size);
}

static bool put(struct encoder *encoder, const struct page *page, struct span span,
                const uint8_t *data, size_t size)
{
    return job_ok(encoder->job) && spool_chunk((struct exr_writer *)encoder, page, span.first,
                                               (struct blob){data + 1, size - 1}, data[0]);
}

/* Makes a chunk of halves into one of floats, and returns its new size. */
static size_t widen(pyr_job *job, uint8_t *chunk, size_t size, size_t count, void *scratch)
{
    float *samples = samples_in(scratch);
    uint8_t *differences = (uint8_t *)samples;
    uLongf raw_size = count * HALF_SIZE;
    if (size < raw_size) {
        if (uncompress(differences, &raw_size, chunk, size) != Z_OK)
            return job_out_of_memory(job);
        undo_prediction(differences, raw_size, chunk);
    }
    for (size_t i = 0; i < count; i++)
        samples[i] =
            float_of_half((uint32_t)load_number(chunk + HALF_SIZE * i, HALF_SIZE, false), INFINITY);
    return compress_samples(scratch, count, FLOAT_SIZE, chunk);
}

static void widen_chunks(struct exr_writer *exr, const struct page *page)
{
    pyr_job *job = exr->encoder.job;
    struct strip_plan plan;
    plan_strips(&exr->encoder, page, &plan);
    uint8_t *scratch = buffer_get(job, plan.scratch + plan.bound);
    struct spool old = exr->spool;
    exr->spool = (struct spool){0};
    for (size_t y = 0; scratch && y < page->height && job_ok(job); y += CHUNK_ROWS) {
        const struct spooled_chunk chunk = exr->chunks[y / CHUNK_ROWS];
        uint8_t *data = scratch + plan.scratch;
        spool_take(job, &old, data, CHUNK_HEAD);
        spool_take(job, &old, data, chunk.size);
        const size_t size = chunk.sample_size == FLOAT_SIZE
                                ? chunk.size
                                : widen(job, data, chunk.size, chunk_samples(page, y), scratch);
        spool_chunk(exr, page, y, (struct blob){data, size}, FLOAT_SIZE);
    }
    buffer_put(job, scratch, plan.scratch + plan.bound);
}

static bool end(struct encoder *encoder, const struct page *page)
{
    struct exr_writer *exr = (struct exr_writer *)encoder;
    const size_t count = ceil_div(page->height, CHUNK_ROWS);
    bool mixed = false;
    for (size_t i = 0; i < count; i++)
        mixed |= exr->chunks[i].sample_size != exr->sample_size;
    if (mixed)
        widen_chunks(exr, page);
    const struct blob header = exr_header_of(
        encoder->job, page, exr->sample_size == HALF_SIZE ? EXR_PIXEL_HALF : EXR_PIXEL_FLOAT);
    uint8_t *table = job_alloc(encoder->job, count, OFFSET_SIZE);
    if (!table)
        return false;
    for (size_t i = 0, at = header.size + count * OFFSET_SIZE; i < count; i++) {
        store_number(table + i * OFFSET_SIZE, OFFSET_SIZE, false, at);
        at += CHUNK_HEAD + exr->chunks[i].size;
    }
    return output_write(encoder->out, header.data, header.size) &&
           output_write(encoder->out, table, count * OFFSET_SIZE) &&
           spool_drain(encoder->job, &exr->spool, encoder->out);
}

struct encoder *openexr_encoder(pyr_job *job)
{
    struct exr_writer *exr = job_alloc(job, 1, sizeof *exr);
    if (!exr)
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
