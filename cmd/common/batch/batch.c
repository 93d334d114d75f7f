/* From the operands of -O to tasks, each with an output that is safe to write. */
#include "common/batch/batch.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/outputs.h"
#include "common/report.h"
#include "common/result.h"
#include "common/task.h"

struct batch {
    const struct tool *tool;
    struct files files;
    struct task *tasks;
    size_t count;
    const char **inputs; /* of all tasks, one after another */
    size_t input_count;
    struct output_name *outputs; /* two for each task: its own, and its pyramid_output */
    FILE *lines;                 /* of the report, in memory */
};

/* Reads the header. A file that cannot be read is reported by its own task. */
static bool holds_pyramid(const struct tool *tool, const char *path)
{
    struct pyr_shape shape;
    pyr_job *job = begin_small_job();
    const bool is_pyramid = pyr_shape(pyr_read(job, path), 0, &shape) && tool->is_pyramid(&shape);
    pyr_end(job);
    return is_pyramid;
}

/* A pipe cannot be read twice, so it gets both names, and its task chooses. */
static void name_outputs(const struct tool *tool, const struct file *file,
                         struct output_name names[2])
{
    names[0] = name_output(tool, file, false);
    if (!tool->is_pyramid)
        return;
    struct stat status;
    const struct output_name other = name_output(tool, file, true);
    const bool matters = strcmp(other.path, names[0].path) != 0 && !stat(file->path, &status);
    if (matters && !S_ISREG(status.st_mode)) {
        names[1] = other;
    } else if (matters && holds_pyramid(tool, file->path)) {
        free(names[0].path);
        names[0] = other;
    } else {
        free(other.path);
    }
}

/* Where the run of files ends that come from one folder, or that were all given by name. */
static size_t end_of_folder(const struct files *files, size_t first)
{
    size_t end = first;
    while (end < files->count && files->file[end].folder == files->file[first].folder)
        end++;
    return end;
}

/* Its inputs are those of some sorted files that have the same first one as file `first`. */
static void add_task(struct batch *batch, const size_t *firsts, size_t first, size_t end)
{
    struct output_name *names = &batch->outputs[2 * batch->count];
    struct task *task = &batch->tasks[batch->count++];
    name_outputs(batch->tool, &batch->files.file[first], names);
    *task = (struct task){.tool = batch->tool,
                          .inputs = batch->inputs + batch->input_count,
                          .output = names[0].path,
                          .writing = shared.writing,
                          .pyramid_output = &names[1]};
    for (size_t i = first; i < end; i++) {
        if (firsts[i] == firsts[first]) {
            batch->inputs[batch->input_count++] = batch->files.file[i].path;
            task->count++;
        }
    }
    task->writing.numbered = names[0].numbered;
}

/* Its error has just been reported. */
static void fail_task(struct batch *batch, const struct task *task)
{
    char *line = result_line(task, true);
    (void)fputs(line, batch->lines);
    free(line);
    batch->files.incomplete = true;
}

static void plan_tasks(struct batch *batch)
{
    struct files *files = &batch->files;
    const char *const *paths = files_paths(files);
    size_t *firsts = must_have(calloc(files->count + 1, sizeof *firsts));
    for (size_t first = 0, end = 0; first < files->count;) {
        if (first == end)
            end = end_of_folder(files, first);
        result_reset();
        const size_t size =
            batch->tool->group ? batch->tool->group(paths + first, end - first, firsts + first) : 1;
        for (size_t i = 0; i < size; i++)
            if (firsts[first + i] == i)
                add_task(batch, firsts, first + i, first + size);
        if (!size)
            fail_task(
                batch,
                &(struct task){.tool = batch->tool, .inputs = paths + first, .count = end - first});
        first = size ? first + size : end;
    }
    if (files->count && !batch->count && !files->incomplete) {
        report("all the files are left out, so there is nothing to make");
        files->incomplete = true;
    }
    free(firsts);
}

/* Drops the tasks that clash, and those that are done already. */
static void choose_tasks(struct batch *batch, struct drains *drains)
{
    const size_t count = batch->count;
    batch->count = 0;
    for (size_t i = 0; i < count; i++) {
        const struct task task = batch->tasks[i];
        const struct output_name *own = &batch->outputs[2 * i], *other = own + 1;
        const struct timespec newest =
            shared.skip_existing ? newest_input(&task) : (struct timespec){0};
        result_reset();
        if (report_clash(own) || report_clash(other)) {
            fail_task(batch, &task);
        } else if (!shared.skip_existing ||
                   !(output_is_finished(own, newest) || output_is_finished(other, newest))) {
            batch->tasks[batch->count++] = task;
            continue;
        }
        for (size_t input = 0; input < task.count; input++)
            drain_if_fifo(drains, task.inputs[input]);
    }
}

