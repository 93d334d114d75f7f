/* Bytes that wait to be written, within the job's memory budget. A zeroed spool is empty. */
#ifndef FORMAT_SPOOL_H
#define FORMAT_SPOOL_H

#include <stdint.h>

#include "file/output.h"

struct spool {
    struct spool_block *first, *last;
};

bool spool_append(pyr_job *job, struct spool *spool, const uint8_t *data, size_t size);

/* Writes all that a spool holds, and empties it. */
bool spool_drain(pyr_job *job, struct spool *spool, struct output *out);

#endif
