#include "file/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/locale.h"
#include "core/owner.h"
#include "file/descriptor.h"

enum { BUFFER_SIZE = 16 * 1024, SMALL_PIPE = 64 * 1024, MOST_OPEN_FILES = 100 };

struct output {
    pyr_job *job;
    struct output *older;
    size_t number; /* of older ones */
    enum content content;
    int fd;
    struct atomic_file *atomic; /* NULL when writing directly */
    int pipe_ticket;            /* from enlarge_pipe */
    size_t sent, buffered;
    char *buffer; /* NULL once it is closed */
    char name[];
};

static void discard(void *object)
{
    struct output *out = object;
    atomic_file_free(out->atomic);
    out->atomic = NULL;
    free(out->buffer);
    out->buffer = NULL;
    if (out->fd >= 0)
        close(out->fd);
    if (out->pipe_ticket >= 0)
        close(out->pipe_ticket);
    out->fd = out->pipe_ticket = -1;
}

/* Such a path names a descriptor that is open already, perhaps for appending. */
static bool names_descriptor(const char *path)
{
    return !strcmp(path, "/dev/stderr") || !strncmp(path, "/dev/fd/", strlen("/dev/fd/")) ||
           !strncmp(path, "/proc/self/fd/", strlen("/proc/self/fd/"));
}

static bool is_standard(const char *path)
{
    return !path || !strcmp(path, "-") || !strcmp(path, "/dev/stdout");
}

static bool refuse_terminal(pyr_job *job, const char *name)
{
    return job_misuse(job, name, "is a terminal; use a file, or a pipe");
}

bool output_check(pyr_job *job, const char *path, enum content content)
{
    if (is_standard(path))
        return content == CONTENT_BINARY && isatty(STDOUT_FILENO)
                   ? refuse_terminal(job, "standard output")
                   : job_ok(job);
    struct stat status;
    const bool exists = !stat(path, &status);
    if (content == CONTENT_FILES && exists && !S_ISDIR(status.st_mode))
        return job_fail(job, path, "is a file, where a folder is needed; choose another name");
    if (content != CONTENT_FILES &&
        (exists ? S_ISDIR(status.st_mode) : *path && path[strlen(path) - 1] == '/'))
        return job_fail(job, path, "is a folder; name a file in it");
    if (exists && is_protected(job, &status))
        return job_misuse(job, NULL,
                          "%s is an input, and would be overwritten; choose another name", path);
    if (content != CONTENT_FILES &&
        (names_descriptor(path) || (exists && !S_ISREG(status.st_mode))))
        return job_ok(job);
    const char *obstacle = atomic_file_obstacle(path);
    if (!obstacle)
        return job_ok(job);
    char text[128];
    return job_fail(job, path, "%s%s%s", strerror_r(errno, text, sizeof text),
                    *obstacle ? ": " : "", obstacle);
}

static int open_path(struct output *out, const char *path)
{
    struct stat status;
    if (is_standard(path))
        return fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    const bool is_folder = out->content == CONTENT_FILES;
    if (!is_folder && names_descriptor(path))
        return open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
    if (!is_folder && !stat(path, &status) && !S_ISREG(status.st_mode))
        return open(path, O_WRONLY | O_CLOEXEC);
    bool keeps_attributes = true;
    const int fd =
        (is_folder ? atomic_folder_open : atomic_file_open)(path, &out->atomic, &keeps_attributes);
    if (!keeps_attributes)
        job_warn(out->job, path,
                 "its access control list or extended attributes cannot all be kept");
    return fd;
}

