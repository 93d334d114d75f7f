#include "format/png/chunks.h"

#include <math.h>
#include <zlib.h>

#include "format/codec.h"
#include "meta/exif.h"

/* iCCP holds a name, a zero, a method and a zlib stream. The profile starts with its own size. */
static struct blob inflate_profile(struct input *in, const uint8_t *data, size_t size)
{
    const size_t skip = strnlen((const char *)data, size) + 2;
    uint8_t head[4] = {0};
    uLongf length = sizeof head;
    if (skip < size && uncompress(head, &length, data + skip, size - skip) == Z_BUF_ERROR &&
        (length = load_number(head, sizeof head, true)) <= MAX_BLOB_SIZE) {
        const size_t stated = length;
        uint8_t *profile = job_alloc(in->job, stated, 1);
        if (!profile)
            return (struct blob){0};
        /* Z_BUF_ERROR means that padding follows. */
        const int result = uncompress(profile, &length, data + skip, size - skip);
        if (stated && length == stated && (result == Z_OK || result == Z_BUF_ERROR))
            return (struct blob){profile, stated};
    }
    refuse_profile(in->job, in->name, "damaged or too large");
    return (struct blob){0};
}

static bool is_type(const uint8_t *type, const char *name)
{
    return !memcmp(type, name, 4);
}

static void read_colour_chunk(struct chunk_reader *reader, const uint8_t *type, struct blob data)
{
    struct colour_space *colour = &reader->page->metadata.colour;
    if (is_type(type, "iCCP") && !reader->profiled) {
        reader->profiled = true;
        colour->icc = inflate_profile(reader->in, data.data, data.size);
    }
    const unsigned bit = colour_chunk_bit(type, data.size);
    if (!(bit & ~reader->colour_bits))
        return;
    reader->colour_bits |= bit;
    uint8_t head[CHUNK_HEAD];
    store_number(head, 4, true, data.size);
    memcpy(head + 4, type, 4);
    builder_add(reader->in->job, &reader->colour_chunks, (struct blob){head, sizeof head});
    builder_add(reader->in->job, &reader->colour_chunks, data);
    colour->png_chunks = builder_blob(&reader->colour_chunks);
}

static void read_pair_chunk(struct chunk_reader *reader, const uint8_t *type, const uint8_t *data)
{
    struct metadata *metadata = &reader->page->metadata;
    const uint32_t x = (uint32_t)load_number(data, 4, true);
    const uint32_t y = (uint32_t)load_number(data + 4, 4, true);
    const bool has_unit = data[8];
    if (is_type(type, "oFFs")) {
        metadata->position =
            (struct canvas_position){.known = true, .x = (int32_t)x, .y = (int32_t)y};
        reader->offset_in_microns = has_unit;
    } else if (has_unit) {
        metadata->resolution = resolution_from_metres(x, y);
    } else {
        metadata->resolution =
            resolution_of((struct fraction){x, 1}, (struct fraction){y, 1}, NO_UNIT);
    }
}

/* ImageMagick writes caNv in place of oFFs: the size of its canvas, and then the offset. */
static void read_canvas_chunk(struct canvas_position *position, const uint8_t *data)
{
    const int32_t x = (int32_t)load_number(data + 8, 4, true);
    const int32_t y = (int32_t)load_number(data + 12, 4, true);
    if (!position->known && (x || y))
        *position = (struct canvas_position){.known = true, .x = x, .y = y};
}

/* A small second letter marks a private chunk. Those listed are read, or are no loss. */
static bool is_private(const uint8_t *type)
{
    static const char *const known[] = {"acTL", "fcTL", "fdAT", "caNv", "vpAg",
                                        "orNT", "iDOT", "gmAP", "gdAT"};
    for (size_t i = 0; i < COUNT(known); i++)
        if (is_type(type, known[i]))
            return false;
    return type[1] >= 'a';
}

static void keep_chunk(struct chunk_reader *reader, const uint8_t *type, struct blob data)
{
    struct input *in = reader->in;
    struct metadata *metadata = &reader->page->metadata;
    if (is_type(type, "tEXt") || is_type(type, "zTXt") || is_type(type, "iTXt")) {
        read_text_chunk(reader, type, data);
    } else if (is_type(type, "eXIf") && !metadata->exif.size) {
        const size_t skip = exif_prefix_size(data.data, data.size);
        metadata->exif = blob_copy(in, "EXIF", data.data + skip, data.size - skip);
    } else if (is_type(type, "caBX")) {
        metadata->uncarried |= UNCARRIED_CREDENTIALS;
    } else if (is_private(type)) {
        metadata->uncarried |= UNCARRIED_PRIVATE;
    } else if (reader->past_header) {
        return; /* PNG allows the rest only before the pixels */
    } else if ((is_type(type, "pHYs") || is_type(type, "oFFs")) && data.size == PAIR_CHUNK_SIZE) {
        read_pair_chunk(reader, type, data.data);
    } else if (is_type(type, "caNv") && data.size == CANVAS_CHUNK_SIZE) {
        read_canvas_chunk(&metadata->position, data.data);
    } else if (is_type(type, "gmAP")) {
        metadata->uncarried |= UNCARRIED_ATTACHMENTS;
    } else if (is_type(type, "sCAL") || is_type(type, "pCAL")) {
        metadata->uncarried |= UNCARRIED_CALIBRATION;
    } else if (is_type(type, "acTL") && data.size >= 4 && load_number(data.data, 4, true) > 1) {
        job_warn(in->job, in->name, "is an animation; only its first picture is used");
    } else {
        read_colour_chunk(reader, type, data);
    }
}

