/* What the codecs share among themselves. Their users need only format.h. */
#ifndef FORMAT_CODEC_H
#define FORMAT_CODEC_H

#include <string.h>

#include "colour/model.h"
#include "format/format.h"
#include "meta/ifd.h"

/* Whether a file's head holds a string literal, which may contain zeros, at an offset. */
#define HOLDS(head, size, at, text) \
    ((size) >= (at) + sizeof(text) - 1 && !memcmp((head) + (at), text, sizeof(text) - 1))

/* The value for a format's `extensions`. */
#define EXTENSIONS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* For a format whose library this build lacks. It still counts as one that can be written. */
#define NOT_BUILT(package) .missing_package = (package), .encoder = no_encoder
struct encoder *no_encoder(pyr_job *job);

/* Whether the head is that of an ISO media file which lists a brand that starts with `prefix`. */
bool has_iso_brand(const uint8_t *head, size_t size, const char *prefix);

/* The `read` of formats that hold rows just as they lie in memory. */
size_t read_raw_rows(struct decoder *decoder, uint8_t *rows, size_t count);

/* For a format without `joins`: warns if a file's first bytes come again at its `end`. */
void warn_if_joined(const struct input *in, const struct ifd_source *file, size_t end);

enum { LOSSLESS_QUALITY = 100 };

/*
 * The quality that was asked for. Else `usual`, unless the picture was lossless in this format, or
 * is to replace a JPEG of a higher quality.
 */
int quality_for(const struct encoder *encoder, const struct page *page, enum pyr_format format,
                int usual);

/* Notes that what follows the image is left out. */
void note_trailer(const struct input *in);

/* Two kinds of `skip`. The second decodes the rows, as their size in the file is not known. */
bool skip_raw_rows(struct decoder *decoder);
bool skip_by_reading(struct decoder *decoder);

/* Fails the job, as the colours would be wrong without the profile. Returns false. */
bool refuse_profile(pyr_job *job, const char *name, const char *fault);

/*
 * Room for metadata, or a copy of it. Past MAX_BLOB_SIZE there is none, and a warning names `what`;
 * but for COLOUR_PROFILE that is an error.
 */
#define COLOUR_PROFILE "colour profile"
uint8_t *blob_alloc(const struct input *in, const char *what, size_t size);
struct blob blob_copy(struct input *in, const char *what, const void *data, size_t size);

/* A copy of a stream header, or NULL if the text is empty or too long to be one. */
const char *stream_header_copy(pyr_job *job, const void *text, size_t size);

/* The transform for CMYK. NULL if it has no profile; or, with a warning, none that can be used. */
struct profile_transform *ink_transform(struct input *in, struct blob icc, enum profile_use use);

/* whole_file.c: for codecs whose libraries read a file in any order. */

/* Describes what is left of an input. A pipe is first copied to disk. */
bool open_random_access(struct input *in, struct ifd_source *file);

/* Reads bytes that lay within the file when it was opened. If they are gone, the job fails. */
bool fetch_bytes(struct input *in, const struct ifd_source *file, size_t at, void *out,
                 size_t size);

struct whole_file {
    uint8_t *data;
    size_t size;
};

/* Reads what is left of an input into a buffer, within the memory budget. */
bool whole_file_read(struct input *in, struct whole_file *file);

/* Takes a file that is zeroed, or already freed. */
void whole_file_free(const struct input *in, struct whole_file *file);

/* spool.c: a queue of bytes, within the memory budget. A zeroed spool is empty. */

struct spool {
    struct spool_block *first, *last;
};

bool spool_append(pyr_job *job, struct spool *spool, const uint8_t *data, size_t size);

/* Takes bytes from the front. Returns how many there were. */
size_t spool_take(pyr_job *job, struct spool *spool, uint8_t *data, size_t size);

void spool_free(pyr_job *job, struct spool *spool);

/* Writes all that a spool holds, and empties it. */
bool spool_drain(pyr_job *job, struct spool *spool, struct output *out);

#endif