struct output *output_open(pyr_job *job, const char *path, enum content content)
{
    const char *name = is_standard(path) ? "standard output" : path;
    const size_t name_size = strlen(name) + 1;
    struct output *out = scope_alloc(job->lasting, 1, sizeof *out + name_size);
    if (!out || !output_check(job, path, content))
        return NULL;
    memcpy(out->name, name, name_size);
    out->job = job;
    out->content = content;
    out->pipe_ticket = -1;
    out->fd = open_path(out, path);
    if (out->fd < 0)
        job_fail_errno(job, name);
    else if (content == CONTENT_BINARY && isatty(out->fd))
        refuse_terminal(job, name);
    if (!(out->buffer = malloc(BUFFER_SIZE)))
        job_out_of_memory(job);
    if (!scope_defer(job->lasting, discard, out))
        return NULL;
    out->older = job->outputs;
    out->number = out->older ? out->older->number + 1 : 0;
    job->outputs = out;
    return job_ok(job) ? out : NULL;
}

const char *output_name(const struct output *out)
{
    return out->name;
}

bool write_all(int fd, const void *data, size_t size)
{
    const char *next = data;
    while (size) {
        const ssize_t done = write(fd, next, size);
        if (done >= 0) {
            next += done;
            size -= (size_t)done;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = fd, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            return false;
        }
    }
    return true;
}

static bool send(struct output *out, const void *data, size_t size)
{
    if (!job_ok(out->job) || !write_all(out->fd, data, size))
        return job_fail_errno(out->job, out->name);
    if (out->atomic)
        atomic_file_wrote(out->atomic, out->fd, size);
    /* A pipe that nobody reads yet would outlive its ticket, so first some data must pass. */
    else if (out->sent <= SMALL_PIPE && out->sent + size > SMALL_PIPE)
        out->pipe_ticket = enlarge_pipe(out->fd);
    out->sent += size;
    return true;
}

bool output_flush(struct output *out)
{
    const size_t size = out->buffered;
    out->buffered = 0;
    return send(out, out->buffer, size);
}

bool output_write(struct output *out, const void *data, size_t size)
{
    if (size > BUFFER_SIZE - out->buffered && !output_flush(out))
        return false;
    if (size >= BUFFER_SIZE)
        return send(out, data, size);
    if (size)
        memcpy(out->buffer + out->buffered, data, size);
    out->buffered += size;
    return job_ok(out->job);
}

bool output_printf(struct output *out, const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    const locale_t before = enter_c_locale();
    const int size = vasprintf(&text, format, arguments);
    leave_c_locale(before);
    va_end(arguments);
    if (size < 0)
        return job_out_of_memory(out->job);
    const bool ok = output_write(out, text, (size_t)size);
    free(text);
    return ok;
}

bool output_can_overwrite(const struct output *out)
{
    return out->atomic;
}

bool output_overwrite(struct output *out, size_t offset, const void *data, size_t size)
{
    return output_flush(out) &&
           ((lseek(out->fd, (off_t)offset, SEEK_SET) >= 0 && write_all(out->fd, data, size) &&
             lseek(out->fd, 0, SEEK_END) >= 0) ||
            job_fail_errno(out->job, out->name));
}

bool output_is_stream(const struct output *out)
{
    struct stat status;
    return !fstat(out->fd, &status) && !S_ISREG(status.st_mode);
}

size_t output_sent(const struct output *out)
{
    return out->sent;
}

void output_break_off(struct output *out, const char *text)
{
    if (out->fd >= 0 && !out->atomic)
        (void)write_all(out->fd, text, strlen(text)); /* the job has its error already */
}

static bool sync_output(struct output *out)
{
    return job_ok(out->job) &&
           (!out->atomic || out->fd < 0 || atomic_file_sync(out->atomic, out->fd) ||
            job_fail_errno(out->job, out->name));
}

static bool seal(struct output *out, bool waits)
{
    if (out->fd < 0 || !job_ok(out->job))
        return job_ok(out->job);
    if (out->atomic && !atomic_file_link(out->atomic, out->fd, waits))
        return job_fail_errno(out->job, out->name);
    const int failed = close(out->fd);
    out->fd = -1;
    return !failed || job_fail_errno(out->job, out->name);
}

