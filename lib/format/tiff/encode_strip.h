/* libtiff's encoders, from memory to memory. */
#ifndef FORMAT_TIFF_ENCODE_STRIP_H
#define FORMAT_TIFF_ENCODE_STRIP_H

#include <stdint.h>

#include "core/job.h"

/*
 * Compresses rows of bytes by the scheme with this Compression tag, into `room` bytes at `out`.
 * Returns the size, or 0 with the job failed. Thread-safe.
 */
size_t libtiff_encode_strip(pyr_job *job, unsigned compression, uint8_t *rows, size_t row_bytes,
                            size_t count, uint8_t *out, size_t room);

#endif
