/*
 * One program may feed several of our pipes, as tee does. It then blocks on a pipe that we are
 * not reading while we wait on another. So a read that stalls moves what the job's other pipes
 * offer into their backlogs.
 */
#include "file/input.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "core/buffer.h"

#define BACKLOG_SIZE (MIB - BUFFER_SLACK)

enum {
    PATIENCE_MS = 200, /* a wait this long is a stall; also how soon we see another's failure */
    STALLED_MS = 1
};

struct backlog {
    struct backlog *newer;
    size_t taken, filled;
    uint8_t data[];
};

#define BACKLOG_CAPACITY (BACKLOG_SIZE - sizeof(struct backlog))

static bool readable(const struct input *in, int milliseconds)
{
    return poll(&(struct pollfd){.fd = in->fd, .events = POLLIN}, 1, milliseconds) > 0;
}

/* One read(2). Returns 0 if there is nothing yet, or at the end. */
static size_t read_once(struct input *in, void *data, size_t size)
{
    const ssize_t got =
        in->position < 0 ? read(in->fd, data, size) : pread(in->fd, data, size, in->position);
    if (got > 0 && in->position >= 0)
        in->position += got;
    if (got < 0 && (errno == EINTR || errno == EAGAIN))
        return 0;
    if (got < 0)
        job_fail_errno(in->job, in->name);
    in->ended = got <= 0;
    return got > 0 ? (size_t)got : 0;
}

static size_t grow_backlog(struct input *in)
{
    struct backlog *tail = in->backlog ? in->backlog_tail : NULL;
    if (!tail || tail->filled == BACKLOG_CAPACITY) {
        struct backlog *fresh = buffer_get(in->job, BACKLOG_SIZE);
        if (!fresh)
            return 0;
        memset(fresh, 0, sizeof *fresh);
        *(tail ? &tail->newer : &in->backlog) = fresh;
        buffer_page_out(in->job, tail, BACKLOG_SIZE);
        tail = in->backlog_tail = fresh;
    }
    const size_t got = read_once(in, tail->data + tail->filled, BACKLOG_CAPACITY - tail->filled);
    tail->filled += got;
    return got;
}

static size_t take_backlog(struct input *in, void *data, size_t size)
{
    struct backlog *head = in->backlog;
    size = min_size(size, head->filled - head->taken);
    memcpy(data, head->data + head->taken, size);
    head->taken += size;
    if (head->taken == head->filled) {
        in->backlog = head->newer;
        buffer_put(in->job, head, BACKLOG_SIZE);
    }
    return size;
}

/* Returns whether any other pipe had bytes. One that is locked has a reader of its own. */
static bool relieve_others(const struct input *in)
{
    bool moved = false;
    for (struct input *other = in->job->inputs; other; other = other->older) {
        if (other == in || pthread_mutex_trylock(&other->reading))
            continue;
        if (!other->ended && readable(other, 0) && grow_backlog(other))
            moved = true;
        pthread_mutex_unlock(&other->reading);
    }
    return moved;
}

size_t input_read_some(struct input *in, void *data, size_t size)
{
    size_t got = 0;
    bool moved = false;
    pthread_mutex_lock(&in->reading);
    while (!got && (in->backlog || !in->ended) && job_ok(in->job)) {
        const int wait = moved ? 0 : in->stalled ? STALLED_MS : PATIENCE_MS;
        if (in->backlog)
            got = take_backlog(in, data, size);
        else if (!in->is_pipe || readable(in, wait))
            got = read_once(in, data, size);
        else if ((moved = relieve_others(in)))
            in->stalled = true;
    }
    pthread_mutex_unlock(&in->reading);
    return got;
}