/* A file with no name cannot be left behind. It stays so, and open, while descriptors last. */
bool output_close(struct output *out)
{
    if (!output_flush(out))
        return false;
    free(out->buffer);
    out->buffer = NULL;
    const size_t most_open = min_size(MOST_OPEN_FILES, (size_t)sysconf(_SC_OPEN_MAX) / 8);
    if (out->atomic && out->number < (atomic_file_ends(out->atomic, out->fd) ? most_open : 1))
        return true;
    return sync_output(out) && seal(out, true);
}

/* All that is slow comes before the first name is given. */
static void prepare_to_publish(pyr_job *job)
{
    for (struct output *out = job->outputs; out; out = out->older)
        if (out->buffer)
            discard(out);
        else
            sync_output(out);
    for (struct output *out = job->outputs; out; out = out->older)
        if (seal(out, false) && out->atomic && job->outputs->older)
            output_check(job, out->name, out->content); /* not every rename can be undone */
}

/* Signals wait, so that none falls between two renames. */
static void publish(pyr_job *job)
{
    prepare_to_publish(job);
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    for (struct output *out = job->outputs; out; out = out->older)
        if (job_ok(job) && out->atomic && !atomic_file_publish(out->atomic, out->older))
            job_fail_errno(job, out->name);
    for (struct output *out = job->outputs; out; out = out->older) {
        if (!job_ok(job) && out->atomic)
            atomic_file_undo(out->atomic);
        discard(out);
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    job->outputs = NULL;
}

bool output_commit(pyr_job *job)
{
    if (!job->holds)
        publish(job);
    return job_ok(job);
}

bool output_finish(struct output *out)
{
    if (out)
        output_close(out);
    return out && output_commit(out->job);
}

bool output_make_folder(const struct output *folder, const char *name)
{
    return !mkdirat(folder->fd, name, 0777) || job_fail_errno(folder->job, folder->name);
}

/* It bears the folder's name, since its own never appears if it fails. */
struct output *output_open_within(const struct output *folder, const char *name)
{
    const size_t name_size = strlen(folder->name) + 1;
    struct output *out = malloc(sizeof *out + name_size);
    if (!out) {
        job_out_of_memory(folder->job);
        return NULL;
    }
    *out = (struct output){
        .job = folder->job, .buffer = malloc(BUFFER_SIZE), .fd = -1, .pipe_ticket = -1};
    memcpy(out->name, folder->name, name_size);
    if (out->buffer && (out->fd = atomic_folder_create(folder->fd, name)) >= 0)
        return out;
    job_fail_errno(out->job, out->name);
    output_close_within(out);
    return NULL;
}

bool output_close_within(struct output *out)
{
    if (!out)
        return false;
    const bool written = output_flush(out) && seal(out, false);
    discard(out);
    free(out);
    return written;
}

bool pyr_write_text(pyr_job *job, const char *text, const char *path)
{
    struct output *out = job_ok(job) && owner_check_pointer(job, text, "the text")
                             ? output_open(job, path, CONTENT_TEXT)
                             : NULL;
    if (out)
        output_write(out, text, strlen(text));
    return output_finish(out);
}

/* A reader that has seen enough of one output is no reason to lose the others. */
bool pyr_commit(pyr_job *job)
{
    if (!job)
        return false;
    if (job->holds > job->settings.hold_outputs && job_ok(job))
        return job_misuse(job, NULL, "a writer is still open");
    const bool closed = job->status == PYR_CLOSED;
    if (closed)
        job->status = PYR_OK;
    publish(job);
    if (closed && job_ok(job))
        job->status = PYR_CLOSED;
    return job_ok(job);
}

const char *output_redirection(pyr_job *job)
{
    struct stat status;
    char name[PATH_MAX];
    if (fstat(STDOUT_FILENO, &status) || !S_ISREG(status.st_mode))
        return NULL;
    const ssize_t length = readlink("/proc/self/fd/1", name, sizeof name - 1);
    if (length < 0)
        return NULL;
    name[length] = '\0';
    return job_copy(job, name, (size_t)length + 1);
}
