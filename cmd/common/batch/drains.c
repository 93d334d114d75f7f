#include "common/batch/batch.h"

#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/report.h"

enum { GRACE_MS = 500 }; /* for a writer that has not yet opened its end when the batch is over */

/* A blocking read of a FIFO with no writer returns at once. */
_Noreturn static void drain(const char *path, const int alive[2])
{
    char ignored[1 << 16];
    close(alive[1]);
    const int fifo = open(path, O_RDONLY | O_NONBLOCK);
    struct pollfd events[] = {{.fd = fifo, .events = POLLIN}, {.fd = alive[0], .events = POLLIN}};
    if (fifo >= 0 && poll(events, 2, -1) > 0 && poll(events, 1, GRACE_MS) >= 0 &&
        !fcntl(fifo, F_SETFL, 0))
        while (read(fifo, ignored, sizeof ignored) > 0) {
        }
    _exit(0);
}

void drain_if_fifo(struct drains *drains, const char *path)
{
    struct stat status;
    if (stat(path, &status) || !S_ISFIFO(status.st_mode))
        return;
    const pid_t process = drains->process || !pipe(drains->alive) ? fork() : -1;
    if (!process)
        drain(path, drains->alive);
    if (process < 0) {
        warning("%s: cannot start a process to empty it", path);
        return;
    }
    drains->process = must_have(reallocarray(drains->process, drains->count + 1, sizeof process));
    drains->process[drains->count++] = process;
}

void finish_drains(struct drains *drains)
{
    if (!drains->process)
        return;
    close(drains->alive[0]);
    close(drains->alive[1]);
    for (size_t i = 0; i < drains->count; i++)
        waitpid(drains->process[i], NULL, 0);
    free(drains->process);
}
