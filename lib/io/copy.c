/* A copy of a file's bytes, which keeps what no encoder would: its quality, and all that it embeds.
 */
#include "file/input.h"
#include "file/output.h"
#include "frames/frames.h"
#include "graph/scheduler.h"
#include "pyramid/reduced.h"

enum { CHEAPEST_DIVISOR = 8 };

/* Decodes every frame, to find any damage. */
static bool is_sound(pyr_job *job, const char *path)
{
    const pyr_frames *frames = pyr_read_frames(job, &path, 1);
    for (size_t i = 0; i < pyr_frame_count(frames); i++) {
        struct scope *scope = scope_begin(job);
        struct reduced at =
            picture_reduced(pyr_frame(frames, i), CHEAPEST_DIVISOR, REDUCE_AT_SOURCE);
        graph_run(job, &at.rows, 1);
        scope_end(scope);
    }
    return job_ok(job);
}

bool pyr_copy(pyr_job *job, const char *from, const char *to)
{
    struct input *in = job_ok(job) ? input_open(job, from) : NULL;
    if (in && !in->regular)
        return job_misuse(job, in->name, "only a regular file can be copied");
    struct output *out = in && is_sound(job, from) ? output_open(job, to, CONTENT_BINARY) : NULL;
    while (out && input_peek(in, INPUT_PEEK_MAX) &&
           output_write(out, in->next, (size_t)(in->end - in->next)))
        in->next = in->end;
    return out && input_check_version(in) && output_finish(out);
}
