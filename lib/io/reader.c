/*
 * Frames that go forward. The input, and a decoder of pages, last as long as the reader. Each frame
 * has a scope, which ends once the header of the next has been read.
 */
#include "io/source.h"

struct pyr_reader {
    pyr_job *job;
    struct source *source; /* of the latest frame; NULL at the end */
    struct scope *scope;   /* likewise; NULL before the first */
    struct frame_run run;
    bool takes_levels;
    struct pyr_levels levels;
};

static void release(void *object)
{
    pyr_reader *reader = object;
    if (reader->source) {
        source_close_decoder(reader->source);
        reader->source->decoder->in->name = reader->source->path;
    }
    scope_end(reader->scope);
    reader->source = NULL;
    reader->scope = NULL;
    reader->job->repeating = false;
}

pyr_reader *pyr_open_reader(pyr_job *job, const char *path, const struct pyr_levels *levels)
{
    pyr_reader model = {.job = job, .source = source_open(input_open(job, path))};
    if (levels) {
        model.takes_levels = true;
        model.levels = *levels;
    }
    pyr_reader *reader = model.source ? job_copy(job, &model, sizeof model) : NULL;
    return reader && job_defer(job, release, reader) ? reader : NULL;
}

/* A labelled frame that stands alone is taken to have been split from its stream. */
static struct source *next_source(pyr_reader *reader)
{
    struct source *last = reader->source;
    reader->job->repeating = true;
    struct source *next = source_reach_next(last) ? source_next_frame(last) : NULL;
    if (!next && last->index)
        frame_run_add(reader->job, &reader->run, NULL);
    if (!next && job_ok(reader->job))
        source_finish(last);
    return next;
}

const pyr_image *pyr_read_next(pyr_reader *reader)
{
    struct scope *scope = reader && reader->source ? scope_begin(reader->job) : NULL;
    if (!scope)
        return NULL;
    const bool first = !reader->scope;
    if (first)
        reader->job->guessed_light = PYR_LIGHT_AUTO;
    struct source *source = first ? reader->source : next_source(reader);
    const pyr_image *image = NULL;
    if (source && frame_run_add(reader->job, &reader->run, source)) {
        source->sequel = source_is_frame(source) ? SEQUEL_AWAITED : SEQUEL_IGNORED;
        image = first && reader->takes_levels ? read_source_as_levels(source, &reader->levels)
                                              : read_source(source);
    }
    scope_leave(scope);
    if (!image) {
        release(reader);
        scope_end(scope);
        return NULL;
    }
    scope_end(reader->scope);
    reader->source = source;
    reader->scope = scope;
    return image;
}

bool pyr_close_reader(pyr_reader *reader)
{
    if (!reader)
        return false;
    if (reader->source && job_ok(reader->job)) {
        if (reader->source->sequel == SEQUEL_AWAITED)
            source_close(reader->source);
        else
            source_finish(reader->source);
    }
    release(reader);
    return job_ok(reader->job);
}
