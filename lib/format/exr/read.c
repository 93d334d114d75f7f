/*
 * Reads OpenEXR a band at a time: one chunk of scanlines, or one row of tiles. The library
 * decompresses a chunk to lines in which each channel's samples lie together, little-endian. We
 * interleave those ourselves, since subsampled chroma has to be filled in on the way.
 */
#include "format/exr/codec.h"

#ifdef HAVE_EXR
#include <stdio.h>
#include <stdlib.h>

#include "core/buffer.h"
#include "format/half.h"

struct exr_reader {
    struct decoder decoder;
    struct ifd_source file;
    exr_context_t lib;
    struct exr_header header;
    float *band;     /* as stored: premultiplied, and perhaps luminance and chroma */
    size_t y;        /* the next row */
    size_t furthest; /* the end of what the library has read */
    bool past_end;   /* the library has asked for bytes that the file lacks */
};

static int64_t on_read(exr_const_context_t lib, void *user, void *out, uint64_t size, uint64_t at,
                       exr_stream_error_func_ptr_t report)
{
    struct exr_reader *exr = user;
    (void)lib, (void)report;
    at = min_size(at, exr->file.size);
    const size_t got = min_size(size, exr->file.size - at);
    exr->past_end = got < size;
    exr->furthest = max_size(exr->furthest, got ? at + got : 0);
    return fetch_bytes(exr->decoder.in, &exr->file, at, out, got) ? (int64_t)got : -1;
}

static int64_t on_size(exr_const_context_t lib, void *user)
{
    (void)lib;
    return (int64_t)((const struct exr_reader *)user)->file.size;
}

/* The handler gets no user data, and may run under the context's lock, so it cannot ask for it. */
static _Thread_local char last_error[200];

static void on_error(exr_const_context_t lib, exr_result_t code, const char *message)
{
    (void)lib, (void)code;
    (void)snprintf(last_error, sizeof last_error, "%s", message);
    for (char *c = last_error; *c; c++)
        if (*c < ' ' || *c > '~')
            *c = '?';
}

/* The library reports "out of memory" for some damage too, so only this flag is believed. */
static _Thread_local bool allocation_failed;

static void *on_allocate(size_t size)
{
    void *memory = malloc(size);
    allocation_failed |= size && !memory;
    return memory;
}

static bool check(const struct exr_reader *exr, exr_result_t result)
{
    struct input *in = exr->decoder.in;
    const bool lacks_memory = allocation_failed;
    allocation_failed = false;
    if (result && lacks_memory)
        return job_out_of_memory(in->job);
    if (result == EXR_ERR_OUT_OF_MEMORY)
        return job_fail(in->job, in->name, "damaged OpenEXR: a size in it is wrong");
    return !result || job_fail(in->job, in->name, "damaged or cut short OpenEXR: %s", last_error);
}

static size_t band_size(const struct exr_reader *exr)
{
    return exr->header.chunk_height * page_row_bytes(&exr->decoder.page);
}

static inline float sample_at(const uint8_t *line, unsigned type, size_t x)
{
    if (type == EXR_PIXEL_HALF)
        return float_of_half((uint32_t)load_number(line + 2 * x, 2, false), LARGEST_HALF);
    const uint32_t bits = (uint32_t)load_number(line + 4 * x, 4, false);
    return type == EXR_PIXEL_FLOAT ? float_of(bits) : (float)bits;
}

/* Spreads one channel's line over `width` pixels, interpolating if it is subsampled. */
static void unpack_line(const uint8_t *line, const exr_coding_channel_info_t *channel, size_t width,
                        size_t step, float *out)
{
    const size_t period = (size_t)channel->x_samples, last = (size_t)channel->width - 1;
    for (size_t x = 0; period == 1 && x < width; x++)
        out[x * step] = sample_at(line, channel->data_type, min_size(x, last));
    for (size_t x = 0; period > 1 && x < width; x++) {
        const float left = sample_at(line, channel->data_type, min_size(x / period, last));
        const float right = sample_at(line, channel->data_type, min_size(x / period + 1, last));
        out[x * step] = left + (right - left) * (float)(x % period) / (float)period;
    }
}

/* A line that a subsampled channel skips repeats the one above, which the band still holds. */
static bool unpack_chunk(struct exr_reader *exr, const exr_decode_pipeline_t *pipeline, size_t left)
{
    const struct page *page = &exr->decoder.page;
    const struct exr_header *header = &exr->header;
    const size_t step = page->layout.channels, stride = page->width * step;
    const size_t width = min_size(header->chunk_width, page->width - left);
    const uint8_t *line = pipeline->unpacked_buffer;
    size_t room = line ? pipeline->chunk.unpacked_size : 0;
    for (size_t y = 0; y < min_size(header->chunk_height, page->height - exr->y); y++) {
        float *row = exr->band + y * stride + left * step;
        const float *above = y ? row - stride : row + (header->chunk_height - 1) * stride;
        for (int i = 0; i < pipeline->channel_count; i++) {
            const exr_coding_channel_info_t *channel = &pipeline->channels[i];
            const bool present = (exr->y + y) % (size_t)channel->y_samples == 0;
            const size_t size =
                present ? (size_t)channel->width * (size_t)channel->bytes_per_element : 0;
            if (size > room || channel->width < 1)
                return job_fail(exr->decoder.in->job, exr->decoder.in->name,
                                "damaged OpenEXR: a chunk is too small for its pixels");
            for (size_t c = 0; c < step; c++) {
                if (header->source[c] == i && present)
                    unpack_line(line, channel, width, step, row + c);
                for (size_t x = 0; header->source[c] == i && !present && x < width; x++)
                    row[x * step + c] = above[x * step + c];
            }
            line += size;
            room -= size;
        }
    }
    return true;
}

