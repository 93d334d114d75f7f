/*
 * What every file format provides. A codec moves rows of interleaved samples, and knows nothing
 * of pyramids: the fields of pyr(5) pass through it as a line of text, the stream header.
 */
#ifndef FORMAT_FORMAT_H
#define FORMAT_FORMAT_H

#include <stdint.h>

#include "colour/space.h"
#include "core/bytes.h"
#include "file/input.h"
#include "file/output.h"
#include "graph/rows.h"
#include "meta/colour_tags.h"
#include "meta/metadata.h"

/* How a row's samples lie in memory: interleaved, unpadded, with straight alpha. */
struct layout {
    size_t channels;           /* 1 grey, 2 grey and alpha, 3 RGB, 4 RGB and alpha */
    enum pyr_depth type;       /* uint8_t, uint16_t or float */
    bool big_endian;           /* else little-endian */
    unsigned maxval;           /* white, for integers; 0 stands for 255 or 65535 */
    enum number_format number; /* only with `number_formats`; in reading, only 32 or 64 bits */
};

static inline size_t sample_bytes(enum pyr_depth type)
{
    return type == PYR_DEPTH_8 ? 1 : type == PYR_DEPTH_16 ? 2 : 4;
}

static inline size_t layout_sample_bytes(const struct layout *layout)
{
    return layout->number == NUMBER_DOUBLE ? sizeof(double) : sample_bytes(layout->type);
}

static inline bool same_layout(const struct layout *a, const struct layout *b)
{
    return a->channels == b->channels && a->type == b->type && a->big_endian == b->big_endian &&
           a->maxval == b->maxval && a->number == b->number;
}

enum { MAX_BLOB_SIZE = 16 << 20, MAX_STREAM_HEADER_SIZE = 1024 };

/* A page, or a reduced copy that its file holds, as something that can be read in parts. */
struct stored_level {
    struct size size;
    double step;        /* how many times smaller than the page it is */
    struct point pitch; /* the sides of its pixels, in the page's; near the step */
    bool has_few_greys; /* so fine detail has not been averaged, but lost */
    struct size block;  /* a tile or a strip: the least that can be decoded */
    size_t image, mask; /* where the decoder finds it */
};

/* One image of a file. */
struct page {
    size_t width, height; /* as stored, before any turning */
    struct layout layout;
    struct metadata metadata;
    const char *stream_header; /* "key=value" words with a space between, or NULL */
    /* Reading only: 1 to 8 as in EXIF, if the format itself says so; else 0, and EXIF decides. */
    unsigned orientation;
    bool never_in_stream; /* reading only: P1 to P6 */
    bool next_differs;    /* reading only, with `seek_page`: a page of another size follows */
    size_t bookmark;      /* reading only: what `seek_page` needs to return to it */
    /* Reading only, with `read_part`: the page itself, and then its copies, finest first. */
    const struct stored_level *levels;
    size_t level_count;
};

static inline size_t page_row_bytes(const struct page *page)
{
    return page->width * page->layout.channels * layout_sample_bytes(&page->layout);
}

/*
 * A format's decoder begins with this structure. Its calls come from any thread, one at a time.
 * Each fails by failing the job, or through input_truncated.
 */
struct decoder {
    struct input *in;
    struct page page;
    /* Decodes the next rows. Returns how many it could. The last row checks what follows it. */
    size_t (*read)(struct decoder *decoder, uint8_t *rows, size_t count);
    /* If its format `joins`. In place of `read`: passes the rest of the image. */
    bool (*skip)(struct decoder *decoder);
    /* Optional. After a page's last row: whether there is another, which `page` now describes. */
    bool (*next_page)(struct decoder *decoder);
    /* Optional. The same, for a caller that will read no more: a damaged page is only a warning. */
    bool (*has_next_page)(struct decoder *decoder);
    /* Optional. Returns to a page that has been seen. With it, next_page may skip unread rows. */
    bool (*seek_page)(struct decoder *decoder, size_t bookmark);
    /* Optional. Before the first row: divides each side by 2, 4 or 8, rounding up. */
    bool (*shrink)(struct decoder *decoder, unsigned divisor);
    /*
     * Optional. In place of `read`, and on any number of threads at once: decodes whole blocks of
     * one of the page's levels, as far as they lie within it, into rows `pitch` bytes apart.
     */
    bool (*read_part)(struct decoder *decoder, const struct stored_level *level,
                      struct rectangle part, uint8_t *rows, size_t pitch);
    /* Optional. Frees what is large; it may be called twice, and is when its scope ends. */
    void (*close)(struct decoder *decoder);
};

/* Where an encoder finds the rows of a page: those of a cursor, or a tile of them. */
struct page_rows {
    struct cursor *cursor;
    size_t left, top, width;
    size_t bottom;  /* of a tile, whose rows are stored; else 0 */
    uint8_t *spare; /* room for one, if the tile may stick out */
};

/* Row y. Where a tile sticks out, the edge is repeated at least to the end of JPEG's MCU. */
const void *page_row(const struct page_rows *rows, size_t y);

/* How a page is divided into strips that are compressed independently. */
struct strip_plan {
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
    size_t size; /* of the whole structure, if a copy of a new one is an encoder too; else 0 */
    struct output *out;
    int quality; /* of lossy formats; 0 for the format's own */
    enum pyr_compression compression;
    enum pyr_depth asked_depth; /* PYR_DEPTH_AUTO, unless the caller chose one */
    bool halves_suffice;        /* OpenEXR: the source's samples were integers or halves */
    bool copies_exr;            /* OpenEXR: the pixels are such a file's, unchanged */
    /* TIFF: the bytes of all pages' samples, to choose BigTIFF by. Default: the first page's. */
    size_t total_bytes;

