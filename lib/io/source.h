/* An open file, as serial rows of bytes for each of its pages. */
#ifndef IO_SOURCE_H
#define IO_SOURCE_H

#include "io/stream_header.h"
#include "ops/ops.h"

/* What becomes of the images that follow a source's own in its file. */
enum sequel {
    SEQUEL_IGNORED, /* they are left out, with a warning */
    SEQUEL_KNOWN,   /* other sources read them */
    SEQUEL_AWAITED  /* the file stays open for source_next_frame */
};

/* How far the decoder has come. */
enum reading_place { BEFORE_ROWS, AFTER_ROWS, AFTER_NEXT_HEADER };

struct source {
    pyr_job *job;
    const char *name;
    const char *path; /* the file's name, which lacks a later frame's "[3]" */
    size_t index;     /* among the frames of its file */
    enum sequel sequel;
    enum reading_place place;
    const struct format *format;
    struct decoder *decoder;
    struct page first; /* its EXIF already says upright */
    struct turn turn;
    bool turned;     /* by its orientation */
    bool has_header; /* the first page has a stream header */
    struct stream_header header;
    bool taken_out;      /* another program split it from a stream; its order is now ALONE */
    bool partial;        /* it may end after its first page */
    bool ended;          /* a partial stream has ended */
    struct rows *newest; /* the last page that has been given rows */
};

/* Decoder state for one page. */
struct page_reader {
    struct source *source;
    size_t level;
    bool opens;            /* its header is still to be read, and checked against the first */
    bool closes;           /* the file is finished after it */
    _Atomic size_t absent; /* rows at its end that a partial stream lacks */
};

static inline struct size page_size(const struct page *page)
{
    return (struct size){page->width, page->height};
}

/* Reads the first header. */
struct source *source_open(struct input *in);

/* The same, for a decoder that has read it. */
struct source *source_of_decoder(struct decoder *decoder, const struct format *format);

/* Whether it is one picture, and no level of a pyramid. */
static inline bool source_is_frame(const struct source *source)
{
    return !source->has_header || source->header.scheme.levels == 1;
}

/* Whether the pages are the levels of one pyramid. */
static inline bool source_is_stream(const struct source *source)
{
    return source->has_header && source->header.order != ALONE;
}

/* The next page's rows as stored. Their state is a struct page_reader. */
struct rows *source_page(struct source *source, struct size size, const struct layout *layout,
                         size_t level, bool opens, bool closes);

/* The same for the page whose header has just been read, turned upright. */
struct rows *source_current_page(struct source *source, bool closes);

/* Whether no run has touched those rows yet. */
static inline bool source_is_unread(const struct source *source)
{
    return !source->newest->store && !source->newest->spent;
}

/* Call it after the last row that will be read of its last page. */
void source_end_rows(struct source *source);

/* Frees what is large in the decoder, and leaves the input where it is. */
void source_close_decoder(const struct source *source);

/* Reads what is left, and frees the decoder. The second warns first, if further images follow. */
void source_finish(struct source *source);
void source_close(struct source *source);

/* The whole Netpbm family is reported as PAM, which can hold any of its members. */
enum pyr_format source_format(const struct source *source);

/* An image with the source's name, format and metadata, and no levels yet. */
pyr_image *source_image(const struct source *source, const struct stream_header *header);

/* Samples from a level's bytes: signed, or linear, as the image's kind has them stored. */
struct rows *decode_level(const pyr_image *image, size_t level, struct rows *bytes,
                          const struct layout *layout);

/*
 * The last step of reading. Floats get the light that the job's settings give, and the radiance of
 * older streams becomes scene light. Only a picture can be taken out of scene light.
 */
const pyr_image *image_in_given_light(const pyr_image *image);

/* The picture or pyramid in a source. */
const pyr_image *read_source(struct source *source);

/* The same, as pyr_read_levels takes a single file. */
const pyr_image *read_source_as_levels(struct source *source, const struct pyr_levels *options);

/* A picture from a page that has been read already. */
pyr_image *source_picture(const struct source *source, struct rows *bytes);

/*
 * missing.c: gives a picture that was just decoded an alpha channel, if it names a no-data value.
 */
void picture_hide_no_data(pyr_image *picture);

/* stored.c: two of the shortcuts (pyramid/image.h) of a picture that was read from a source. */

bool source_stored_level(const pyr_image *picture, size_t index, struct stored_level *level);
struct rows *source_stored_part(const pyr_image *picture, size_t index, struct rectangle part);

/* source_frames.c: from one frame of a file to the next. */

/* The name of a frame among several, as ImageMagick writes it: "stack.tif[0]". */
const char *frame_name(pyr_job *job, const char *path, size_t index);

/* Moves to where the file's next image starts. False if there is none, or it is not a frame's. */
bool source_reach_next(struct source *source);

/* After that: the next frame, or NULL. Nothing of it points to the one before. */
struct source *source_next_frame(struct source *source);

/* Follows the labels of frames that state their number. Start with it zeroed. */
struct frame_run {
    size_t seen;
    struct frame_header last;
    const char *path;
};

/* Takes each frame, and then NULL. Fails if a stream was cut between two of its frames. */
bool frame_run_add(pyr_job *job, struct frame_run *run, const struct source *source);

/*
 * deferred.c: a page of a file that is opened again only when its first row is needed, and closed
 * after its last. A job may then describe thousands of pictures, and hold few files open at a time.
 */

struct deferred_page {
    int fd;           /* a copy of a pipe, or standard input; -1 to open the path */
    size_t offset;    /* the byte at which the decoder starts */
    const char *name; /* for messages */
    struct page page; /* as the decoder described it before */
    struct file_version version;
    /* Its first source, whose settled metadata all later ones share. */
    struct source *described;
};

/* A source for the page, which touches no file yet. The page must outlast it. */
struct source *deferred_source(pyr_job *job, const struct deferred_page *page);

#endif
