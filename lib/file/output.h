/*
 * Bytes to a file that appears whole or not at all. Standard output, devices and FIFOs are
 * written directly. One thread at a time writes an output. Every failure fails the job.
 */
#ifndef FILE_OUTPUT_H
#define FILE_OUTPUT_H

#include "core/job.h"

enum content { CONTENT_TEXT, CONTENT_BINARY }; /* binary content is refused on a terminal */

/* Fails the job, saying why, if a path plainly cannot be written. It touches nothing. */
bool output_check(pyr_job *job, const char *path, enum content content);

/* Opens a path, or standard output for NULL or "-". */
struct output *output_open(pyr_job *job, const char *path, enum content content);

/* For messages. */
const char *output_name(const struct output *out);

bool output_write(struct output *out, const void *data, size_t size);
PRINTF(2) bool output_printf(struct output *out, const char *format, ...);

/* Whether bytes that are written can be changed: only in a regular file that we have made. */
bool output_can_overwrite(const struct output *out);
bool output_overwrite(struct output *out, size_t offset, const void *data, size_t size);

/* Ends the writing. The file does not appear yet. */
bool output_close(struct output *out);

/* Closes the job's outputs and puts them all in place; or discards them, if the job has failed. */
bool output_commit(pyr_job *job);

/* The name of the regular file that standard output is redirected to, or NULL. */
const char *output_redirection(pyr_job *job);

#endif
