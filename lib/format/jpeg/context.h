/* Makes libjpeg report its errors to a job, and hold whole images in the job's buffers. */
#ifndef FORMAT_JPEG_CONTEXT_H
#define FORMAT_JPEG_CONTEXT_H

#include <setjmp.h>
#include <stdio.h> /* jpeglib.h needs FILE */

#include <jpeglib.h>

#include "format/format.h"

enum { MARKER_EXIF = JPEG_APP0 + 1, MARKER_ICC = JPEG_APP0 + 2 };

/* What a libjpeg object's `err` points to. Set `jump` in each call that enters libjpeg. */
struct jpeg_context {
    struct jpeg_error_mgr errors;
    jmp_buf jump;
    pyr_job *job;
    const char *name;
    struct input *ended; /* the input, once it has ended and libjpeg has been given an end marker */
    bool in_scan;        /* the last thing read was compressed data, not a segment of the header */
    bool past_pixels;    /* every row has been decoded, so errors are only warnings */
    struct jvirt_barray_control *arrays;
};

/* Errors, and warnings that mean damage, fail the job and jump. Returns the value for `err`. */
struct jpeg_error_mgr *jpeg_context_init(struct jpeg_context *context, pyr_job *job,
                                         const char *name);

/* Leaves libjpeg from a callback, for a cause that has been reported. */
_Noreturn void jpeg_escape(struct jpeg_error_mgr *errors);

/* Makes a decoder keep the coefficients of a file with several scans within the memory budget. */
void jpeg_use_buffers(j_decompress_ptr lib);

/* Gives those buffers back. Call it before the decoder is destroyed. */
void jpeg_put_buffers(struct jpeg_context *context);

#endif
