/*
 * A file's frames are the pages of one decoder, as in TIFF; or whole files that were joined end to
 * end, as ffmpeg pipes them, each of which gets a decoder of its own.
 */
#include <stdio.h>
#include <string.h>

#include "io/source.h"

const char *frame_name(pyr_job *job, const char *path, size_t index)
{
    const size_t size = strlen(path) + sizeof "[18446744073709551615]";
    char *name = job_alloc(job, size, 1);
    return name && snprintf(name, size, "%s[%zu]", path, index) > 0 ? name : path;
}

bool source_reach_next(struct source *source)
{
    struct decoder *decoder = source->decoder;
    if (!source_is_frame(source))
        return false;
    if (!source->format->joins || source->place == AFTER_NEXT_HEADER)
        return decoder->next_page;
    const bool passed = source->place == AFTER_ROWS || decoder->skip(decoder);
    source_close_decoder(source);
    return passed && format_next_image(source->format, decoder);
}

/* One may have been turned upright, and the other not. */
static bool of_one_size(const struct page *a, const struct page *b)
{
    return same_size(page_size(a), page_size(b)) ||
           same_size(page_size(a), (struct size){b->height, b->width});
}

struct source *source_next_frame(struct source *source)
{
    struct decoder *decoder = source->decoder;
    struct input *in = decoder->in;
    in->name = frame_name(source->job, source->path, source->index + 1);
    if (source->place != AFTER_NEXT_HEADER && source->format->joins)
        decoder = format_start_decoder(source->format, in);
    else if (source->place != AFTER_NEXT_HEADER && !decoder->next_page(decoder))
        decoder = NULL;
    if (decoder && !source->format->pages && !of_one_size(&decoder->page, &source->first)) {
        job_warn(source->job, in->name, "is %zux%zu, and so no frame; ignoring it and what follows",
                 decoder->page.width, decoder->page.height);
        decoder = NULL;
    }
    struct source *next = source_of_decoder(decoder, source->format);
    if (!next) {
        in->name = source->path;
        return NULL;
    }
    next->path = source->path;
    next->index = source->index + 1;
    return next;
}

bool frame_run_add(pyr_job *job, struct frame_run *run, const struct source *source)
{
    struct frame_header next = {0};
    const bool labelled =
        source && frame_header_parse(job, source->name, source->first.stream_header, &next);
    if (!next.frame && run->seen == run->last.frame + 1 && run->seen < run->last.frames)
        return job_fail(job, run->path, "cut short: the stream ends after %zu of its %zu frames",
                        run->seen, run->last.frames);
    *run = labelled ? (struct frame_run){next.frame ? run->seen + 1 : 1, next, source->path}
                    : (struct frame_run){0};
    return job_ok(job);
}
