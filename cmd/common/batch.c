/*
 * Each file gets a process of its own, with a share of the threads and the memory. Files then
 * never wait on each other's decoders, and nothing that one of them does outlives it.
 */
#include "batch.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "naming.h"
#include "report.h"
#include "task.h"

struct batch {
    const struct tool *tool;
    struct files files;
    struct pyr_settings settings; /* of the whole batch, with the defaults filled in */
    size_t workers;               /* files at once */
    struct {
        pid_t pid;
        const struct file *file;
    } running[PYR_MAX_THREADS];
    size_t busy, done;
    bool failed, misused;
};

/* Creates the folders that lead to a path. */
static bool make_parents(char *path)
{
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        struct stat status;
        *slash = '\0';
        if (mkdir(path, 0777) && (stat(path, &status) || !S_ISDIR(status.st_mode))) {
            report("%s: cannot make this folder: %s", path, strerror(errno));
            return false;
        }
        *slash = '/';
    }
    return true;
}

_Noreturn static void work_on(const struct batch *batch, size_t index, pid_t parent)
{
    if (prctl(PR_SET_PDEATHSIG, SIGTERM) || getppid() != parent)
        _exit(EXIT_DATA);
    struct pyr_settings settings = batch->settings;
    settings.memory = settings.memory / batch->workers + 1;
    if (index + batch->workers <
        batch->files.count) /* the last ones take the CPUs that fall idle */
        settings.threads /= batch->workers;

    const struct file *file = &batch->files.file[index];
    const char *input = file->path;
    const struct output_name output = name_output(batch->tool, file);
    struct task task = {
        .inputs = &input, .count = 1, .output = output.path, .writing = shared.writing};
    task.writing.numbered = output.numbered;
    _exit((int)(make_parents(output.path) ? run_task(batch->tool, settings, task) : EXIT_DATA));
}

static void wait_for_one(struct batch *batch)
{
    int status = 0;
    const pid_t pid = wait(&status);
    if (pid < 0 && errno != EINTR) {
        report("cannot wait for a worker: %s", strerror(errno));
        exit(EXIT_DATA);
    }
    for (size_t i = 0; i < batch->busy; i++) {
        if (batch->running[i].pid != pid)
            continue;
        if (WIFSIGNALED(status))
            report("%s: %s", batch->running[i].file->path, strsignal(WTERMSIG(status)));
        batch->failed = batch->failed || status;
        batch->misused = batch->misused || (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_USAGE);
        batch->running[i] = batch->running[--batch->busy];
        report_files(++batch->done, batch->files.count);
    }
}

static void start(struct batch *batch, size_t index)
{
    const struct file *file = &batch->files.file[index];
    const pid_t parent = getpid(), pid = fork();
    if (!pid)
        work_on(batch, index, parent);
    if (pid < 0) {
        report("%s: cannot start a process: %s", file->path, strerror(errno));
        batch->failed = true;
        return;
    }
    batch->running[batch->busy].pid = pid;
    batch->running[batch->busy++].file = file;
}

static void drop_finished(const struct tool *tool, struct files *files)
{
    size_t kept = 0;
    for (size_t i = 0; i < files->count; i++) {
        const struct output_name output = name_output(tool, &files->file[i]);
        if (output_exists(output))
            free(files->file[i].path);
        else
            files->file[kept++] = files->file[i];
        free(output.path);
    }
    files->count = kept;
}

static enum exit_status work_through(struct batch *batch)
{
    if (!outputs_are_distinct(batch->tool, &batch->files))
        return EXIT_USAGE;
    if (!batch->files.count && !batch->files.incomplete)
        report_warning(NULL, shared.recursive ? "found no images" : "found no images; try -r");
    char *inside = join_path(shared.output_dir, "", 0, "");
    const bool is_new = access(inside, F_OK) != 0;
    const bool have_folder = make_parents(inside);
    free(inside);
    if (!have_folder)
        return EXIT_DATA;
    if (is_new && !outputs_are_distinct(batch->tool, &batch->files)) /* it may be new/.. */
        return EXIT_USAGE;
    if (shared.skip_existing)
        drop_finished(batch->tool, &batch->files);

    const size_t count = batch->files.count;
    batch->workers = batch->settings.threads < count ? batch->settings.threads : count;
    (void)signal(SIGCHLD, SIG_DFL);
    for (size_t next = 0; next < count || batch->busy;) {
        if (next < count && batch->workers && batch->busy < batch->workers)
            start(batch, next++);
        else
            wait_for_one(batch);
    }
    report_progress_ends();
    return batch->misused                             ? EXIT_USAGE
           : batch->failed || batch->files.incomplete ? EXIT_DATA
                                                      : EXIT_DONE;
}

enum exit_status run_batch(const struct tool *tool, const char *const *operands, size_t count)
{
    if (shared.output)
        usage_error("give -o FILE or -O DIR, not both");
    if (!count && !shared.files0_from)
        usage_error("-O needs files or folders to work on");
    for (size_t i = 0; i < count; i++)
        if (!strcmp(operands[i], "-"))
            usage_error("-O names each output after its input, so it cannot take standard input");
    for (size_t i = 0; i < shared.option_input_count; i++) {
        const char *path = shared.option_inputs[i];
        struct stat status;
        if (!strcmp(path, "-") || (!stat(path, &status) && !S_ISREG(status.st_mode)))
            usage_error("%s: a batch reads it for each input, so it must be a regular file", path);
    }

    struct batch batch = {.tool = tool, .settings = shared.settings};
    pyr_defaults(&batch.settings);
    for (size_t i = 0; i < count; i++)
        files_add(&batch.files, operands[i]);
    if (shared.files0_from)
        files_add_listed(&batch.files, shared.files0_from);
    const enum exit_status status = work_through(&batch);
    files_free(&batch.files);
    return status;
}
