/*
 * What every file format provides. A codec moves rows of interleaved samples, and knows nothing
 * of pyramids: the fields of pyr(5) pass through it as a line of text, the label.
 */
#ifndef FORMAT_FORMAT_H
#define FORMAT_FORMAT_H

#include <stdint.h>

#include "core/bytes.h"
#include "file/input.h"
#include "file/output.h"
#include "graph/rows.h"

/* How a row's samples lie in memory: interleaved, unpadded, with straight alpha. */
struct layout {
    size_t channels;     /* 1 grey, 2 grey and alpha, 3 RGB, 4 RGB and alpha */
    enum pyr_depth type; /* uint8_t, uint16_t or float */
    bool big_endian;     /* else little-endian */
    unsigned maxval;     /* white, for integers; 0 stands for 255 or 65535 */
};

static inline size_t sample_bytes(enum pyr_depth type)
{
    return type == PYR_DEPTH_8 ? 1 : type == PYR_DEPTH_16 ? 2 : 4;
}

enum { MAX_BLOB_SIZE = 16 << 20, MAX_LABEL_SIZE = 1024 };

struct metadata {
    struct blob icc;
    struct blob exif;   /* from the TIFF byte-order mark on, without "Exif\0\0" */
    struct blob chunks; /* PNG gAMA, cHRM, sRGB and cICP chunks, each as length, type and data */
};

/* One image of a file. */
struct page {
    size_t width, height; /* as stored, before any turning */
    struct layout layout;
    struct metadata metadata;
    const char *label; /* "key=value" words with a space between, or NULL */
    /* Reading only: 1 to 8 as in EXIF, if the format itself says so; else 0, and EXIF decides. */
    unsigned orientation;
    bool never_in_stream; /* reading only: P1 to P6 */
};

static inline size_t page_row_bytes(const struct page *page)
{
    return page->width * page->layout.channels * sample_bytes(page->layout.type);
}

/*
 * A format's decoder begins with this structure. Its calls come from any thread, one at a time.
 * Each fails by failing the job, or through input_cut.
 */
struct decoder {
    struct input *in;
    struct page page;
    /* Decodes the next rows. Returns how many it could. The last row checks what follows it. */
    size_t (*read)(struct decoder *decoder, uint8_t *rows, size_t count);
    /* Optional. After a page's last row: whether there is another, which `page` now describes. */
    bool (*next_page)(struct decoder *decoder);
    /* Optional. Before the first row: divides each side by 2, 4 or 8, rounding up. */
    bool (*shrink)(struct decoder *decoder, unsigned divisor);
    /* Optional. Frees what is large; it may be called twice, and is when the job ends. */
    void (*close)(struct decoder *decoder);
};

struct cut {
    size_t rows;    /* in a strip */
    size_t bound;   /* the most bytes that a strip can compress to */
    size_t scratch; /* bytes that `compress` needs to work in */
};

/*
 * A format's encoder begins with this structure. Strips of a page are compressed on all threads
 * and then written in order. Pages of one file follow each other through one encoder.
 */
struct encoder {
    pyr_job *job;
    struct output *out;
    int quality; /* JPEG */
    bool pam;    /* Netpbm: P7 even where P5 or P6 would do */
    /* TIFF: the bytes of all pages' samples, to choose BigTIFF by. Default: the first page's. */
    size_t total_bytes;

    /* Optional. Fills in how a page is to be cut. The cut must not depend on the threads. */
    void (*cut)(const struct encoder *encoder, const struct page *page, struct cut *cut);
    /* Starts a page. */
    bool (*begin)(struct encoder *encoder, const struct page *page);
    /*
     * Optional, with `cut`. Compresses a strip into `out` and returns its size. It runs on any
     * thread, perhaps before `begin`. cursor_row(source, y) gives the span's rows, in order, and
     * the one before the span; the last two that were fetched stay valid.
     */
    size_t (*compress)(const struct encoder *encoder, const struct page *page,
                       struct cursor *source, struct span span, void *scratch, uint8_t *out);
    /* Writes what `compress` made of a span; or, without `compress`, the span's rows. */
    bool (*put)(struct encoder *encoder, const struct page *page, struct span span,
                const uint8_t *data, size_t size);
    /* Optional. Ends a page, and with `last` the file. */
    bool (*end)(struct encoder *encoder, const struct page *page, bool last);
};

enum { SNIFF_SIZE = 32 };

struct format {
    const char *name;
    /* Whether a file's first bytes (SNIFF_SIZE of them, unless it is shorter) are this format's. */
    bool (*sniff)(const uint8_t *head, size_t size);
    /* Reads the first page's header, and checks its size with job_check_size. */
    struct decoder *(*decoder)(struct input *in);
    /* Writes nothing yet. The caller fills in the first four members. */
    struct encoder *(*encoder)(pyr_job *job);

    /* What the encoder takes. */
    enum pyr_depth shallowest, deepest;
    bool alpha, pages, big_endian;
    bool bottom_up; /* in both directions, the codec's first row is the picture's last */
};

extern const struct format netpbm_format, pfm_format, png_format, jpeg_format, tiff_format;

/* Recognises an input by content and starts its decoder, which is closed when the job ends. */
struct decoder *format_decoder(struct input *in, const struct format **format);

/* Whether this build reads and writes TIFF. */
extern const bool have_tiff;

#endif
