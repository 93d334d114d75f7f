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
    struct blob lent;    /* the decoder's input that libjpeg has now */
    size_t zeros_before; /* the padding at the end of what it had before */
    size_t padding;      /* before restart markers, and not yet reported by libjpeg */
    struct jvirt_barray_control *arrays;
};

/* Errors, and warnings that mean damage, fail the job and jump. Returns the value for `err`. */
struct jpeg_error_mgr *jpeg_context_init(struct jpeg_context *context, pyr_job *job,
                                         const char *name);

/* Call this when libjpeg has used all that it was lent, before those bytes are overwritten. */
void jpeg_end_bytes(struct jpeg_context *context);

/* Leaves libjpeg from a callback, for a cause that has been reported. */
_Noreturn void jpeg_escape(struct jpeg_error_mgr *errors);

/* feed.c: compresses the rows of a span, from start to finish. */
void jpeg_feed_rows(j_compress_ptr lib, const struct page_rows *source, struct span span);

/* Makes a decoder keep the coefficients of a file with several scans within the memory budget. */
void jpeg_use_buffers(j_decompress_ptr lib);

/* Gives those buffers back. Call it before the decoder is destroyed. */
void jpeg_put_buffers(struct jpeg_context *context);

#endif