static bool read_chunk(struct exr_reader *exr, size_t left)
{
    const struct exr_header *header = &exr->header;
    exr_chunk_info_t chunk;
    exr_decode_pipeline_t pipeline = {0};
    if (!check(exr, header->tiled ? openexr.read_tile_chunk_info(
                                        exr->lib, 0, (int)(left / header->chunk_width),
                                        (int)(exr->y / header->chunk_height), 0, 0, &chunk)
                                  : openexr.read_scanline_chunk_info(
                                        exr->lib, 0, header->window.min.y + (int)exr->y, &chunk)))
        return false;
    warn_if_joined(exr->decoder.in, &exr->file, chunk.data_offset + chunk.packed_size);
    bool ok = check(exr, openexr.decoding_initialize(exr->lib, 0, &chunk, &pipeline)) &&
              check(exr, openexr.decoding_choose_default_routines(exr->lib, 0, &pipeline));
    pipeline.unpack_and_convert_fn = NULL;
    /* A chunk that did not shrink is stored as it is, which 3.1 overlooks in B44. */
    if (chunk.packed_size == chunk.unpacked_size)
        pipeline.decompress_fn = NULL;
    exr->past_end = false;
    ok = ok && check(exr, openexr.decoding_run(exr->lib, 0, &pipeline)) &&
         (!exr->past_end || input_truncated(exr->decoder.in)) && unpack_chunk(exr, &pipeline, left);
    openexr.decoding_destroy(exr->lib, &pipeline);
    return ok;
}

static bool read_band(struct exr_reader *exr)
{
    if (!exr->band)
        exr->band = buffer_get(exr->decoder.in->job, band_size(exr));
    for (size_t left = 0; left < exr->decoder.page.width; left += exr->header.chunk_width)
        if (!exr->band || !read_chunk(exr, left))
            return false;
    return true;
}

/* RY is (R - Y) / Y, and BY is (B - Y) / Y. */
static void chroma_to_rgb(float *pixel, const float weights[3])
{
    const float y = pixel[1];
    pixel[0] = (pixel[0] + 1) * y;
    pixel[2] = (pixel[2] + 1) * y;
    pixel[1] = (y - pixel[0] * weights[0] - pixel[2] * weights[2]) / weights[1];
}

/* Makes a stored row RGB with straight alpha. Returns false if that hides some light. */
static bool finish_row(const struct exr_reader *exr, float *pixel)
{
    const size_t channels = exr->decoder.page.layout.channels, colours = colour_channels(channels);
    bool visible = true;
    for (size_t x = 0; x < exr->decoder.page.width; x++, pixel += channels) {
        if (exr->header.chroma)
            chroma_to_rgb(pixel, exr->header.luminance);
        for (size_t c = 0; has_alpha(channels) && c < colours; c++) {
            if (pixel[colours] > 0)
                pixel[c] /= pixel[colours];
            else if (pixel[c] > 0)
                visible = false;
        }
    }
    return visible;
}

static size_t read_rows(struct decoder *decoder, uint8_t *rows, size_t count)
{
    struct exr_reader *exr = (struct exr_reader *)decoder;
    const size_t row_bytes = page_row_bytes(&decoder->page);
    bool visible = true;
    for (size_t i = 0; i < count; i++, exr->y++) {
        const size_t in_band = exr->y % exr->header.chunk_height;
        if (!in_band && !read_band(exr))
            return i;
        float *row = memcpy(rows + i * row_bytes, exr->band + in_band * row_bytes / sizeof(float),
                            row_bytes);
        visible &= finish_row(exr, row);
    }
    if (!visible)
        job_warn(decoder->in->job, decoder->in->name,
                 "has light where its alpha is 0; only a copy to OpenEXR keeps that light, "
                 "and only pyr-tone can show it");
    return count;
}

static void close_exr(struct decoder *decoder)
{
    struct exr_reader *exr = (struct exr_reader *)decoder;
    if (exr->lib)
        openexr.finish(&exr->lib);
    exr->lib = NULL;
    buffer_put(decoder->in->job, exr->band, band_size(exr));
    exr->band = NULL;
}

struct decoder *openexr_decoder(struct input *in)
{
    struct exr_reader *exr = job_alloc(in->job, 1, sizeof *exr);
    if (!exr || !openexr_load(in->job, in->name) || !open_random_access(in, &exr->file))
        return NULL;
    exr->decoder = (struct decoder){.in = in, .read = read_rows, .close = close_exr};
    exr_context_initializer_t setup = EXR_DEFAULT_CONTEXT_INITIALIZER;
    setup.error_handler_fn = on_error;
    setup.alloc_fn = on_allocate;
    setup.free_fn = free;
    setup.user_data = exr;
    setup.read_fn = on_read;
    setup.size_fn = on_size;
    setup.flags = EXR_CONTEXT_FLAG_DISABLE_CHUNK_RECONSTRUCTION;
    if (!check(exr, openexr.start_read(&exr->lib, "input", &setup)))
        return &exr->decoder;
    const size_t size = exr->furthest; /* so far, it has read the header and little more */
    uint8_t *start = job_alloc(in->job, size, 1);
    if (start && fetch_bytes(in, &exr->file, 0, start, size))
        exr_read_header(&exr->decoder, exr->lib, (struct blob){start, size}, &exr->header);
    return &exr->decoder;
}
#endif
