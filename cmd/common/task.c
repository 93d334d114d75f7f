#include "common/task.h"

#include <stdlib.h>
#include <string.h>

#include "common/batch/naming.h"
#include "common/outputs.h"
#include "common/report.h"
#include "common/result.h"

pyr_job *begin_small_job(void)
{
    return pyr_begin(&(struct pyr_settings){
        .threads = 1, .memory = 1, .max_pixels = shared.settings.max_pixels});
}

const char *path_to_read(const char *const *inputs, size_t count, size_t index)
{
    if (index < count)
        return inputs[index];
    return index - count < shared.option_input_count ? shared.option_inputs[index - count] : NULL;
}

/* The result may replace an input only if it lacks nothing that the user did not ask to lose. */
static bool spares_only_copy(const struct task *task)
{
    const char *loss = pyr_loss(task->job);
    if (!loss || !task->replaced)
        return true;
    report("%s: is not replaced, since the result lacks some of what was read (%s); write to "
           "another name",
           task->output, loss);
    return false;
}

/* Whether the outputs are in place, or at least as much of them as their readers wanted. */
static bool work_and_commit(const struct task *task)
{
    pyr_job *job = task->job;
    protect_inputs(task, task->inputs, task->count);
    if (!shared.output_dir)
        check_outputs(job);
    const char *path = NULL;
    for (size_t i = 0; (path = path_to_read(task->inputs, task->count, i)); i++)
        pyr_preopen(job, path);
    const bool done = pyr_status(job) == PYR_OK &&
                      (task->tool->run ? task->tool->run(task) : transform_frames(task, NULL));
    const bool closed = pyr_status(job) == PYR_CLOSED && !pipe_may_cut_off_outputs();
    if (!(done || closed) || !spares_only_copy(task))
        return false;
    if (done && task->reports) {
        char *line = result_line(task, false);
        pyr_write_text(job, line, shared.report);
        free(line);
    }
    return pyr_commit(job) || pyr_status(job) == PYR_CLOSED;
}

enum exit_status write_report_apart(struct task task, const char *text, bool quietly)
{
    task.job = begin_small_job();
    protect_inputs(&task, task.inputs, task.count);
    if (check_text_output(task.job, shared.report) && text)
        pyr_write_text(task.job, text, shared.report);
    const enum pyr_status status = pyr_status(task.job);
    if (!quietly && (status == PYR_FAILED || status == PYR_MISUSE))
        say_with_options(report, pyr_message(task.job));
    pyr_end(task.job);
    return status == PYR_MISUSE ? EXIT_USAGE : status == PYR_FAILED ? EXIT_DATA : EXIT_DONE;
}

/* A job that has stopped writes nothing more, so the report then needs one of its own. */
static bool report_afterwards(const struct task *task, bool failed)
{
    char *line = result_line(task, failed);
    const bool written = write_report_apart(*task, line, failed) == EXIT_DONE;
    free(line);
    return written;
}

/* In a batch, a warning that names no file gets the output's name. */
static void warn_of_task(void *user, const char *message)
{
    const struct task *task = user;
    char *text = shared.output_dir && task->output && !strstr(message, ": ")
                     ? new_string("%s: %s", task->output, message)
                     : new_string("%s", message);
    say_with_options(warning, text);
    free(text);
}

enum exit_status run_task(const struct tool *tool, struct pyr_settings settings, struct task task)
{
    settings.warn = warn_of_task;
    settings.hold_outputs = true;
    settings.replaces = task.replaced = replaced_input(&task);
    settings.user = &task;
    task.tool = tool;
    task.job = pyr_begin(&settings);
    task.writing.flatten = tool->flattens;
    bool done = work_and_commit(&task);
    const enum pyr_status status = pyr_status(task.job);
    report_progress_ends();
    if (!done && status != PYR_OK)
        say_with_options(report, pyr_message(task.job));
    pyr_end(task.job);
    if (status == PYR_MISUSE)
        return EXIT_USAGE;
    if (task.reports && (!done || status != PYR_OK))
        done = report_afterwards(&task, !done) && done;
    return done ? EXIT_DONE : EXIT_DATA;
}

enum exit_status run_only_task(const struct tool *tool, struct task task)
{
    check_output_names(task.inputs, task.count);
    struct pyr_settings settings = shared.settings;
    settings.progress = report_progress;
    settings.stage = report_stage;
    task.reports = shared.report;
    return run_task(tool, settings, task);
}

const pyr_image *in_chosen_light(const pyr_image *image)
{
    return shared.linear ? pyr_linear(image) : image;
}

const pyr_image *as_picture(const pyr_image *image)
{
    return in_chosen_light(pyr_collapse(image, 0));
}

bool choose_destination(const struct task *task, const pyr_image *image, struct destination *to)
{
    struct pyr_shape shape;
    if (!pyr_shape(image, 0, &shape))
        return false;
    *to = (struct destination){task->output, task->writing};
    if (task->pyramid_output && task->pyramid_output->path && task->tool->is_pyramid(&shape)) {
        to->path = task->pyramid_output->path;
        to->options.numbered = task->pyramid_output->numbered;
        result_output(to->path);
    }
    if (shared.output_dir && !to->options.format && !pyr_format_of_name(to->path))
        to->options.format = writable_format(shape.format);
    return true;
}

enum pyr_format destination_format_of(const struct task *task, const pyr_image *image)
{
    struct destination to;
    if (!shared.output_dir)
        return output_format();
    if (!choose_destination(task, image, &to))
        return PYR_FORMAT_AUTO;
    return to.options.format ? to.options.format : pyr_format_of_name(to.path);
}

bool writes_floats(const struct task *task, const pyr_image *image)
{
    struct pyr_format_info info;
    const enum pyr_format format = destination_format_of(task, image);
    const enum pyr_depth depth = task->writing.depth;
    return depth ? depth == PYR_DEPTH_FLOAT || format == PYR_EXR
                 : !pyr_format_info(format, &info) || info.floats;
}

bool write_image(const struct task *task, const pyr_image *image)
{
    struct destination to;
    return choose_destination(task, image, &to) && pyr_write(image, to.path, &to.options);
}
