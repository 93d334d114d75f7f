#include "common/frames.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/batch/batch.h"
#include "common/outputs.h"
#include "common/report.h"
#include "common/result.h"

static const char *const models[] = {[PYR_MOTION_AUTO] = "auto",
                                     [PYR_MOTION_SHIFT] = "shift",
                                     [PYR_MOTION_SIMILARITY] = "similarity",
                                     [PYR_MOTION_HOMOGRAPHY] = "homography"};
const struct value_type motion_value = CHOICE(models);
const struct value_type frame_value = WHOLE(0, 1e9, "a frame's number, from 0");

/* Whether a frame is this page of a file that has several. */
static bool is_page(const pyr_frames *frames, size_t index, const char *path, size_t page)
{
    const char *name = index < pyr_frame_count(frames) ? pyr_frame_name(frames, index) : NULL;
    char *expected = new_string("%s[%zu]", path, page);
    const bool same = name && !strcmp(name, expected);
    free(expected);
    return same;
}

/* Names the outputs of a file's pages, which start at frame `first`. Returns how many it has. */
static size_t name_file_pages(const struct task *task, const pyr_frames *frames, size_t first,
                              const struct file *file, struct output_name *names)
{
    const struct output_name pattern = name_pages(task->tool, file);
    size_t pages = 0;
    for (; is_page(frames, first + pages, file->path, pages); pages++)
        names[pages] =
            (struct output_name){.path = level_path(&pattern, pages), .input = file->path};
    char *folder = folder_of(pattern.path);
    if (!access(folder, W_OK))
        pyr_check_numbered(task->job, pattern.path, pages);
    free(folder);
    free(pattern.path);
    return pages;
}

/* A new array: the output of each frame, in the folder of -O. */
static struct output_name *name_frames(const struct task *task, const pyr_frames *frames)
{
    const size_t count = pyr_frame_count(frames);
    struct output_name *names = must_have(calloc(count + 1, sizeof *names));
    for (size_t i = 0, next = 0; i < task->files->count && next < count; i++) {
        const struct file *file = &task->files->file[i];
        const size_t pages = name_file_pages(task, frames, next, file, names + next);
        if (!pages)
            names[next] = name_output(task->tool, file, false);
        next += pages ? pages : 1;
    }
    return names;
}

/* Makes the folder of -O. The frames are written together, so any clash stops them all. */
static bool prepare_outputs(const struct task *task, const pyr_frames *frames)
{
    const size_t count = pyr_frame_count(frames);
    struct output_name *names = name_frames(task, frames);
    enum exit_status status = prepare_output_folder(names, count, task->files);
    for (size_t i = 0; i < count && status == EXIT_DONE; i++)
        status = report_clash(&names[i]) ? EXIT_USAGE : EXIT_DONE;
    free_output_names(names, count);
    if (status != EXIT_DONE)
        exit((int)status);
    return pyr_status(task->job) == PYR_OK;
}

/* One picture in place of a file of several would be all that is left of them. */
static bool spares_pages(const struct task *task)
{
    if (task->tool->one_task || !task->replaced ||
        pyr_frame_count(pyr_read_frames(task->job, &task->output, 1)) < 2)
        return true;
    report("%s: is not replaced, since it holds several frames; write to another name",
           task->output);
    return false;
}

const pyr_frames *read_frames(const struct task *task)
{
    struct files files = {0};
    files_find(&files, task->inputs, task->count, NULL);
    protect_inputs(task, files_paths(&files), files.count);
    const pyr_frames *frames = !files.incomplete && (shared.output_dir || check_outputs(task->job))
                                   ? pyr_read_frames(task->job, files.paths, files.count)
                                   : NULL;
    files_free(&files);
    result_frames(frames);
    if (!frames || (task->files && !(prepare_outputs(task, frames) && check_outputs(task->job))))
        return NULL;
    return spares_pages(task) ? frames : NULL;
}

bool write_frames(const struct task *task, const pyr_frames *originals, const pyr_frames *results)
{
    if (!task->files)
        return pyr_write_frames(results, task->output, &task->writing);
    const size_t count = pyr_frame_count(originals);
    struct output_name *names = name_frames(task, originals);
    struct task each = *task;
    bool written = count && results;
    const struct timespec newest = newest_input(task);
    for (size_t i = 0, used = 0; written && i < count; i++) {
        if (result_outcomes()[i].reason)
            continue;
        const size_t index = used++;
        each.output = names[i].path;
        if (shared.skip_existing && output_is_finished(&names[i], newest))
            continue;
        written = make_parents(each.output) && pyr_begin_scope(task->job);
        if (written) {
            written = write_image(&each, pyr_frame(results, index));
            pyr_end_scope(task->job);
        }
    }
    free_output_names(names, count);
    return written;
}
