#include "blend/frames.h"

#include "graph/fold.h"
#include "io/source.h"
#include "ops/channels.h"

struct frame_file {
    const char *name;
    int fd; /* -1 if it can be opened again by name */
    size_t offset;
};

static struct source *reopen(const struct frames *frames, size_t index)
{
    const struct frame_file *file = &frames->file[index];
    return source_open(
        file->fd < 0 ? input_open(frames->job, file->name)
                     : input_from_descriptor(frames->job, file->name, file->fd, file->offset));
}

bool frames_open(struct frames *frames, pyr_job *job, const char *const *paths, size_t count)
{
    *frames = (struct frames){
        .job = job, .file = job_alloc(job, count, sizeof *frames->file), .count = count};
    for (size_t i = 0; frames->file && i < count; i++) {
        struct frame_file *file = &frames->file[i];
        struct input *in = input_open(job, paths[i]);
        if (!in)
            return false;
        file->name = in->name;
        file->fd = in->regular ? -1 : input_seekable(in, &file->offset);
        struct source *source = in->regular ? source_open(in) : reopen(frames, i);
        if (!output_traits_add(&frames->traits, read_source(source)))
            return false;
        source_finish(source);
    }
    return job_ok(job);
}

struct rows *frame_rows(const struct frames *frames, size_t index)
{
    const pyr_image *picture = pyr_collapse(read_source(reopen(frames, index)), 0);
    if (!picture || !check_same_size(picture, &frames->traits.model))
        return NULL;
    return rows_with_channels(encoded_rows(picture, picture->level[0]),
                              output_traits_channels(&frames->traits));
}

struct folding {
    const struct frames *frames;
    size_t first;
    const struct frame_fold *fold;
};

static void fold_step(void *context, size_t index)
{
    const struct folding *f = context;
    const size_t first = f->first + index * f->fold->frames_a_step;
    const struct span indices = {first, min_size(first + f->fold->frames_a_step, f->frames->count)};
    struct rows *frame[MOST_FRAMES_A_STEP];
    for (size_t i = indices.first; i < indices.end; i++)
        if (!(frame[i - first] = frame_rows(f->frames, i)))
            return;
    f->fold->step(f->fold->context, indices, frame);
}

bool frames_fold(const struct frames *frames, size_t first, const struct frame_fold *fold)
{
    struct folding folding = {frames, first, fold};
    const size_t left = frames->count - min_size(first, frames->count);
    return graph_fold(frames->job, &(struct fold){fold->result, fold->count, fold_step, &folding},
                      ceil_div(left, fold->frames_a_step));
}
