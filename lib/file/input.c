/* FIFOs are opened without waiting for a writer, which may be waiting at another of ours. */
#include "file/input.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/buffer.h"
#include "file/descriptor.h"

static bool is_standard(const char *path)
{
    return !path || !strcmp(path, "-");
}

void input_close(struct input *in)
{
    pthread_mutex_lock(&in->reading);
    if (in->fd >= 0)
        close(in->fd);
    if (in->pipe_ticket >= 0)
        close(in->pipe_ticket);
    in->fd = in->pipe_ticket = -1;
    in->ended = true;
    pthread_mutex_unlock(&in->reading);
    free(in->buffer);
    in->next = in->end = in->buffer = NULL;
}

static void release(void *object)
{
    struct input *in = object;
    for (struct input **link = &in->job->inputs; in->is_pipe && *link; link = &(*link)->older)
        if (*link == in) {
            *link = in->older;
            break;
        }
    input_close(in);
    pthread_mutex_destroy(&in->reading);
}

static struct input *new_input(pyr_job *job, const char *name)
{
    struct input *in = job_alloc(job, 1, sizeof *in);
    const char *copy = job_copy(job, name, strlen(name) + 1);
    if (!in || !copy)
        return NULL;
    *in = (struct input){.job = job,
                         .name = copy,
                         .hint = "",
                         .fd = -1,
                         .pipe_ticket = -1,
                         .position = -1,
                         .reading = PTHREAD_MUTEX_INITIALIZER};
    return job_defer(job, release, in) ? in : NULL;
}

static struct file_version version_of(const struct stat *status)
{
    return (struct file_version){status->st_dev, status->st_ino, status->st_size, status->st_mtim};
}

bool input_check_version(const struct input *in)
{
    const struct file_version *was = &in->version;
    struct stat status;
    if (!was->inode || in->fd < 0 || fstat(in->fd, &status))
        return true;
    const struct file_version now = version_of(&status);
    return (now.device == was->device && now.inode == was->inode && now.size == was->size &&
            now.modified.tv_sec == was->modified.tv_sec &&
            now.modified.tv_nsec == was->modified.tv_nsec) ||
           job_fail(in->job, in->name, "has changed while it was in use");
}

static struct input *open_path(pyr_job *job, const char *path)
{
    struct input *in = new_input(job, is_standard(path) ? "standard input" : path);
    if (!in)
        return NULL;
    in->fd = is_standard(path) ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1)
                               : open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    struct stat status;
    if (in->fd < 0 || fstat(in->fd, &status)) {
        job_fail_errno(job, in->name);
        return NULL;
    }
    if (S_ISDIR(status.st_mode)) {
        job_fail(job, in->name, "is a folder, not an image");
        return NULL;
    }
    in->is_pipe = !S_ISREG(status.st_mode);
    in->regular = !in->is_pipe && !is_standard(path);
    if (in->is_pipe) {
        in->pipe_ticket = enlarge_pipe(in->fd);
        in->older = job->inputs;
        job->inputs = in;
    } else {
        in->version = version_of(&status);
    }
    return in;
}

bool pyr_preopen(pyr_job *job, const char *path)
{
    struct stat status;
    if (!job_ok(job))
        return false;
    if (is_standard(path) ? fstat(STDIN_FILENO, &status) : stat(path, &status))
        return true; /* reading it will say why */
    return !S_ISFIFO(status.st_mode) || open_path(job, path);
}

static struct input *claim(struct input *in)
{
    if (!in)
        return NULL;
    in->claimed = true;
    in->next = in->end = in->buffer = malloc(INPUT_PEEK_MAX);
    return in->buffer || job_out_of_memory(in->job) ? in : NULL;
}

struct input *input_open(pyr_job *job, const char *path)
{
    if (!job_ok(job))
        return NULL;
    struct input *in = job->inputs;
    while (in &&
           (in->claimed || strcmp(in->name, is_standard(path) ? "standard input" : path) != 0))
        in = in->older;
    return claim(in ? in : open_path(job, path));
}

struct input *input_open_at(pyr_job *job, const char *path, size_t offset)
{
    struct input *in = input_open(job, path);
    if (in && !in->is_pipe)
        input_skip(in, offset);
    return in;
}

