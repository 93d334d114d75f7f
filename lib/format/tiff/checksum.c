/*
 * libtiff stops inflating once it has the bytes that it wants, so damage that lengthens a strip
 * never meets its Adler-32. We sum what was decoded, with the predictor applied again, and compare
 * that with the strip's last four bytes. They also differ if the strip is padded, or has a
 * predictor that we do not write; so then zlib decides, by inflating it again to the end.
 */
#include "format/tiff/codec.h"

#ifdef HAVE_TIFF
#include <zlib.h>

#include "format/tiff/rows.h"
#include "kernel/sample.h"

enum { CHUNK = 16384, ADLER_SIZE = 4 };

/* Takes a buffer of two chunks, and returns zlib's last status. Padding may double a strip; more
 * output than that is damage. */
static int inflate_all(struct tiff_file *file, z_stream *z, uint8_t *buffer, size_t at, size_t end)
{
    TIFF *lib = file->lib;
    const size_t most =
        2 * (libtiff.IsTiled(lib) ? libtiff.TileSize64(lib) : libtiff.StripSize64(lib)) + MIB;
    uint8_t *in = buffer, *out = buffer + CHUNK;
    int status = Z_OK;
    while (status == Z_OK && z->total_out <= most) {
        if (!z->avail_in && at < end) {
            z->next_in = in;
            z->avail_in = (uInt)min_size(CHUNK, end - at);
            if (!fetch_bytes(file->in, file->source, at, in, z->avail_in))
                break;
            if (tiff_short(lib, TIFFTAG_FILLORDER) == FILLORDER_LSB2MSB)
                libtiff.ReverseBits(in, z->avail_in);
            at += z->avail_in;
        }
        z->next_out = out;
        z->avail_out = CHUNK;
        status = inflate(z, Z_NO_FLUSH);
    }
    return status;
}

size_t tiff_inflated_size(struct tiff_file *file, uint32_t strile)
{
    const size_t at = min_size(libtiff.GetStrileOffset(file->lib, strile), file->source->size);
    const size_t size =
        min_size(libtiff.GetStrileByteCount(file->lib, strile), file->source->size - at);
    uint8_t buffer[2 * CHUNK];
    z_stream z = {0};
    int status = inflateInit(&z);
    if (status == Z_OK)
        status = inflate_all(file, &z, buffer, at, at + size);
    inflateEnd(&z);
    if (status == Z_MEM_ERROR)
        return job_out_of_memory(file->in->job);
    if (status == Z_STREAM_END && z.total_out)
        return z.total_out;
    return job_fail(file->in->job, file->in->name, "damaged TIFF: %s %u fails its checksum",
                    libtiff.IsTiled(file->lib) ? "tile" : "strip", strile);
}

static void swap_samples(uint8_t *row, size_t size, size_t unit)
{
    for (size_t at = 0; unit > 1 && at + unit <= size; at += unit)
        store_number(row + at, unit, true, load_number(row + at, unit, false));
}

void tiff_sum_rows(struct tiff_checksum *sum, const uint8_t *rows, size_t count)
{
    const size_t size = sum->row_bytes;
    uint8_t *const batch = sum->spare + size;
    while (count) {
        uint8_t *end = batch;
        for (; count && end < batch + SUMMED_TOGETHER; count--, rows += size, end += size) {
            tiff_predict_row(&sum->prediction, rows, size, sum->spare, end);
            if (sum->big_endian && sum->prediction.predictor != PREDICTOR_FLOATINGPOINT)
                swap_samples(end, size, sum->prediction.sample_bytes);
        }
        const size_t length = (size_t)(end - batch);
        sum->adler = (uint32_t)adler32_combine(
            sum->adler, checksum_kernels()->adler32(batch, length), (z_off_t)length);
        sum->size += length;
    }
}

enum strile_state tiff_check_sum(struct tiff_checksum *sum, struct tiff_file *file, uint32_t strile)
{
    const size_t end =
        libtiff.GetStrileOffset(file->lib, strile) + libtiff.GetStrileByteCount(file->lib, strile);
    const size_t wanted = sum->size;
    uint8_t stored[ADLER_SIZE];
    const bool matches = ifd_fetch(file->source, end - ADLER_SIZE, stored, ADLER_SIZE) &&
                         load_number(stored, ADLER_SIZE, true) == sum->adler;
    const size_t size = matches ? wanted : tiff_inflated_size(file, strile);
    sum->adler = EMPTY_ADLER;
    sum->size = 0;
    return !size ? STRILE_DAMAGED : size > wanted ? STRILE_PADDED : STRILE_SOUND;
}
#endif
