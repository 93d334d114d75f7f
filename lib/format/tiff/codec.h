/* The TIFF reader and writer. */
#ifndef FORMAT_TIFF_CODEC_H
#define FORMAT_TIFF_CODEC_H

#include <stdint.h>

#include "core/job.h"
#include "format/codec.h"
#include "format/format.h"
#include "meta/exif.h"

/* The start of an ImageDescription that holds a stream header. */
#define STREAM_HEADER_PREFIX "pyr "

/* The Software of a reduced level of ours, whose pixels are exactly 2^K of the picture's wide. */
#define OWN_SOFTWARE "pyr"

enum { TAG_NO_DATA = 42113 }; /* GDAL's: the number, as text, that stands for a missing pixel */

struct decoder *tiff_decoder(struct input *in);
struct encoder *tiff_encoder(pyr_job *job);
struct encoder *tiff_compressing_encoder(pyr_job *job);

/* metadata.c: the TIFF tags that travel with a picture. */

/* Gives a page the orientation, stream header and metadata of a directory; but not its colours. */
void tiff_read_metadata(struct input *in, const struct ifd_source *source, size_t ifd,
                        struct page *page);

/* Adds a page's stream header and metadata to the directories that will be written. */
void tiff_describe_metadata(const struct encoder *encoder, const struct page *page,
                            struct tags *tags);

/* A directory's description, if it gives the axes of an ImageJ or OME stack. */
struct blob tiff_read_axes(struct input *in, const struct ifd_source *source, size_t ifd);

/* planes.c: the `plane` (meta/metadata.h) of a page, counted from 0, in a file with those axes. */
struct blob tiff_plane_of_page(pyr_job *job, struct blob description, size_t page);

/* Whether a PageName is one of those, which is how our own files keep them. */
bool tiff_is_plane_name(struct blob name);

/*
 * compress.c: compresses the strips of a TIFF page, each by itself, so that any thread can take
 * one.
 */

/* The values of the Compression and Predictor tags for a page. */
unsigned tiff_compression_code(enum pyr_compression compression);
unsigned tiff_predictor_code(enum pyr_compression compression, const struct page *page);

struct tiff_prediction {
    unsigned predictor; /* the tag's value */
    size_t channels, sample_bytes;
};

/* Predicts a row of 8-bit or 16-bit integers, or of floats. `spare` has room for one. */
void tiff_predict_row(const struct tiff_prediction *prediction, const uint8_t *row, size_t size,
                      uint8_t *spare, uint8_t *out);

/* The rows in each strip but the last, compressed or not. */
size_t tiff_strip_rows(const struct encoder *encoder, const struct page *page);

/* The most that samples of this size can come to, in whole strips. */
size_t tiff_compressed_bound(size_t size);

/* What strips of so many rows need; and an encoder's `compress`. */
struct strip_plan tiff_plan_rows(const struct encoder *encoder, const struct page *page,
                                 size_t rows);
size_t tiff_compress_strip(const struct encoder *encoder, const struct page *page,
                           const struct page_rows *source, struct span span, void *scratch,
                           uint8_t *out);

/* directory.c: the directory of a page that we write. */

struct tiff_striles {
    size_t tile_side; /* 0 for strips */
    size_t count;
    size_t *offsets, *sizes;
    bool reduced; /* the page is a level of the one before */
};

/* Room for the offsets and sizes of so many. */
bool tiff_make_striles(pyr_job *job, size_t count, struct tiff_striles *striles);

struct tiff_directory {
    uint8_t *bytes; /* from calloc */
    size_t size;
    size_t next_at; /* where among them the next directory's offset goes */
};

/* Lays one out for offset `at` of the file, in place of what `directory` held. */
bool tiff_lay_out_directory(const struct encoder *encoder, const struct page *page,
                            const struct tiff_striles *striles, bool bigtiff, size_t at,
                            struct tiff_directory *directory);

/* write_tiled.c: a file of one picture and its reduced levels, whose tiles arrive mingled. */

/* The encoder has its output, and the pages last until the end. */
struct tiled_tiff *tiled_tiff_begin(struct encoder *encoder, const struct page *pages, size_t count,
                                    size_t side);

/* Takes a level's next tile, as tiff_compress_strip has made it. They come row by row. */
bool tiled_tiff_put(struct tiled_tiff *tiff, size_t level, const uint8_t *data, size_t size);
bool tiled_tiff_finish(struct tiled_tiff *tiff);

/* encode_strip.c: libtiff's encoders, from memory to memory. */

/*
 * Compresses rows of bytes by the scheme with this Compression tag, into `room` bytes at `out`.
 * Returns the size, or 0 with the job failed. Thread-safe.
 */
size_t libtiff_encode_strip(pyr_job *job, unsigned compression, uint8_t *rows, size_t row_bytes,
                            size_t count, uint8_t *out, size_t room);

#endif
