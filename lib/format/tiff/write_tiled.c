/*
 * Writes a tiled pyramid in one pass: the header, the tiles of all levels as they come, and then a
 * directory for each level. Only then is it known whether offsets need 64 bits, so there is room
 * for either header. In a file it is filled in last; for a pipe the tiles wait in a spool.
 */
#include <stdlib.h>

#include "format/tiff/codec.h"

enum { HEADER_ROOM = 16 };

struct tiled_level {
    struct tiff_striles tiles;
    size_t written;
    struct tiff_directory directory;
};

struct tiled_tiff {
    struct encoder *encoder;
    const struct page *pages;
    size_t end; /* of the tiles so far */
    struct spool spool;
    size_t count;
    struct tiled_level level[];
};

static void release(void *object)
{
    struct tiled_tiff *tiff = object;
    spool_free(tiff->encoder->job, &tiff->spool);
    for (size_t l = 0; l < tiff->count; l++)
        free(tiff->level[l].directory.bytes);
}

struct tiled_tiff *tiled_tiff_begin(struct encoder *encoder, const struct page *pages, size_t count,
                                    size_t side)
{
    static const uint8_t room[HEADER_ROOM];
    pyr_job *job = encoder->job;
    struct tiled_tiff *tiff = job_alloc(job, 1, sizeof *tiff + count * sizeof *tiff->level);
    if (!tiff)
        return NULL;
    *tiff =
        (struct tiled_tiff){.encoder = encoder, .pages = pages, .end = HEADER_ROOM, .count = count};
    for (size_t l = 0; l < count; l++) {
        struct tiff_striles *tiles = &tiff->level[l].tiles;
        tiff_make_striles(job, ceil_div(pages[l].width, side) * ceil_div(pages[l].height, side),
                          tiles);
        tiles->tile_side = side;
        tiles->reduced = l > 0;
    }
    if (job_defer(job, release, tiff) && output_can_overwrite(encoder->out))
        output_write(encoder->out, room, sizeof room);
    return job_ok(job) ? tiff : NULL;
}

bool tiled_tiff_put(struct tiled_tiff *tiff, size_t level, const uint8_t *data, size_t size)
{
    struct tiled_level *own = &tiff->level[level];
    struct output *out = tiff->encoder->out;
    own->tiles.offsets[own->written] = tiff->end;
    own->tiles.sizes[own->written++] = size;
    tiff->end += size;
    return output_can_overwrite(out) ? output_write(out, data, size)
                                     : spool_append(tiff->encoder->job, &tiff->spool, data, size);
}

/* Returns where the file would end, or 0 after a failure. */
static size_t lay_out_directories(struct tiled_tiff *tiff, bool bigtiff)
{
    size_t at = round_up(tiff->end, 2);
    for (size_t l = 0; l < tiff->count; l++) {
        struct tiff_directory *directory = &tiff->level[l].directory;
        if (!tiff_lay_out_directory(tiff->encoder, &tiff->pages[l], &tiff->level[l].tiles, bigtiff,
                                    at, directory))
            return 0;
        at += directory->size;
        store_number(directory->bytes + directory->next_at, ifd_offset_size(bigtiff), false,
                     l + 1 < tiff->count ? at : 0);
    }
    return at;
}

bool tiled_tiff_finish(struct tiled_tiff *tiff)
{
    pyr_job *job = tiff->encoder->job;
    struct output *out = tiff->encoder->out;
    const bool bigtiff = lay_out_directories(tiff, false) > UINT32_MAX;
    if (!job_ok(job) || (bigtiff && !lay_out_directories(tiff, true)))
        return false;
    uint8_t header[HEADER_ROOM] = {0};
    ifd_store_header(bigtiff, round_up(tiff->end, 2), header);
    if (output_can_overwrite(out))
        output_overwrite(out, 0, header, sizeof header);
    else if (output_write(out, header, sizeof header))
        spool_drain(job, &tiff->spool, out);
    output_write(out, "", tiff->end % 2);
    for (size_t l = 0; l < tiff->count; l++)
        output_write(out, tiff->level[l].directory.bytes, tiff->level[l].directory.size);
    return output_close(out);
}
