/* The loop of every tool that makes an image from an image. */
#include <math.h>
#include <string.h>
#include <sys/stat.h>

#include "common/outputs.h"
#include "common/report.h"
#include "common/result.h"
#include "common/task.h"

static bool can_read_again(const char *path)
{
    struct stat status;
    return strcmp(path, "-") != 0 && !stat(path, &status) && S_ISREG(status.st_mode);
}

const pyr_image *option_image(const struct task *task, const char *path)
{
    for (size_t i = 0; task->kept && i < shared.option_input_count; i++)
        if (shared.option_inputs[i] == path && task->kept[i])
            return task->kept[i];
    return path ? pyr_read(task->job, path) : NULL;
}

/*
 * How many frames of the first one's size the input amounts to, or 0 if that is unknown. Only a
 * TIFF needs it, to choose offsets of 64 bits in time.
 */
static size_t expected_frames(const struct task *task, const struct destination *to)
{
    const enum pyr_format named =
        shared.output_dir ? pyr_format_of_name(to->path) : output_format();
    if ((to->options.format ? to->options.format : named) != PYR_TIFF ||
        !can_read_again(task->inputs[0]))
        return 0;
    pyr_job *job = begin_small_job();
    pyr_reader *reader = pyr_open_reader(job, task->inputs[0], NULL);
    double first = 0, total = 0;
    for (struct pyr_shape shape; pyr_shape(pyr_read_next(reader), 0, &shape);) {
        total += (double)((shape.width * shape.height * shape.channels) << shape.depth);
        first = first > 0 ? first : total;
    }
    pyr_end(job);
    return first > 0 ? (size_t)ceil(total / first) : 0;
}

static pyr_writer *open_writer(const struct task *task, const pyr_image *first)
{
    struct destination to;
    return choose_destination(task, first, &to)
               ? pyr_open_writer(task->job, to.path, &to.options, expected_frames(task, &to))
               : NULL;
}

bool transform_frames(const struct task *task, const struct pyr_levels *levels)
{
    const pyr_image *kept[MOST_OPTION_INPUTS] = {0};
    struct task each = *task;
    each.kept = kept;
    pyr_job *job = task->job;
    pyr_reader *reader = pyr_open_reader(job, task->inputs[0], levels);
    for (size_t i = 0; i < shared.option_input_count; i++)
        if (!can_read_again(shared.option_inputs[i]))
            kept[i] = pyr_keep(pyr_read(job, shared.option_inputs[i]));

    pyr_writer *writer = NULL;
    for (size_t done = 0; (!done || pyr_has_room(writer)) && pyr_begin_scope(job); done++) {
        const pyr_image *frame = pyr_read_next(reader);
        result_page_count(done + (frame != NULL));
        if (frame && done)
            report_frames(done);
        const pyr_image *result = frame ? task->tool->transform(&each, frame) : NULL;
        if (!done)
            writer = open_writer(task, result);
        const bool written = frame && pyr_write_next(writer, result);
        pyr_end_scope(job);
        if (!written)
            break;
    }
    pyr_close_reader(reader);
    return pyr_close_writer(writer);
}
