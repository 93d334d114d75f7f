/* Writing one image after another, in a run each, to outputs that appear together. */
#include "frames/frames.h"
#include "graph/scheduler.h"
#include "io/write.h"

pyr_writer *pyr_open_writer(pyr_job *job, const char *path, const struct pyr_output *options,
                            size_t expected)
{
    const size_t size = path ? strlen(path) + 1 : 0;
    pyr_writer *writer = job ? scope_alloc(job->lasting, 1, sizeof *writer + size) : NULL;
    if (!writer)
        return NULL;
    *writer = (pyr_writer){.job = job,
                           .path = path ? memcpy(writer + 1, path, size) : NULL,
                           .options = options ? *options : (struct pyr_output){0},
                           .expected = expected};
    job->holds++;
    return writer;
}

bool pyr_has_room(const pyr_writer *writer)
{
    return writer && job_ok(writer->job) && !writer->full && !writer->closed;
}

bool pyr_write_next(pyr_writer *writer, const pyr_image *image)
{
    if (!writer || !job_ok(writer->job))
        return false;
    if (!image || image->job != writer->job)
        return job_misuse(writer->job, writer->path, "the image is NULL, or of another job");
    if (!pyr_has_room(writer))
        return job_misuse(writer->job, writer->path, "the output can hold no further frame");
    if (!write_image_to(writer, image) || (writer->encoder && !output_flush(writer->encoder->out)))
        return false;
    writer->written++;
    writer->whole_bytes = writer->encoder ? output_sent(writer->encoder->out) : 0;
    return true;
}

/*
 * Frames need not state their number, so only a broken one tells a reader that more were to come.
 */
static void break_off(const pyr_writer *writer)
{
    struct output *out = writer->encoder->out;
    if (writer->written && !writer->full && writer->format->signature &&
        output_sent(out) == writer->whole_bytes)
        output_break_off(out, writer->format->signature);
}

bool pyr_close_writer(pyr_writer *writer)
{
    if (!writer || writer->closed)
        return writer && job_ok(writer->job);
    writer->closed = true;
    if (writer->encoder && job_ok(writer->job))
        sink_close(writer->encoder);
    else if (writer->encoder)
        break_off(writer);
    else if (writer->numbers_frames)
        check_numbered_pictures(writer->job, writer->path, writer->written, writer->written);
    writer->job->holds--;
    return output_commit(writer->job);
}

bool pyr_write(const pyr_image *image, const char *path, const struct pyr_output *options)
{
    pyr_writer *writer = image ? pyr_open_writer(image->job, path, options, 1) : NULL;
    pyr_write_next(writer, image);
    return pyr_close_writer(writer);
}

bool pyr_write_frames(const pyr_frames *frames, const char *path, const struct pyr_output *options)
{
    pyr_writer *writer = frames ? pyr_open_writer(frames->job, path, options, frames->count) : NULL;
    if (!writer)
        return false;
    writer->labels = true;
    writer->aligned = frames->aligned;
    if (writer->options.numbered)
        check_numbered_pictures(frames->job, path, 0, frames->count);
    graph_expect_runs(frames->job, frames->count);
    for (size_t i = 0; i < frames->count && frames_ok(frames); i++) {
        struct scope *scope = scope_begin(frames->job);
        pyr_write_next(writer, pyr_frame(frames, i));
        scope_end(scope);
    }
    return pyr_close_writer(writer);
}
