/* Reads TIFF through libtiff: the decoder, which opens one page after another. */
#include "format/tiff/codec.h"

#ifdef HAVE_TIFF
#include <stdlib.h>

#include "format/tiff/rows.h"

#define NO_NUMBER SIZE_MAX

struct tiff_reader {
    struct decoder decoder;
    struct ifd_source source;
    uint8_t window[IFD_WINDOW_SIZE]; /* the start of the current directory */
    struct tiff_file directory;      /* walks the pages */
    struct tiff_image image;
    pthread_mutex_t lock;          /* guards the next member */
    struct tiff_part_reader *idle; /* a list, with at most one for each thread */
    struct imagej_stack stack; /* in such a file a bookmark counts frames; else it is a directory */
    size_t preview;     /* the first directory, if it is no page and the first page is open; or 0 */
    bool levels_follow; /* each page */
    struct blob axes;   /* the first page's description, if it gives any */
    size_t first_page;  /* its bookmark */
    size_t number;      /* of the open page; after a seek to a later directory, NO_NUMBER */
};

/* Where a preview comes first, it is often the one that has the photograph's tags. */
static void inherit_from_preview(struct tiff_reader *tiff, struct metadata *metadata)
{
    struct page preview = {0};
    tiff_read_metadata(tiff->decoder.in, &tiff->source, tiff->preview, &preview);
    metadata->exif = metadata->exif.size ? metadata->exif : preview.metadata.exif;
    metadata->xmp = metadata->xmp.size ? metadata->xmp : preview.metadata.xmp;
    metadata->iptc = metadata->iptc.size ? metadata->iptc : preview.metadata.iptc;
}

static void hold_directory(struct tiff_reader *tiff)
{
    ifd_hold(&tiff->source, libtiff.CurrentDirOffset(tiff->directory.lib), tiff->window);
}

/* Most programs end a file with its last directory, and the values that do not fit in it. */
static void check_what_follows(const struct tiff_reader *tiff, size_t ifd)
{
    const struct ifd_source *source = &tiff->source;
    struct ifd_entry entry;
    size_t end = 0, count = 0;
    for (; ifd_entry(source, ifd, count, &entry); count++)
        end = max_size(end, entry.at + entry.count * field_unit(entry.type));
    end = max_size(end, ifd + ifd_table_size(count, source->bigtiff));
    for (size_t at = end; at <= round_up(end, 2) && at - end < 2; at++)
        warn_if_joined(tiff->decoder.in, source, at);
}

/*
 * Reduced images may precede their pages, or all stand at the end of the file. So those that follow
 * a page are its own only if the file starts with a page and its levels.
 */
static bool list_levels(struct tiff_reader *tiff, size_t mask)
{
    struct page *page = &tiff->decoder.page;
    const bool is_first = page->bookmark == ifd_first(&tiff->source);
    if (!tiff_list_levels(&tiff->directory, &tiff->image, mask, is_first || tiff->levels_follow,
                          page))
        return false;
    tiff->levels_follow |= is_first && page->level_count > 1;
    return true;
}

static bool open_rows(struct tiff_reader *tiff)
{
    struct page *page = &tiff->decoder.page;
    const struct tiff_sequel sequel = tiff_look_ahead(&tiff->directory);
    page->next_differs = sequel.next_width &&
                         (sequel.next_width != page->width || sequel.next_height != page->height);
    return tiff_image_open(&tiff->image, &tiff->directory, sequel.mask, page) &&
           (tiff->stack.frames || tiff->decoder.in->pixels_only || list_levels(tiff, sequel.mask));
}

static void close_rows(struct tiff_reader *tiff)
{
    tiff_image_close(&tiff->image);
    while (tiff->idle) {
        struct tiff_part_reader *reader = tiff->idle;
        tiff->idle = reader->next;
        tiff_close_part_reader(reader);
        free(reader);
    }
}

/* A slide may be far past the limit on pixels, and a part of it well within. */
static bool check_size(const struct tiff_reader *tiff)
{
    const struct input *in = tiff->decoder.in;
    const struct page *page = &tiff->decoder.page;
    const bool sides_fit =
        min_size(page->width, page->height) && max_size(page->width, page->height) <= PYR_MAX_SIDE;
    return (sides_fit && in->job->settings.reads_parts && libtiff.IsTiled(tiff->directory.lib)) ||
           job_check_size(in->job, in->name, page->width, page->height);
}

static bool open_page(struct tiff_reader *tiff)
{
    struct input *in = tiff->decoder.in;
    struct page *page = &tiff->decoder.page;
    *page = (struct page){.width = tiff_long(tiff->directory.lib, TIFFTAG_IMAGEWIDTH),
                          .height = tiff_long(tiff->directory.lib, TIFFTAG_IMAGELENGTH),
                          .bookmark = libtiff.CurrentDirOffset(tiff->directory.lib)};
    hold_directory(tiff);
    if (!tiff_check_tags(&tiff->directory) || !check_size(tiff))
        return false;
    if (ifd_number(&tiff->source, page->bookmark, TIFFTAG_IMAGEDEPTH) > 1)
        job_warn(in->job, in->name, "is a volume in one page; only its first slice is used");
    if (libtiff.LastDirectory(tiff->directory.lib) && !in->pixels_only)
        check_what_follows(tiff, page->bookmark);
    tiff_read_metadata(in, &tiff->source, page->bookmark, page);
    if (tiff->axes.size && tiff->number != NO_NUMBER)
        page->metadata.plane = tiff_plane_of_page(in->job, tiff->axes, tiff->number);
    if (tiff->preview)
        inherit_from_preview(tiff, &page->metadata);
    tiff->preview = 0;
    tiff_note_subdirectories(&tiff->directory);
    return open_rows(tiff);
}