struct input *input_from_descriptor(pyr_job *job, const char *name, int fd, size_t offset)
{
    struct input *in = new_input(job, name);
    if (!in)
        return NULL;
    in->position = (off_t)offset;
    in->fd = fcntl(fd, F_DUPFD_CLOEXEC, 0);
    return in->fd >= 0 || job_fail_errno(job, name) ? claim(in) : NULL;
}

/* Where the next read of a regular file starts, or -1. */
static off_t file_position(const struct input *in)
{
    if (in->is_pipe || in->fd < 0)
        return -1;
    return in->position >= 0 ? in->position : lseek(in->fd, 0, SEEK_CUR);
}

struct input *input_from_memory(pyr_job *job, const char *name, const void *data, size_t size)
{
    struct input *in = new_input(job, name);
    if (in) {
        in->next = data;
        in->end = in->next + size;
        in->ended = true;
    }
    return in;
}

size_t input_peek(struct input *in, size_t size)
{
    size_t have = (size_t)(in->end - in->next);
    if (have >= size || !in->buffer)
        return have;
    in->next = memmove(in->buffer, in->next, have);
    for (size_t got = 1; got && have < min_size(size, INPUT_PEEK_MAX); have += got)
        got = input_read_some(in, in->buffer + have, INPUT_PEEK_MAX - have);
    in->end = in->next + have;
    return have;
}

/* A read holds the pipe's lock, and the writer would spin on it through every page fault. */
static void touch_pages(volatile uint8_t *data, size_t size)
{
    for (size_t at = 0; at < size; at += PAGE)
        data[at] = 0;
}

size_t input_read(struct input *in, void *data, size_t size)
{
    uint8_t *const bytes = data;
    size_t done = 0;
    if (in->is_pipe)
        touch_pages(bytes, size);
    for (size_t got = 1; got && done < size; done += got) {
        if (in->next == in->end && size - done >= INPUT_PEEK_MAX / 4) {
            got = input_read_some(in, bytes + done, size - done);
        } else if ((got = min_size(input_peek(in, 1), size - done))) {
            memcpy(bytes + done, in->next, got);
            in->next += got;
        }
    }
    return done;
}

bool input_skip(struct input *in, size_t size)
{
    const size_t buffered = (size_t)(in->end - in->next);
    const size_t left = size > buffered ? input_remaining(in) : SIZE_MAX;
    if (left != SIZE_MAX && in->fd >= 0) {
        const off_t rest = (off_t)(min_size(size, left) - buffered);
        in->next = in->end;
        if (in->position >= 0)
            in->position += rest;
        else if (lseek(in->fd, rest, SEEK_CUR) < 0)
            return job_fail_errno(in->job, in->name);
        return size <= left;
    }
    for (size_t step = 0; size && (step = min_size(input_peek(in, 1), size)); size -= step)
        in->next += step;
    return !size;
}

bool input_truncated(struct input *in)
{
    if (!in->may_end)
        job_fail(in->job, in->name, "cut short: the data ends before the image does%s", in->hint);
    return false;
}

void input_finish(struct input *in)
{
    struct stat status;
    if (in->is_pipe && in->fd >= 0 && !fstat(in->fd, &status) && S_ISFIFO(status.st_mode))
        input_skip(in, SIZE_MAX);
    input_close(in);
}

size_t input_remaining(const struct input *in)
{
    const size_t buffered = (size_t)(in->end - in->next);
    if (in->fd < 0)
        return buffered;
    struct stat status;
    const off_t at = file_position(in);
    if (at < 0 || fstat(in->fd, &status) || status.st_size < at)
        return SIZE_MAX;
    return buffered + (size_t)(status.st_size - at);
}

int input_seekable(struct input *in, size_t *offset)
{
    const off_t at = file_position(in);
    if (at >= 0) {
        *offset = (size_t)(at - (in->end - in->next));
        return in->fd;
    }
    if (!in->is_copied && (in->copy = temporary_file(in->job)) < 0)
        return -1;
    in->is_copied = true;
    for (size_t size = 0; (size = input_peek(in, 1)); in->next = in->end)
        if (!write_all(in->copy, in->next, size))
            job_fail(in->job, in->name, "cannot copy it to TMPDIR: %s", strerror(errno));
    *offset = 0;
    return job_ok(in->job) ? in->copy : -1;
}
