/*
 * Starting the writes early is not enough: a drive or a virtual machine's host keeps them in a
 * cache, and emptying that is most of the wait. Only fdatasync asks for it, and that call blocks.
 */
#include "file/descriptor.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/util.h"

#define STACK_SIZE (256 * KIB)

struct write_behind {
    int fd;
    int error; /* Linux reports a failed write once, so the thread must pass it on */
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t wake;
    bool asked, stopping;
};

bool sync_data(int fd)
{
    return !fdatasync(fd) || errno == EINVAL || errno == ENOSYS;
}

/* Returns false once the thread is to stop. */
static bool wait_to_be_asked(struct write_behind *behind)
{
    pthread_mutex_lock(&behind->lock);
    while (!behind->asked && !behind->stopping)
        pthread_cond_wait(&behind->wake, &behind->lock);
    behind->asked = false;
    const bool goes_on = !behind->stopping;
    pthread_mutex_unlock(&behind->lock);
    return goes_on;
}

static void *keep_sending(void *argument)
{
    struct write_behind *behind = argument;
    while (!behind->error && wait_to_be_asked(behind))
        if (!sync_data(behind->fd))
            behind->error = errno;
    return NULL;
}

struct write_behind *write_behind_start(int fd)
{
    struct write_behind *behind = malloc(sizeof *behind);
    pthread_attr_t attributes;
    bool started = false;
    if (behind && !pthread_attr_init(&attributes)) {
        *behind = (struct write_behind){
            .fd = fd, .lock = PTHREAD_MUTEX_INITIALIZER, .wake = PTHREAD_COND_INITIALIZER};
        pthread_attr_setstacksize(&attributes, STACK_SIZE);
        started = !pthread_create(&behind->thread, &attributes, keep_sending, behind);
        pthread_attr_destroy(&attributes);
    }
    if (started)
        return behind;
    free(behind);
    return NULL;
}

static void tell(struct write_behind *behind, bool *flag)
{
    pthread_mutex_lock(&behind->lock);
    *flag = true;
    pthread_cond_signal(&behind->wake);
    pthread_mutex_unlock(&behind->lock);
}

void write_behind_send(struct write_behind *behind)
{
    if (behind)
        tell(behind, &behind->asked);
}

bool write_behind_stop(struct write_behind *behind)
{
    if (!behind)
        return true;
    tell(behind, &behind->stopping);
    pthread_join(behind->thread, NULL);
    pthread_cond_destroy(&behind->wake);
    pthread_mutex_destroy(&behind->lock);
    const int error = behind->error;
    free(behind);
    if (error)
        errno = error;
    return !error;
}
