#include "common/task.h"

#include "common/batch/naming.h"
#include "common/hints.h"
#include "common/report.h"

enum exit_status run_task(const struct tool *tool, struct pyr_settings settings, struct task task)
{
    settings.warn = report_warning;
    task.tool = tool;
    task.job = pyr_begin(&settings);
    task.writing.flatten = tool->flattens;
    for (size_t i = 0; i < task.count; i++)
        pyr_preopen(task.job, task.inputs[i]);
    for (size_t i = 0; i < shared.option_input_count; i++)
        pyr_preopen(task.job, shared.option_inputs[i]);
    const bool done = pyr_status(task.job) == PYR_OK && tool->run(&task);
    const enum pyr_status status = pyr_status(task.job);
    report_progress_ends();
    if (status == PYR_FAILED || status == PYR_MISUSE)
        say_with_options(report, pyr_message(task.job));
    pyr_end(task.job);
    return done || status == PYR_CLOSED ? EXIT_DONE : status == PYR_MISUSE ? EXIT_USAGE : EXIT_DATA;
}

const pyr_image *in_chosen_light(const pyr_image *image)
{
    return shared.linear ? pyr_linear(image) : image;
}

const pyr_image *read_image(const struct task *task, const char *path)
{
    return in_chosen_light(pyr_read(task->job, path));
}

const pyr_image *read_picture(const struct task *task, const char *path)
{
    return in_chosen_light(pyr_collapse(pyr_read(task->job, path), 0));
}

bool write_image(const struct task *task, const pyr_image *image)
{
    struct pyr_output options = task->writing;
    struct pyr_shape shape;
    if (!pyr_shape(image, 0, &shape))
        return false;
    const char *path = task->output;
    if (task->pyramid_output && task->pyramid_output->path && task->tool->is_pyramid(&shape)) {
        path = task->pyramid_output->path;
        options.numbered = task->pyramid_output->numbered;
    }
    if (shared.output_dir && !options.format && !pyr_format_of_name(path))
        options.format = writable_format(shape.format);
    return pyr_write(image, path, &options);
}
