/*
 * A filter turns a repeated letter or pattern into differences that repeat less well, and a few
 * colours into many. A thorough search is too slow to try on photographs, so a sample decides.
 */
#include "format/png/codec.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum {
    SAMPLES = 2048,
    HASH_BITS = 12,
    FEW_COLOURS = 256,
    FEW_GREYS = 16,
    NOISE = 4,
    LEVEL = 8,
    MEMORY_LEVEL = 8
};

bool is_drawing(const struct page *page, const uint8_t *rows, size_t count)
{
    const size_t row_bytes = page_row_bytes(page), step = row_bytes / page->width;
    const size_t pixels = count * page->width, samples = min_size(SAMPLES, pixels);
    bool seen[1 << HASH_BITS] = {false};
    size_t colours = 0, repeats = 0, jumps = 0;
    for (size_t i = 0; i < samples; i++) {
        const size_t at = i * 2654435761 % pixels, x = at % page->width;
        const uint8_t *pixel = rows + at / page->width * (1 + row_bytes) + 1 + x * step;
        const size_t hash =
            load_number(pixel, step, false) * 0x9e3779b97f4a7c15 >> (64 - HASH_BITS);
        colours += !seen[hash];
        seen[hash] = true;
        repeats += x && !memcmp(pixel, pixel - step, step);
        jumps += x && page->layout.channels >= 3 &&
                 pixel[0] != pixel[step / page->layout.channels] &&
                 abs(pixel[0] - *(pixel - step)) > NOISE;
    }
    /*
     * A sky or a grey photograph has few colours too, but is neither flat nor dithered in colour.
     */
    const bool few = colours <= FEW_GREYS ||
                     (colours <= FEW_COLOURS && (repeats >= samples / 2 || jumps >= samples / 8));
    return few || repeats >= samples * 3 / 4;
}

size_t deflate_thoroughly(pyr_job *job, uint8_t *data, size_t size, uint8_t *out, size_t room)
{
    z_stream stream = {0};
    if (deflateInit2(&stream, LEVEL, Z_DEFLATED, -MAX_WBITS, MEMORY_LEVEL, Z_DEFAULT_STRATEGY) !=
        Z_OK)
        return job_out_of_memory(job);
    stream.next_in = data;
    stream.avail_in = (uInt)size;
    stream.next_out = out;
    stream.avail_out = (uInt)room;
    const bool fits = deflate(&stream, Z_SYNC_FLUSH) == Z_OK && stream.avail_out;
    deflateEnd(&stream);
    return fits ? room - stream.avail_out : 0;
}
