/* Emptying the FIFOs that a batch skips, so that a program such as tee does not stop at them. */
#ifndef CMD_BATCH_DRAINS_H
#define CMD_BATCH_DRAINS_H

#include <stddef.h>
#include <sys/types.h>

/* Start with all zero. */
struct drains {
    pid_t *process;
    size_t count;
    int alive[2]; /* a pipe that closes when the batch is over */
};

/* If the path is a FIFO, starts a process that reads it to its end. */
void drain_if_fifo(struct drains *drains, const char *path);

/* Waits for the FIFOs that have a writer, and gives up the others. */
void finish_drains(struct drains *drains);

#endif
