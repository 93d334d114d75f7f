/* Writes frames one at a time, so that memory does not grow with their number. */
#include "frames/frames.h"
#include "graph/scheduler.h"
#include "io/destination.h"
#include "io/write.h"

bool pyr_write_frames(const pyr_frames *frames, const char *path, const struct pyr_output *options)
{
    if (!frames_ok(frames))
        return false;
    pyr_job *job = frames->job;
    struct pyr_output each = options ? *options : (struct pyr_output){0};
    const bool numbered = each.numbered && numbered_picture_path(job, path, 0);
    struct page_series series = {.count = frames->count};
    each.numbered = false;
    graph_expect_runs(job, frames->count);
    for (size_t i = 0; i < frames->count && job_ok(job); i++) {
        const char *name = numbered ? numbered_picture_path(job, path, i) : path;
        write_uncommitted(pyr_frame(frames, i), name, &each, numbered ? NULL : &series);
    }
    return output_commit(job);
}
