/*
 * Frames from files. Every header is read at the start, so that a bad file is named before any
 * work, and where each page lies is noted. A pipe is first copied to a temporary file.
 */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "frames/frames.h"
#include "io/deferred.h"

struct page_list {
    pyr_job *job;
    struct deferred_page *page;
    size_t count, capacity;
};

static bool append(struct page_list *list, const struct deferred_page *page)
{
    if (list->count == list->capacity) {
        struct deferred_page *grown = job_alloc(list->job, 2 * list->count + 8, sizeof *grown);
        if (!grown)
            return false;
        list->page = list->count ? memcpy(grown, list->page, list->count * sizeof *grown) : grown;
        list->capacity = 2 * list->count + 8;
    }
    list->page[list->count++] = *page;
    return true;
}

/* In a file of joined images, moves to the start of the next one. False if there can be none. */
static bool skip_image(struct decoder *decoder)
{
    struct input *in = decoder->in;
    const size_t row_bytes = page_row_bytes(&decoder->page);
    if (decoder->page.stored_raw)
        return input_remaining(in) > row_bytes * decoder->page.height &&
               input_skip(in, row_bytes * decoder->page.height);
    uint8_t *row = malloc(row_bytes);
    if (!row)
        return job_out_of_memory(in->job);
    for (size_t y = 0; y < decoder->page.height && decoder->read(decoder, row, 1); y++)
        continue;
    free(row);
    return job_ok(in->job);
}

/* Passes the white space and comments that may stand between two Netpbm images. */
static void skip_separator(struct input *in)
{
    for (bool in_comment = false; input_peek(in, 1); in->next++) {
        in_comment = *in->next == '#' || (in_comment && *in->next != '\n');
        if (!in_comment && !isspace(*in->next))
            break;
    }
}

/* Makes `page` the one that follows it. `end` is the size of the file. */
static bool advance(struct decoder *decoder, struct deferred_page *page, size_t end)
{
    if (page->format->concatenates) {
        if (!skip_image(decoder))
            return false;
        skip_separator(decoder->in);
        page->offset = end - input_remaining(decoder->in);
    } else {
        page->seeks = true;
    }
    if (!decoder->next_page(decoder))
        return false;
    page->page = decoder->page;
    page->described = source_of_decoder(decoder, page->format);
    return page->described;
}

/* The pages of a file that has several are named as ImageMagick names them: "stack.tif[0]". */
static void name_pages(const struct page_list *list, size_t first)
{
    for (size_t i = first; list->count > first + 1 && i < list->count; i++) {
        struct deferred_page *page = &list->page[i];
        const size_t size = strlen(page->path) + sizeof "[18446744073709551615]";
        char *name = job_alloc(list->job, size, 1);
        if (name && snprintf(name, size, "%s[%zu]", page->path, i - first) > 0)
            page->name = name;
    }
}

static bool add_file(struct page_list *list, const char *path)
{
    struct input *in = input_open(list->job, path);
    if (!in)
        return false;
    struct deferred_page page = {.path = in->name, .name = in->name, .fd = -1};
    if (!in->regular && (page.fd = input_seekable(in, &page.offset)) >= 0)
        in = deferred_input(list->job, &page);
    const size_t end = in && job_ok(list->job) ? page.offset + input_remaining(in) : 0;
    struct source *source = source_open(job_ok(list->job) ? in : NULL);
    if (!source)
        return false;

    struct decoder *decoder = source->decoder;
    const bool has_frames = !source->has_header && decoder->next_page &&
                            (source->format->concatenates || decoder->seek_page);
    const size_t first = list->count;
    page.format = source->format;
    page.page = decoder->page;
    page.described = source;
    page.reads_on = !has_frames;
    page.can_shrink = decoder->shrink;
    while (append(list, &page) && has_frames && advance(decoder, &page, end))
        continue;
    source_finish(source);
    name_pages(list, first);
    return job_ok(list->job);
}

/* A stream of frames that was cut between two of them shows it only in the headers. */
static bool check_streams_are_whole(const struct page_list *list)
{
    struct frame_header header = {0}, next = {0};
    for (size_t i = 0, run = 0; i < list->count; i++) {
        const struct deferred_page *page = &list->page[i];
        if (!frame_header_parse(list->job, page->name, page->page.stream_header, &header)) {
            run = 0;
            continue;
        }
        run = header.frame ? run + 1 : 1;
        const bool continues =
            i + 1 < list->count &&
            frame_header_parse(list->job, page[1].name, page[1].page.stream_header, &next) &&
            next.frame;
        if (!continues && run == header.frame + 1 && run < header.frames)
            return job_fail(list->job, page->path,
                            "cut short: the stream ends after %zu of its %zu frames", run,
                            header.frames);
    }
    return job_ok(list->job);
}

static const pyr_image *picture_in_file(const pyr_frames *frames, size_t index)
{
    const struct deferred_page *pages = frames->state;
    return pyr_collapse(read_source(deferred_source(frames->job, &pages[index])), 0);
}

const pyr_frames *pyr_read_frames(pyr_job *job, const char *const *paths, size_t count)
{
    struct page_list list = {.job = job};
    if (!job_ok(job) || (count && !paths && !job_misuse(job, NULL, "the list of paths is NULL")))
        return NULL;
    for (size_t i = 0; paths && i < count; i++)
        if (!add_file(&list, paths[i]))
            return NULL;
    return check_streams_are_whole(&list) ? frames_new(job, list.count, picture_in_file, list.page)
                                          : NULL;
}
