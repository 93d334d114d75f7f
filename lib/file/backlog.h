/* Reading from an input's descriptor, without stalling the writer of the job's other pipes. */
#ifndef FILE_BACKLOG_H
#define FILE_BACKLOG_H

#include "file/input.h"

/* Bypasses the look-ahead. At least one byte, or 0 at the end or once the job has failed. */
size_t input_read_some(struct input *in, void *data, size_t size);

#endif
