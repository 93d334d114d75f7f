/*
 * Bytes to a file that appears whole or not at all. Standard output, devices and FIFOs are
 * written directly. One thread at a time writes an output. Every failure fails the job.
 */
#ifndef FILE_OUTPUT_H
#define FILE_OUTPUT_H

#include <sys/stat.h>

#include "core/job.h"

enum content {
    CONTENT_TEXT,
    CONTENT_BINARY, /* it is refused on a terminal */
    CONTENT_FILES   /* the output is a folder, which replaces an old one and all that it holds */
};

/* Fails the job, saying why, if a path plainly cannot be written. It touches nothing. */
bool output_check(pyr_job *job, const char *path, enum content content);

/* protect.c: whether pyr_protect has been told of a file. */
bool is_protected(const pyr_job *job, const struct stat *status);

/* Opens a path, or standard output for NULL or "-". */
struct output *output_open(pyr_job *job, const char *path, enum content content);

const char *output_name(const struct output *out);

bool output_write(struct output *out, const void *data, size_t size);
PRINTF(2) bool output_printf(struct output *out, const char *format, ...);

/* Whether bytes that are written can be changed: only in a regular file that we have made. */
bool output_can_overwrite(const struct output *out);
bool output_overwrite(struct output *out, size_t offset, const void *data, size_t size);

/* Sends what is buffered; and how many bytes have been sent. */
bool output_flush(struct output *out);
size_t output_sent(const struct output *out);

/* Whether it is a pipe, a socket or a device. */
bool output_is_stream(const struct output *out);

/* After a failure: sends some last words, unless the output is a file that will not appear. */
void output_break_off(struct output *out, const char *text);

/* Ends the writing. The file does not appear yet. */
bool output_close(struct output *out);

/*
 * Unless the job holds them back, puts its closed outputs in place and discards the others. After
 * a failure it discards all.
 */
bool output_commit(pyr_job *job);

/* Both of those. Takes NULL. */
bool output_finish(struct output *out);

/*
 * In an output of CONTENT_FILES, on any thread: a new folder, and a new file. The file is written
 * as outputs are, and must be ended with the last call, which takes NULL.
 */
bool output_make_folder(const struct output *folder, const char *name);
struct output *output_open_within(const struct output *folder, const char *name);
bool output_close_within(struct output *out);

/* The name of the regular file that standard output is redirected to, or NULL. */
const char *output_redirection(pyr_job *job);

#endif
