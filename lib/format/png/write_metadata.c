/* Writes the chunks that come between a PNG's header and its pixels. */
#include <math.h>
#include <zlib.h>

#include "format/png/chunks.h"

static bool write_profile(struct encoder *encoder, struct blob icc)
{
    static const uint8_t name_and_method[] = "ICC profile\0";
    uLongf size = compressBound(icc.size);
    uint8_t *packed = job_alloc(encoder->job, size, 1);
    if (!packed || compress(packed, &size, icc.data, icc.size) != Z_OK)
        return job_out_of_memory(encoder->job);
    return write_chunk(encoder->out, "iCCP", (struct blob){name_and_method, sizeof name_and_method},
                       (struct blob){packed, size});
}

/* The chunks may have come from a Netpbm comment, so they are checked again. */
static bool write_colour_chunks(struct output *out, const struct metadata *metadata)
{
    const struct blob chunks = metadata->colour.png_chunks;
    /* PNG allows a profile or sRGB, not both. */
    unsigned done = metadata->colour.icc.size ? colour_chunk_bit((const uint8_t *)"sRGB", 1) : 0;
    for (size_t at = 0, size; at + CHUNK_HEAD <= chunks.size; at += CHUNK_HEAD + size) {
        const uint8_t *chunk = chunks.data + at;
        size = load_number(chunk, 4, true);
        const unsigned bit = colour_chunk_bit(chunk + 4, size);
        if ((bit & ~done) && at + CHUNK_HEAD + size <= chunks.size &&
            !write_plain_chunk(out, chunk + 4, chunk + CHUNK_HEAD, size))
            return false;
        done |= bit;
    }
    return true;
}

static bool write_stream_header(struct output *out, const char *header)
{
    static const uint8_t keyword[] = STREAM_HEADER_KEYWORD;
    return write_chunk(out, "tEXt", (struct blob){keyword, sizeof keyword},
                       (struct blob){(const uint8_t *)header, strlen(header)});
}

/* pHYs and oFFs each hold two numbers and a unit. */
static bool write_pair(struct output *out, const char *type, int64_t x, int64_t y, uint8_t unit)
{
    uint8_t data[PAIR_CHUNK_SIZE] = {[8] = unit};
    store_number(data, 4, true, (uint64_t)x);
    store_number(data + 4, 4, true, (uint64_t)y);
    return write_plain_chunk(out, type, data, sizeof data);
}

static bool write_resolution(const struct encoder *encoder, struct resolution r)
{
    if (!r.unit)
        return true;
    double x = round(pixels_per_metre(r.x, r.unit)), y = round(pixels_per_metre(r.y, r.unit));
    if (r.unit == NO_UNIT) {
        const struct fraction shape = pixel_shape(r);
        x = shape.numerator;
        y = shape.denominator;
    }
    if (fmin(x, y) >= 1 && fmax(x, y) <= INT32_MAX)
        return write_pair(encoder->out, "pHYs", (int64_t)x, (int64_t)y, r.unit != NO_UNIT);
    job_warn(encoder->job, output_name(encoder->out),
             "dropping the resolution, which is outside PNG's range");
    return true;
}

bool write_metadata_chunks(struct encoder *encoder, const struct page *page)
{
    struct output *out = encoder->out;
    const struct metadata *metadata = &page->metadata;
    const struct blob icc = metadata->colour.icc, exif = metadata->exif;
    const struct canvas_position at = metadata->position;
    return (!icc.size || write_profile(encoder, icc)) && write_colour_chunks(out, metadata) &&
           write_resolution(encoder, metadata->resolution) &&
           (!at.known || write_pair(out, "oFFs", at.x, at.y, 0)) &&
           (!exif.size || write_plain_chunk(out, "eXIf", exif.data, exif.size)) &&
           (!page->stream_header || write_stream_header(out, page->stream_header));
}
