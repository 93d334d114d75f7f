/*
 * Frames from files. Every header is read at the start, so that a bad file is named before any
 * work, and where each page lies is noted. A pipe is first copied to a temporary file.
 */
#include "frames/frames.h"
#include "io/source.h"

struct page_list {
    pyr_job *job;
    struct deferred_page *page;
    size_t count;
    struct frame_run run;
};

static bool check_count(pyr_job *job, size_t count)
{
    const size_t most = job->settings.max_frames;
    return !most || count <= most ||
           job_fail(job, NULL, "there are over %zu frames, which is the limit", most);
}

static bool append(struct page_list *list, const struct deferred_page *page)
{
    if (!check_count(list->job, list->count + 1))
        return false;
    struct deferred_page *grown = job_grow(list->job, list->page, list->count, sizeof *grown);
    if (!grown)
        return false;
    list->page = grown;
    list->page[list->count++] = *page;
    return true;
}

static bool add_file(struct page_list *list, const char *path)
{
    struct input *in = input_open(list->job, path);
    if (!in)
        return false;
    struct deferred_page page = {.name = in->name, .fd = -1, .version = in->version};
    if (!in->regular && (page.fd = input_seekable(in, &page.offset)) >= 0)
        in = input_from_descriptor(list->job, page.name, page.fd, page.offset);
    const size_t end = job_ok(list->job) ? page.offset + input_remaining(in) : 0;
    const size_t first = list->count;
    for (struct source *source = source_open(job_ok(list->job) ? in : NULL); source;) {
        page.name = source->name;
        page.page = source->decoder->page;
        page.described = source;
        if (!frame_run_add(list->job, &list->run, source) || !append(list, &page))
            return false;
        const bool goes_on = source_reach_next(source);
        if (source->format->joins)
            page.offset = end - input_remaining(in);
        source = goes_on ? source_next_frame(source) : NULL;
    }
    if (!page.described || !job_ok(list->job))
        return false;
    source_finish(page.described);
    if (list->count > first + 1)
        list->page[first].name = frame_name(list->job, page.described->path, 0);
    return job_ok(list->job);
}

struct frame_files {
    const struct deferred_page *page;
    enum light guess; /* for all the frames that state no light */
};

static const pyr_image *picture_in_page(pyr_job *job, const struct deferred_page *page)
{
    return pyr_collapse(read_source(deferred_source(job, page)), 0);
}

static const pyr_image *picture_in_file(const pyr_frames *frames, size_t index)
{
    const struct frame_files *files = frames->state;
    return image_with_guess(picture_in_page(frames->job, &files->page[index]), files->guess);
}

static enum light guess_light(const struct page_list *list)
{
    enum light_hint hint = HINT_NONE;
    for (size_t i = 0; i < list->count && hint != HINT_STATED_SCENE && job_ok(list->job); i++) {
        if (list->page[i].page.layout.type != PYR_DEPTH_FLOAT)
            continue;
        struct scope *scope = scope_begin(list->job);
        hint = weigh_light(hint, picture_in_page(list->job, &list->page[i]));
        scope_end(scope);
    }
    return light_of_hint(hint);
}

const pyr_frames *pyr_read_frames(pyr_job *job, const char *const *paths, size_t count)
{
    struct page_list list = {.job = job};
    if (!job_ok(job) || (count && !paths && !job_misuse(job, NULL, "the list of paths is NULL")))
        return NULL;
    if (!check_count(job, count))
        return NULL;
    for (size_t i = 0; paths && i < count; i++)
        if (!add_file(&list, paths[i]))
            return NULL;
    const bool aligned =
        list.run.last.aligned && list.run.seen == list.count && list.run.last.frames == list.count;
    if (!frame_run_add(job, &list.run, NULL))
        return NULL;
    const struct frame_files files = {list.page, guess_light(&list)};
    pyr_frames *frames =
        frames_new(job, list.count, picture_in_file, job_copy(job, &files, sizeof files));
    if (frames)
        frames->aligned = aligned;
    return frames;
}
