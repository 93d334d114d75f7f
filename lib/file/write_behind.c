/*
 * A thread sends a growing file to the disk, so that the last wait for it is short.
 * Starting the writes early is not enough: a drive or a virtual machine's host keeps them in a
 * cache, and emptying that is most of the wait. Only fdatasync asks for it, and that call blocks.
 */
#include "file/descriptor.h"

#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/util.h"

#define STACK_SIZE (256 * KIB)

struct write_behind {
    int fd;
    int error; /* Linux reports a failed write once, so the thread must pass it on */
    pthread_t thread;
    sem_t requests;
    _Atomic bool stopping;
};

bool sync_data(int fd)
{
    return !fdatasync(fd) || errno == EINVAL || errno == ENOSYS;
}

static void *keep_sending(void *argument)
{
    struct write_behind *behind = argument;
    while (!behind->error && !behind->stopping) {
        sem_wait(&behind->requests);
        while (!sem_trywait(&behind->requests)) /* one sync serves them all */
            continue;
        if (!behind->stopping && !sync_data(behind->fd))
            behind->error = errno;
    }
    return NULL;
}

static struct write_behind *start_thread(int fd)
{
    struct write_behind *behind = malloc(sizeof *behind);
    pthread_attr_t attributes;
    bool started = false;
    if (behind && !pthread_attr_init(&attributes)) {
        *behind = (struct write_behind){.fd = fd};
        sem_init(&behind->requests, 0, 0);
        pthread_attr_setstacksize(&attributes, STACK_SIZE);
        started = !pthread_create(&behind->thread, &attributes, keep_sending, behind);
        pthread_attr_destroy(&attributes);
    }
    if (started)
        return behind;
    free(behind);
    return NULL;
}

struct write_behind *write_behind_send(struct write_behind *behind, int fd)
{
    if (behind || (behind = start_thread(fd)))
        sem_post(&behind->requests);
    return behind;
}

bool write_behind_stop(struct write_behind *behind)
{
    if (!behind)
        return true;
    behind->stopping = true;
    sem_post(&behind->requests);
    pthread_join(behind->thread, NULL);
    sem_destroy(&behind->requests);
    const int error = behind->error;
    free(behind);
    if (error)
        errno = error;
    return !error;
}