    /* Optional. Divides a page into strips. The plan must not depend on the threads. */
    void (*plan_strips)(const struct encoder *encoder, const struct page *page,
                        struct strip_plan *plan);
    /* Starts a page. */
    bool (*begin)(struct encoder *encoder, const struct page *page);
    /*
     * Optional, with `plan_strips`. Compresses a strip into `out` and returns its size. It runs on
     * any thread, perhaps before `begin`. It may ask for the span's rows, in order, and the one
     * before the span; the last two that were fetched stay valid.
     */
    size_t (*compress)(const struct encoder *encoder, const struct page *page,
                       const struct page_rows *source, struct span span, void *scratch,
                       uint8_t *out);
    /* Takes what `compress` made of a span, or else its rows. Without it they are just written. */
    bool (*put)(struct encoder *encoder, const struct page *page, struct span span,
                const uint8_t *data, size_t size);
    /* Optional. Ends a page. */
    bool (*end)(struct encoder *encoder, const struct page *page);
    /* Optional. Ends the file. The pages, and all that they point to, may be gone by then. */
    bool (*finish)(struct encoder *encoder);
};

static inline bool encoder_put(struct encoder *encoder, const struct page *page, struct span span,
                               const uint8_t *data, size_t size)
{
    return encoder->put ? encoder->put(encoder, page, span, data, size)
                        : output_write(encoder->out, data, size);
}

enum { SNIFF_SIZE = 32 };

/* Each format's folder defines one of these, and table.c lists it. */
struct format {
    enum pyr_format id;
    const char *name;              /* for messages: "JPEG" */
    const char *word;              /* for programs: "jpeg" */
    const char *const *extensions; /* with their dots, the usual one first; NULL ends them */
    const char *missing_package;   /* only in a build that lacks its library: what to install */

    /* Whether a file's first bytes (SNIFF_SIZE of them, unless it is shorter) are this format's. */
    bool (*sniff)(const uint8_t *head, size_t size);
    /* Optional. Looks further into a file: another format that starts alike, or NULL. */
    const struct format *(*variant)(struct input *in);
    /* With `sniff`. Reads the first page's header, and checks its size with job_check_size. */
    struct decoder *(*decoder)(struct input *in);
    bool joins; /* files that are joined end to end are frames */
    /* Optional, with `joins`. After one: passes any filler, and says if another starts. */
    bool (*next_image)(const struct decoder *last);
    const char *signature; /* if they are written so too: the bytes with which one starts */
    /* NULL if the format is read-only. Writes nothing yet; the caller fills in the data members. */
    struct encoder *(*encoder)(pyr_job *job);
    /* Optional. The same, for a compression other than "none". */
    struct encoder *(*compressing_encoder)(pyr_job *job);
    const struct format *with_jpeg; /* optional: what it can hold under that compression */
    enum pyr_format substitute;     /* if it is read-only: the format that suits its pictures */

    /* How it stores samples. */
    enum pyr_depth shallowest, deepest;
    bool alpha, big_endian;
    bool number_formats; /* it can hold signed, 32-bit and 64-bit ones too */
    enum colour_tags colour_tags;
    bool linear_light; /* it stores light, with no curve, in floats that may be halves */
    bool bottom_up;    /* in both directions, the codec's first row is the picture's last */

    unsigned holds; /* the bits of enum metadata_part that it can store; the rest is warned of */

    /* How it stores pyramids. */
    bool pages;         /* a file can hold several images */
    bool always_stream; /* a pyramid is written as a stream even if it has only one level */
    bool native;        /* it is what pipes carry, so pyr_output's `flatten` does not apply */
    bool float_levels;  /* levels default to floats, not to 16 bits */
    bool for_display;   /* gradients are scaled or coloured to be seen, not stored as they are */
    const struct format *stream_format; /* optional: the format that writes its streams */
};

/* The format with this value, or NULL. PYR_FORMAT_AUTO is Netpbm of whichever kind fits. */
const struct format *format_of(enum pyr_format id);

/* Recognises an input by content and starts its decoder, which is closed with the scope. */
struct decoder *format_decoder(struct input *in, const struct format **format);

/* The same, where the format is known. */
struct decoder *format_start_decoder(const struct format *format, struct input *in);

/* After a file that `joins`: whether another starts. One of another format gets a warning. */
bool format_next_image(const struct format *format, const struct decoder *last);

/* Starts an encoder of a format that has one. Fails if this build lacks its library. */
struct encoder *format_encoder(pyr_job *job, const struct format *format,
                               enum pyr_compression compression);

/* The format that a file's first bytes belong to, or NULL. */
const struct format *format_of_content(const uint8_t *head, size_t size);

/* ---- Lists of formats, for messages ---- */

enum format_order { COMMONEST_FIRST, BY_ID };

struct format_list {
    char text[256];
};

/*
 * Joins what `describe` returns for each format, unless that is NULL. `separator` comes between
 * the items, but `last_separator` before the last: "PNG, JPEG or TIFF". Returns the list's text.
 */
const char *format_list(struct format_list *list, const char *(*describe)(const struct format *),
                        enum format_order order, const char *separator, const char *last_separator);

/* For `describe`: the name of a format that can be asked for and is written with floats. */
const char *name_if_float(const struct format *format);

#endif
