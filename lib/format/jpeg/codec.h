/* The JPEG reader and writer. */
#ifndef FORMAT_JPEG_CODEC_H
#define FORMAT_JPEG_CODEC_H

#include "format/codec.h"

struct decoder *jpeg_decoder(struct input *in);
struct encoder *jpeg_encoder(pyr_job *job);

/*
 * For a tile or a TIFF's strip: encodes some rows of a page as a whole image with no metadata, in
 * at most jpeg_bound bytes. Returns the size, or 0 with the job failed. Thread-safe.
 */
size_t jpeg_encode_image(const struct encoder *encoder, const struct page *page,
                         const struct page_rows *source, struct span span, uint8_t *out);
size_t jpeg_bound(const struct page *page, size_t rows);
bool jpeg_halves_chroma(const struct encoder *encoder, const struct page *page);

#define JPEG_SIGNATURE "\xff\xd8\xff"

/* Passes the rest of an image from within its first scan. Returns whether it found the end. */
bool jpeg_skip_scans(struct input *in);

/* After an image: passes so many bytes of images that belong to it, if any image follows. */
void jpeg_skip_attachments(struct input *in, size_t size);

bool jpeg_next_image(const struct decoder *last);

#endif
