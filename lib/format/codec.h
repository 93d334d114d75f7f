/* What the codecs share among themselves. Their users need only format.h. */
#ifndef FORMAT_CODEC_H
#define FORMAT_CODEC_H

#include "format/format.h"

struct decoder *netpbm_decoder(struct input *in);
struct decoder *pfm_decoder(struct input *in);
struct decoder *png_decoder(struct input *in);
struct decoder *jpeg_decoder(struct input *in);
struct decoder *tiff_decoder(struct input *in);

struct encoder *netpbm_encoder(pyr_job *job);
struct encoder *pfm_encoder(pyr_job *job);
struct encoder *png_encoder(pyr_job *job);
struct encoder *jpeg_encoder(pyr_job *job);
struct encoder *tiff_encoder(pyr_job *job);

/* The `read` and `put` of formats that hold rows just as they lie in memory. */
size_t read_raw_rows(struct decoder *decoder, uint8_t *rows, size_t count);
bool put_raw_rows(struct encoder *encoder, const struct page *page, struct span span,
                  const uint8_t *data, size_t size);

/* A copy that lasts as long as the job. Past MAX_BLOB_SIZE, a warning that names `what`. */
struct blob blob_copy(struct input *in, const char *what, const void *data, size_t size);

/* A copy of a label, or NULL if the text is empty or too long to be one. */
const char *label_copy(pyr_job *job, const void *text, size_t size);

/* Clears what a decoder read of a profile that describes inks, and says so. */
void drop_cmyk_profile(struct decoder *decoder);

/* The start of a TIFF description that is a label. */
#define TIFF_LABEL_PREFIX "pyr "

#define NO_TIFF "this build has no TIFF support; install libtiff-dev and build again"

#endif