static bool open_frame(struct tiff_reader *tiff, size_t frame)
{
    const struct imagej_stack *stack = &tiff->stack;
    if (frame >= (tiff->source.size - stack->start) / stack->frame_size)
        return input_truncated(tiff->decoder.in);
    tiff->image.rows.shift = frame * stack->frame_size;
    tiff->number = frame;
    const bool opened = open_page(tiff);
    tiff->decoder.page.bookmark = frame;
    return opened;
}

static size_t read_rows(struct decoder *decoder, uint8_t *rows, size_t count)
{
    struct tiff_reader *tiff = (struct tiff_reader *)decoder;
    const struct page *page = &decoder->page;
    return job_check_size(decoder->in->job, decoder->in->name, page->width, page->height)
               ? tiff_image_read(&tiff->image, rows, count, page_row_bytes(page))
               : 0;
}

static bool read_part(struct decoder *decoder, const struct stored_level *level,
                      struct rectangle part, uint8_t *rows, size_t pitch)
{
    struct tiff_reader *tiff = (struct tiff_reader *)decoder;
    pthread_mutex_lock(&tiff->lock);
    struct tiff_part_reader *reader = tiff->idle;
    tiff->idle = reader ? reader->next : NULL;
    pthread_mutex_unlock(&tiff->lock);
    if (!reader && !(reader = calloc(1, sizeof *reader)))
        return job_out_of_memory(decoder->in->job);
    const bool whole = tiff_read_part(reader, &tiff->image, level, part, rows, pitch);
    pthread_mutex_lock(&tiff->lock);
    reader->next = tiff->idle;
    tiff->idle = reader;
    pthread_mutex_unlock(&tiff->lock);
    return whole;
}

static bool next_page(struct decoder *decoder)
{
    struct tiff_reader *tiff = (struct tiff_reader *)decoder;
    const size_t frame = decoder->page.bookmark + 1;
    close_rows(tiff);
    if (tiff->stack.frames)
        return frame < tiff->stack.frames && open_frame(tiff, frame);
    tiff->number += tiff->number != NO_NUMBER;
    return tiff_find_next_page(&tiff->directory) && open_page(tiff);
}

static bool has_next_page(struct decoder *decoder)
{
    struct tiff_reader *tiff = (struct tiff_reader *)decoder;
    return tiff->stack.frames ? decoder->page.bookmark + 1 < tiff->stack.frames
                              : tiff_has_next_page(&tiff->directory);
}

static bool seek_page(struct decoder *decoder, size_t bookmark)
{
    struct tiff_reader *tiff = (struct tiff_reader *)decoder;
    close_rows(tiff);
    if (tiff->stack.frames)
        return open_frame(tiff, bookmark);
    tiff->number = bookmark == tiff->first_page ? 0 : NO_NUMBER;
    return tiff_open(&tiff->directory, bookmark) && open_page(tiff);
}

static void close_tiff(struct decoder *decoder)
{
    struct tiff_reader *tiff = (struct tiff_reader *)decoder;
    close_rows(tiff);
    tiff_close(&tiff->directory);
}

static bool open_source(struct input *in, struct ifd_source *source)
{
    return open_random_access(in, source) && (ifd_first(source) || input_truncated(in));
}

static bool open_first_page(struct tiff_reader *tiff)
{
    struct input *in = tiff->decoder.in;
    tiff->directory = (struct tiff_file){.in = in, .source = &tiff->source};
    if (!open_source(in, &tiff->source) || !tiff_open(&tiff->directory, 0))
        return false;
    const size_t first = libtiff.CurrentDirOffset(tiff->directory.lib);
    hold_directory(tiff);
    if (!tiff_find_first_page(&tiff->directory))
        return false;
    tiff->first_page = libtiff.CurrentDirOffset(tiff->directory.lib);
    tiff->preview = first == tiff->first_page ? 0 : first;
    if (!in->pixels_only)
        tiff->axes = tiff_read_axes(in, &tiff->source, tiff->first_page);
    tiff->stack = tiff_find_stack(&tiff->directory);
    return tiff->stack.frames ? open_frame(tiff, 0) : open_page(tiff);
}

struct decoder *tiff_decoder(struct input *in)
{
    struct tiff_reader *tiff = job_alloc(in->job, 1, sizeof *tiff);
    if (!tiff)
        return NULL;
    tiff->decoder = (struct decoder){.in = in,
                                     .read = read_rows,
                                     .next_page = next_page,
                                     .has_next_page = has_next_page,
                                     .seek_page = seek_page,
                                     .read_part = read_part,
                                     .close = close_tiff};
    tiff->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    if (open_first_page(tiff))
        return &tiff->decoder;
    close_tiff(&tiff->decoder);
    return NULL;
}

#endif
