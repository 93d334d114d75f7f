#include "common/frames.h"

#include <stdlib.h>
#include <string.h>

#include "common/batch/batch.h"
#include "common/report.h"

/* Whether a frame is this page of a file that has several. */
static bool is_page(const pyr_frames *frames, size_t index, const char *path, size_t page)
{
    const char *name = index < pyr_frame_count(frames) ? pyr_frame_name(frames, index) : NULL;
    char *expected = new_string("%s[%zu]", path, page);
    const bool same = name && !strcmp(name, expected);
    free(expected);
    return same;
}

/* A new array: the output of each frame, in the folder of -O. */
static struct output_name *name_frames(const struct task *task, const pyr_frames *frames)
{
    const size_t count = pyr_frame_count(frames);
    struct output_name *names = must_have(calloc(count + 1, sizeof *names));
    for (size_t i = 0, next = 0; i < task->files->count && next < count; i++) {
        const struct file *file = &task->files->file[i];
        size_t page = 0;
        while (is_page(frames, next, file->path, page))
            names[next++] = name_page(task->tool, file, page++);
        if (!page)
            names[next++] = name_output(task->tool, file, false);
    }
    return names;
}

static void prepare_outputs(const struct task *task, const pyr_frames *frames)
{
    const size_t count = pyr_frame_count(frames);
    struct output_name *names = name_frames(task, frames);
    const enum exit_status status = prepare_output_folder(names, count, task->files);
    free_output_names(names, count);
    if (status != EXIT_DONE)
        exit((int)status);
}

const pyr_frames *read_frames(const struct task *task)
{
    struct files files = {0};
    files_find(&files, task->inputs, task->count, NULL);
    const pyr_frames *frames =
        files.incomplete ? NULL : pyr_read_frames(task->job, files_paths(&files), files.count);
    files_free(&files);
    if (frames && task->files)
        prepare_outputs(task, frames);
    return frames;
}

bool write_frames(const struct task *task, const pyr_frames *originals, const pyr_frames *results)
{
    if (!task->files)
        return pyr_write_frames(results, task->output, &task->writing);
    const size_t count = pyr_frame_count(originals);
    struct output_name *names = name_frames(task, originals);
    struct task each = *task;
    bool written = count && results;
    for (size_t i = 0; written && i < count; i++) {
        each.output = names[i].path;
        if (shared.skip_existing && output_is_finished(&names[i]))
            continue;
        written = make_parents(each.output) && pyr_begin_scope(task->job);
        if (written) {
            written = write_image(&each, pyr_frame(results, i));
            pyr_end_scope(task->job);
        }
    }
    free_output_names(names, count);
    return written;
}
