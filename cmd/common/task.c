#include "common/task.h"

#include "common/batch/naming.h"
#include "common/report.h"

enum exit_status run_task(const struct tool *tool, struct pyr_settings settings, struct task task)
{
    settings.warn = report_warning;
    settings.hold_outputs = true;
    task.tool = tool;
    task.job = pyr_begin(&settings);
    task.writing.flatten = tool->flattens;
    for (size_t i = 0; i < task.count; i++)
        pyr_preopen(task.job, task.inputs[i]);
    for (size_t i = 0; i < shared.option_input_count; i++)
        pyr_preopen(task.job, shared.option_inputs[i]);
    bool done = pyr_status(task.job) == PYR_OK &&
                (tool->run ? tool->run(&task) : transform_frames(&task, NULL));
    if (done || pyr_status(task.job) == PYR_CLOSED)
        done = pyr_commit(task.job);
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
    }
    if (shared.output_dir && !to->options.format && !pyr_format_of_name(to->path))
        to->options.format = writable_format(shape.format);
    return true;
}

bool write_image(const struct task *task, const pyr_image *image)
{
    struct destination to;
    return choose_destination(task, image, &to) && pyr_write(image, to.path, &to.options);
}
