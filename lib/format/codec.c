#include "format/codec.h"

#include <stdlib.h>
#include <string.h>

bool has_iso_brand(const uint8_t *head, size_t size, const char *prefix)
{
    if (HOLDS(head, size, 4, "ftyp"))
        for (size_t at = 8; at + 4 <= size; at += 4)
            if (!memcmp(head + at, prefix, strlen(prefix)))
                return true;
    return false;
}

struct encoder *no_encoder(pyr_job *job)
{
    job_internal_error(job, "an encoder was started without its library");
    return NULL;
}

size_t read_raw_rows(struct decoder *decoder, uint8_t *rows, size_t count)
{
    const size_t row_bytes = page_row_bytes(&decoder->page);
    const size_t got = input_read(decoder->in, rows, count * row_bytes) / row_bytes;
    if (got < count)
        input_truncated(decoder->in);
    return got;
}

bool skip_raw_rows(struct decoder *decoder)
{
    return input_skip(decoder->in, page_row_bytes(&decoder->page) * decoder->page.height);
}

/* A tile's rows lie too far apart for the CPU to foresee them. */
static void prefetch_row(const struct page_rows *rows, size_t y, size_t pixel)
{
    enum { CACHE_LINE = 64 };
    const uint8_t *row = cursor_row(rows->cursor, y);
    const size_t end = min_size(rows->left + rows->width, rows->cursor->rows->width) * pixel;
    for (size_t at = rows->left * pixel; at < end; at += CACHE_LINE)
        __builtin_prefetch(row + at);
}

const void *page_row(const struct page_rows *rows, size_t y)
{
    enum { LARGEST_MCU = 16, ROWS_AHEAD = 16 };
    const struct rows *from = rows->cursor->rows;
    const size_t pixel = from->row_bytes / from->width;
    y += rows->top;
    if (y + ROWS_AHEAD < rows->bottom)
        prefetch_row(rows, y + ROWS_AHEAD, pixel);
    if (y >= round_up(from->height + 1, LARGEST_MCU))
        return memset(rows->spare, 0, rows->width * pixel);
    const uint8_t *row = cursor_row(rows->cursor, min_size(y, from->height - 1));
    row += rows->left * pixel;
    if (rows->left + rows->width <= from->width)
        return row;
    const size_t within = (from->width - rows->left) * pixel;
    memcpy(rows->spare, row, within);
    for (size_t i = within; i < rows->width * pixel; i++)
        rows->spare[i] = rows->spare[i - pixel];
    return rows->spare;
}

void warn_if_joined(const struct input *in, const struct ifd_source *file, size_t end)
{
    uint8_t signature[4], next[sizeof signature];
    if (ifd_fetch(file, end, next, sizeof next) &&
        ifd_fetch(file, 0, signature, sizeof signature) &&
        !memcmp(next, signature, sizeof signature))
        job_warn(in->job, in->name,
                 "ignoring the files that are joined to it; pipe frames as Netpbm, PNG or JPEG");
}

int quality_for(const struct encoder *encoder, const struct page *page, enum pyr_format format,
                int usual)
{
    if (encoder->quality)
        return encoder->quality;
    const struct metadata *source = &page->metadata;
    if (format == PYR_JPEG && source->is_of_replaced && source->jpeg_quality > usual)
        return source->jpeg_quality;
    return source->lossless_in == format ? LOSSLESS_QUALITY : usual;
}

void note_trailer(const struct input *in)
{
    job_note_loss(in->job, in->name, "dropping the data that follows its image");
}

bool skip_by_reading(struct decoder *decoder)
{
    uint8_t *row = malloc(page_row_bytes(&decoder->page));
    if (!row)
        return job_out_of_memory(decoder->in->job);
    for (size_t y = 0; y < decoder->page.height && decoder->read(decoder, row, 1); y++)
        continue;
    free(row);
    return job_ok(decoder->in->job);
}

bool refuse_profile(pyr_job *job, const char *name, const char *fault)
{
    return job_fail(job, name,
                    "its colour profile is %s; to do without, run `exiftool -icc_profile= FILE`",
                    fault);
}

uint8_t *blob_alloc(const struct input *in, const char *what, size_t size)
{
    if (size > MAX_BLOB_SIZE && !strcmp(what, COLOUR_PROFILE))
        refuse_profile(in->job, in->name, "too large");
    else if (size > MAX_BLOB_SIZE)
        job_warn(in->job, in->name, "dropping its %s: past the limit of %d MiB", what,
                 MAX_BLOB_SIZE >> 20);
    return size && size <= MAX_BLOB_SIZE ? job_alloc(in->job, size, 1) : NULL;
}

struct blob blob_copy(struct input *in, const char *what, const void *data, size_t size)
{
    uint8_t *copy = blob_alloc(in, what, size);
    return copy ? (struct blob){memcpy(copy, data, size), size} : (struct blob){0};
}

const char *stream_header_copy(pyr_job *job, const void *text, size_t size)
{
    char *copy = size && size < MAX_STREAM_HEADER_SIZE ? job_alloc(job, size + 1, 1) : NULL;
    return copy ? memcpy(copy, text, size) : NULL;
}

struct profile_transform *ink_transform(struct input *in, struct blob icc, enum profile_use use)
{
    job_note_loss(in->job, in->name, "its CMYK becomes RGB");
    if (profile_describes(icc, "CMYK"))
        return profile_transform(in->job, in->name, icc, use);
    if (icc.size)
        job_warn(in->job, in->name, "the ICC profile does not fit CMYK pixels; dropped");
    return NULL;
}