enum exit_status prepare_output_folder(struct output_name *outputs, size_t count,
                                       const struct files *inputs)
{
    if (!outputs_spare_inputs(outputs, count, inputs))
        return EXIT_USAGE;
    char *inside = join_path(shared.output_dir, "");
    const bool is_new = access(inside, F_OK) != 0;
    const bool have_folder = make_parents(inside);
    /* All the outputs may go to subfolders, or be there already. */
    const bool may_be_read_only = shared.recursive || shared.skip_existing;
    const bool writable = have_folder && (may_be_read_only || !access(inside, W_OK));
    if (have_folder && !writable)
        report("%s: %s: this folder is read-only; choose another", shared.output_dir,
               strerror(errno));
    free(inside);
    if (!writable)
        return EXIT_DATA;
    /* Only now can a path such as new/.. be followed. */
    return is_new && !outputs_spare_inputs(outputs, count, inputs) ? EXIT_USAGE : EXIT_DONE;
}

/* Writes the report; or, with no text, checks that it could. */
static enum exit_status write_report(const struct batch *batch, const char *text)
{
    const struct task all = {.inputs = batch->files.paths, .count = batch->files.count};
    return shared.report ? write_report_apart(all, text, false) : EXIT_DONE;
}

static enum exit_status run_many_tasks(struct batch *batch)
{
    const size_t most = batch->files.count + 1;
    char *lines = NULL;
    size_t size = 0;
    batch->tasks = must_have(calloc(most, sizeof *batch->tasks));
    batch->inputs = must_have(calloc(most, sizeof *batch->inputs));
    batch->outputs = must_have(calloc(2 * most, sizeof *batch->outputs));
    batch->lines = must_have(open_memstream(&lines, &size));
    plan_tasks(batch);
    enum exit_status status =
        prepare_output_folder(batch->outputs, 2 * batch->count, &batch->files);
    status = status == EXIT_DONE ? write_report(batch, NULL) : status;
    if (status == EXIT_DONE) {
        struct drains drains = {0};
        choose_tasks(batch, &drains);
        status = run_in_workers(batch->tool, batch->tasks, batch->count, batch->lines);
        finish_drains(&drains);
        const bool whole = !fflush(batch->lines) && !ferror(batch->lines);
        const enum exit_status reported = write_report(batch, must_have(whole ? lines : NULL));
        status = status == EXIT_DONE ? reported : status;
    }
    (void)fclose(batch->lines);
    free(lines);
    free_output_names(batch->outputs, 2 * most);
    free(batch->inputs);
    free(batch->tasks);
    return status;
}

/* read_frames names and checks the outputs, once it knows how many frames each file has. */
static enum exit_status run_one_task(struct batch *batch)
{
    if (batch->files.incomplete)
        return EXIT_DATA;
    return run_only_task(batch->tool, (struct task){.inputs = files_paths(&batch->files),
                                                    .count = batch->files.count,
                                                    .writing = shared.writing,
                                                    .files = &batch->files});
}

static void check_usage(const struct tool *tool, const char *const *operands, size_t count)
{
    if (shared.output)
        usage_error("give -o FILE or -O DIR, not both");
    if (!count && !shared.files0_from)
        usage_error("-O needs files or folders to work on");
    for (size_t i = 0; i < count; i++)
        if (!strcmp(operands[i], "-"))
            usage_error("-O names each output after its input, so it cannot take standard input");
    if (tool->one_task)
        return;
    for (size_t i = 0; i < shared.option_output_count; i++)
        if (shared.option_outputs[i].target != &shared.report)
            usage_error("%s: each task of a batch would write it, so it does not go with -O",
                        shared.option_outputs[i].path);
    for (size_t i = 0; i < shared.option_input_count; i++) {
        const char *path = shared.option_inputs[i];
        struct stat status;
        if (!strcmp(path, "-") || (!stat(path, &status) && !S_ISREG(status.st_mode)))
            usage_error("%s: a batch reads it for each input, so it must be a regular file", path);
    }
}

enum exit_status run_batch(const struct tool *tool, const char *const *operands, size_t count)
{
    check_usage(tool, operands, count);
    struct batch batch = {.tool = tool, .files.once = !tool->group};
    files_find(&batch.files, operands, count, shared.files0_from);
    if (!batch.files.count && !batch.files.incomplete)
        warning("found no images%s", shared.recursive ? "" : "; try -r");
    const enum exit_status status = tool->one_task ? run_one_task(&batch) : run_many_tasks(&batch);
    const bool incomplete = batch.files.incomplete;
    files_free(&batch.files);
    return status == EXIT_DONE && incomplete ? EXIT_DATA : status;
}
