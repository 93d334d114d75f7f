#include "frames.h"

#include <stdlib.h>

#include "files.h"
#include "report.h"

const pyr_frames *read_frames(const struct task *task)
{
    struct files files = {0};
    for (size_t i = 0; i < task->count; i++)
        files_add(&files, task->inputs[i]);
    const char **paths = must_have(calloc(files.count + 1, sizeof *paths));
    for (size_t i = 0; i < files.count; i++)
        paths[i] = files.file[i].path;
    const pyr_frames *frames =
        files.incomplete ? NULL : pyr_read_frames(task->job, paths, files.count);
    free(paths);
    files_free(&files);
    return frames;
}