void read_chunk(struct chunk_reader *reader, const uint8_t *type, struct blob data)
{
    if (data.size && !reader->past_header)
        keep_chunk(reader, type, data);
}

static bool holds_pixels(const uint8_t *type)
{
    return is_type(type, "IDAT") || is_type(type, "fdAT");
}

/* Takes a chunk's type, data and checksum. libpng refuses a bad one when it gets there. */
static void keep_late_chunk(struct chunk_reader *reader, const uint8_t *bytes, size_t size)
{
    if (size && crc32_z(0, bytes, 4 + size) == load_number(bytes + 4 + size, CHUNK_CRC, true))
        keep_chunk(reader, bytes, (struct blob){bytes + 4, size});
}

static void look_ahead_in_file(struct chunk_reader *reader, const struct ifd_source *file,
                               size_t size)
{
    uint8_t head[CHUNK_HEAD];
    size_t at = size + CHUNK_CRC;
    for (; ifd_fetch(file, at, head, sizeof head) && !is_type(head + 4, "IEND");
         at += CHUNK_HEAD + size + CHUNK_CRC) {
        size = load_number(head, 4, true);
        if (holds_pixels(head + 4) || !size || size > file->size - at)
            continue;
        uint8_t *bytes = job_alloc(reader->in->job, 4 + size + CHUNK_CRC, 1);
        if (bytes && ifd_fetch(file, at + 4, bytes, 4 + size + CHUNK_CRC))
            keep_late_chunk(reader, bytes, size);
    }
    reader->rest = at + CHUNK_HEAD + CHUNK_CRC;
}

/* Moves bytes from the pipe to the spool, and to any `copy`. Returns whether there were so many. */
static bool hold(struct chunk_reader *reader, size_t size, struct blob_builder *copy)
{
    struct input *in = reader->in;
    for (size_t step = 0; size && (step = min_size(input_peek(in, 1), size)); size -= step) {
        if (copy)
            builder_add(in->job, copy, (struct blob){in->next, step});
        if (!spool_append(in->job, &reader->held, in->next, step))
            return false;
        in->next += step;
    }
    return !size && job_ok(in->job);
}

/* A length has 31 bits, and a type is four letters. */
static bool is_chunk_head(const uint8_t *head)
{
    for (size_t i = 4; i < CHUNK_HEAD; i++)
        if ((head[i] | 0x20) < 'a' || (head[i] | 0x20) > 'z')
            return false;
    return head[0] < 0x80;
}

/* It waits for no byte beyond the end marker, so frames still pass one by one. */
static void look_ahead_in_pipe(struct chunk_reader *reader, size_t size)
{
    struct input *in = reader->in;
    for (bool goes_on = hold(reader, size + CHUNK_CRC, NULL);
         goes_on && input_peek(in, CHUNK_HEAD) >= CHUNK_HEAD && is_chunk_head(in->next);) {
        size = load_number(in->next, 4, true);
        const bool wanted = size && !holds_pixels(in->next + 4),
                   last = is_type(in->next + 4, "IEND");
        struct blob_builder chunk = {0};
        goes_on = hold(reader, CHUNK_HEAD + size + CHUNK_CRC, wanted ? &chunk : NULL) && !last;
        if (goes_on && chunk.data)
            keep_late_chunk(reader, chunk.data + 4, size);
    }
}

static void convert_microns(struct metadata *metadata)
{
    const struct resolution r = metadata->resolution;
    struct canvas_position *at = &metadata->position;
    const double x = (double)at->x * 1e-6 * pixels_per_metre(r.x, r.unit);
    const double y = (double)at->y * 1e-6 * pixels_per_metre(r.y, r.unit);
    *at = (struct canvas_position){0};
    if (r.unit > NO_UNIT && fmax(fabs(x), fabs(y)) < INT32_MAX)
        *at = (struct canvas_position){.known = true, .x = lround(x), .y = lround(y)};
    else
        metadata->uncarried |= UNCARRIED_CALIBRATION;
}

void read_chunks_ahead(struct chunk_reader *reader, size_t size)
{
    struct input *in = reader->in;
    reader->past_header = true;
    if (reader->offset_in_microns)
        convert_microns(&reader->page->metadata);
    struct ifd_source file = {.size = input_remaining(in)};
    if (file.size == (size_t)(in->end - in->next))
        file.data = in->next;
    if (file.size == SIZE_MAX)
        look_ahead_in_pipe(reader, size);
    else if (file.data || (file.fd = input_seekable(in, &file.start)) >= 0)
        look_ahead_in_file(reader, &file, size);
}
