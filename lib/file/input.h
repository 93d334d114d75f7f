/* Bytes from a file, a pipe or memory, with look-ahead. One thread at a time reads an input. */
#ifndef FILE_INPUT_H
#define FILE_INPUT_H

#include <stdint.h>
#include <sys/types.h>
#include <time.h>

#include "core/job.h"

enum { INPUT_PEEK_MAX = 64 * 1024 };

/* What tells a regular file from another, and from itself after a change. Zero for a pipe. */
struct file_version {
    dev_t device;
    ino_t inode;
    off_t size;
    struct timespec modified;
};

struct input {
    pyr_job *job;
    const char *name;            /* for messages */
    bool regular;                /* a named regular file, which can be opened again */
    bool pixels_only;            /* its metadata is known already, so a decoder may skip it */
    const char *hint;            /* what input_truncated adds to its message */
    bool may_end;                /* if set, input_truncated does not fail the job */
    const uint8_t *next, *end;   /* buffered bytes; a reader consumes them by advancing `next` */
    struct file_version version; /* when it was opened by its name */

    /* Private to input.c and backlog.c. */
    struct input *older;
    uint8_t *buffer;
    int fd;
    int pipe_ticket; /* from enlarge_pipe */
    off_t position;  /* for pread, if other inputs share the descriptor's own offset; else -1 */
    int copy;        /* with `is_copied`: the temporary file of input_seekable */
    bool is_pipe, is_copied, claimed, ended, stalled;
    pthread_mutex_t reading; /* guards fd, ended and the backlog */
    struct backlog *backlog, *backlog_tail;
};

/* Opens a path, or standard input for NULL or "-". It is closed when its scope ends, at latest. */
struct input *input_open(pyr_job *job, const char *path);
struct input *input_from_memory(pyr_job *job, const char *name, const void *data, size_t size);

/* Opens a regular file at an offset. */
struct input *input_open_at(pyr_job *job, const char *path, size_t offset);

/* Reads an open regular file again, from an offset. The descriptor stays the caller's. */
struct input *input_from_descriptor(pyr_job *job, const char *name, int fd, size_t offset);
void input_close(struct input *in);

/* Buffers `size` bytes (up to INPUT_PEEK_MAX) unless the input ends. Returns how many it has. */
size_t input_peek(struct input *in, size_t size);

/* The next byte, or -1 at the end. */
static inline int input_byte(struct input *in)
{
    return in->next < in->end || input_peek(in, 1) ? *in->next++ : -1;
}

/* Reads `size` bytes, or fewer at the end. A read error fails the job and ends the input. */
size_t input_read(struct input *in, void *data, size_t size);

/* Passes bytes. Returns whether there were so many. */
bool input_skip(struct input *in, size_t size);

/* Reports that the input ended too soon. Returns false. */
bool input_truncated(struct input *in);

/* Fails the job if the open file is not the one that `version` describes, unless that is zero. */
bool input_check_version(const struct input *in);

/* Reads a pipe to its end, so that its writer does not fail; then closes the input. */
void input_finish(struct input *in);

/* The bytes left to read in a regular file or memory; SIZE_MAX if that is unknown. */
size_t input_remaining(const struct input *in);

/* A descriptor for pread, with the unread bytes from *offset on. A pipe is copied once. Or -1. */
int input_seekable(struct input *in, size_t *offset);

/* backlog.c: bypasses the look-ahead. At least one byte; or 0 at the end, or on failure. */
size_t input_read_some(struct input *in, void *data, size_t size);

#endif
