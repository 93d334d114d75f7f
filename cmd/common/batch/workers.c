/*
 * Each task gets a process of its own, with a share of the threads and the memory. Tasks then
 * never wait on each other's decoders, and nothing that one of them does outlives it.
 *
 * One program may feed several FIFOs, as tee does, and it stops unless all of them are read. So
 * the tasks that read FIFOs start together, however few the threads.
 */
#include "common/batch/batch.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/paths.h"
#include "common/report.h"
#include "common/result.h"
#include "common/task.h"

struct worker_process {
    pid_t pid;
    const struct task *task;
    int line; /* a file in memory for its line of the report, or -1 */
};

struct process_pool {
    const struct tool *tool;
    const struct task *tasks;
    size_t count;
    struct pyr_settings settings; /* of the whole batch, with the defaults filled in */
    size_t width;                 /* tasks at once */
    size_t first_fifo, fifos;     /* the run of tasks that read FIFOs */
    struct worker_process *running;
    char **lines; /* of the report, for each task that has ended */
    size_t busy, done;
    enum exit_status status;
};

static bool reads_fifo(const struct task *task)
{
    struct stat status;
    for (size_t i = 0; i < task->count; i++)
        if (!stat(task->inputs[i], &status) && S_ISFIFO(status.st_mode))
            return true;
    return false;
}

/* Moves the tasks that read FIFOs up behind the first of them. */
static void gather_fifos(struct process_pool *pool, struct task *tasks)
{
    for (size_t i = 0; i < pool->count; i++) {
        if (!reads_fifo(&tasks[i]))
            continue;
        if (!pool->fifos)
            pool->first_fifo = i;
        const struct task moved = tasks[i];
        tasks[i] = tasks[pool->first_fifo + pool->fifos];
        tasks[pool->first_fifo + pool->fifos++] = moved;
    }
}

static bool follows_a_fifo(const struct process_pool *pool, size_t index)
{
    return index > pool->first_fifo && index < pool->first_fifo + pool->fifos;
}

_Noreturn static void work_on(const struct process_pool *pool, size_t index, pid_t parent, int line)
{
    if (prctl(PR_SET_PDEATHSIG, SIGTERM) || getppid() != parent)
        _exit(EXIT_DATA);
    struct pyr_settings settings = pool->settings;
    settings.memory = settings.memory / (pool->fifos > pool->width ? pool->fifos : pool->width) + 1;
    if (index + pool->width < pool->count) /* the last ones take the CPUs that fall idle */
        settings.threads = settings.threads > pool->width ? settings.threads / pool->width : 1;
    const struct task *task = &pool->tasks[index];
    const enum exit_status status =
        make_parents(task->output) ? run_task(pool->tool, settings, *task) : EXIT_DATA;
    const bool told = line < 0 || dprintf(line, "%s", result_line(task, status != EXIT_DONE)) > 0;
    _exit(told ? (int)status : EXIT_DATA);
}

/* A task that died, or never started, has left no line; its error has just been reported. */
static void collect_line(const struct process_pool *pool, const struct worker_process *worker)
{
    if (!shared.report)
        return;
    const off_t size = worker->line < 0 ? 0 : lseek(worker->line, 0, SEEK_END);
    char *line = size > 0 ? must_have(calloc((size_t)size + 1, 1)) : NULL;
    if (!line || pread(worker->line, line, (size_t)size, 0) != size || line[size - 1] != '\n') {
        free(line);
        line = result_line(worker->task, true);
    }
    pool->lines[worker->task - pool->tasks] = line;
    if (worker->line >= 0)
        close(worker->line);
}

static void note_status(struct process_pool *pool, enum exit_status status)
{
    pool->status = status > pool->status ? status : pool->status;
}

static void wait_for_one(struct process_pool *pool)
{
    int status = 0;
    const pid_t pid = wait(&status);
    if (pid < 0 && errno != EINTR) {
        report("cannot wait for a worker: %s", strerror(errno));
        exit(EXIT_DATA);
    }
    for (size_t i = 0; i < pool->busy; i++) {
        if (pool->running[i].pid != pid)
            continue;
        result_reset();
        if (WIFSIGNALED(status))
            report("%s: %s", pool->running[i].task->inputs[0], strsignal(WTERMSIG(status)));
        const bool misused = WIFEXITED(status) && WEXITSTATUS(status) == EXIT_USAGE;
        note_status(pool, misused ? EXIT_USAGE : status ? EXIT_DATA : EXIT_DONE);
        collect_line(pool, &pool->running[i]);
        pool->running[i] = pool->running[--pool->busy];
        report_files(++pool->done, pool->count);
    }
}

static void start(struct process_pool *pool, size_t index)
{
    const struct task *task = &pool->tasks[index];
    const pid_t parent = getpid();
    result_reset();
    const int line = shared.report ? memfd_create("report", MFD_CLOEXEC) : -1;
    const struct worker_process worker = {shared.report && line < 0 ? -1 : fork(), task, line};
    if (!worker.pid)
        work_on(pool, index, parent, line);
    if (worker.pid > 0) {
        pool->running[pool->busy++] = worker;
        return;
    }
    report("%s: cannot start a process: %s", task->inputs[0], strerror(errno));
    note_status(pool, EXIT_DATA);
    collect_line(pool, &worker);
}

/* A task that replaces a file waits for the disk. Unless -j says otherwise, more fill that time. */
static size_t tasks_at_once(const struct process_pool *pool)
{
    const size_t threads = pool->settings.threads;
    const bool replaces = pool->count && !access(pool->tasks->output, F_OK);
    const size_t most =
        replaces && !shared.settings.threads ? threads + (threads + 1) / 2 : threads;
    return most < pool->count ? most : pool->count;
}

enum exit_status run_in_workers(const struct tool *tool, struct task *tasks, size_t count,
                                FILE *lines)
{
    struct process_pool pool = {
        .tool = tool, .tasks = tasks, .count = count, .settings = shared.settings};
    pyr_defaults(&pool.settings);
    pool.width = tasks_at_once(&pool);
    if (!pool.width)
        return EXIT_DONE;
    gather_fifos(&pool, tasks);
    pool.running = must_have(calloc(pool.width + pool.fifos, sizeof *pool.running));
    pool.lines = must_have(calloc(count, sizeof *pool.lines));
    (void)signal(SIGCHLD, SIG_DFL);
    for (size_t next = 0; next < count || pool.busy;) {
        if (next < count && (pool.busy < pool.width || follows_a_fifo(&pool, next)))
            start(&pool, next++);
        else
            wait_for_one(&pool);
    }
    report_progress_ends();
    for (size_t i = 0; i < count; i++) {
        (void)fputs(pool.lines[i] ? pool.lines[i] : "", lines);
        free(pool.lines[i]);
    }
    free(pool.lines);
    free(pool.running);
    return pool.status;
}
