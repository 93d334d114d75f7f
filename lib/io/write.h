/* The decisions about one output, and the steps of the graph that carry them out. */
#ifndef IO_WRITE_H
#define IO_WRITE_H

#include <string.h>

#include "io/number_formats.h"

struct pyr_writer {
    pyr_job *job;
    const char *path;
    struct pyr_output options;
    size_t expected, written; /* frames; the first is 0 if it is unknown */
    bool labels;              /* the number is certain, and frames in Netpbm state it */
    bool aligned;             /* and they state that they lie on each other */
    bool full, closed;
    bool numbers_frames; /* each goes to a file of its own */

    /* Once frames share a file: */
    const struct format *format;
    struct encoder *encoder; /* that of the first */
    size_t whole_bytes;      /* of the frames that have been sent */
};

struct write_plan {
    const pyr_image *image;
    const char *path;
    const char *picture_path;  /* the numbered name of a single picture; or NULL */
    struct pyr_output options; /* `numbered` is set only if the path is */
    const struct format *format;
    bool stream;        /* one file holds the levels, each with a stream header */
    bool drop_alpha;    /* the format has none */
    bool marks_no_data; /* its transparent pixels get this value, in place of alpha: */
    struct no_data no_data;
    struct blob no_data_name; /* if the file is to state it */
    enum pyr_depth type;
    enum number_format number;
    struct clipping **clipping; /* NULL unless floats are to become integers */
    struct metadata metadata;
    pyr_writer *writer;
    bool joins; /* it is one picture, in a file that further frames may follow it into */
};

static inline const char *destination_name(const struct write_plan *w)
{
    return w->path && strcmp(w->path, "-") != 0 ? w->path : "standard output";
}

static inline bool has_stream_header(const struct write_plan *w)
{
    return w->stream || (w->options.numbered && w->image->kind != PYR_PICTURE);
}

/* The two steps of deciding. The first needs only the path and the options. */
bool plan_format(pyr_job *job, struct write_plan *w);
bool plan_image(struct write_plan *w, const pyr_image *image);

/* Between them: fails if the format lacks the depth that is asked for. */
bool check_depth(pyr_job *job, const struct write_plan *w);

static inline struct layout planned_layout(const struct write_plan *w, size_t channels)
{
    return (struct layout){channels, w->type, w->format->big_endian, 0, w->number};
}

/* Decides how the writer's next image is stored, and writes it. */
bool write_image_to(pyr_writer *writer, const pyr_image *image);

/* write_pages.c: a level's samples as they are to be packed, and an encoder with no output yet. */
struct rows *level_to_write(const struct write_plan *w, size_t level);
struct encoder *planned_encoder(const struct write_plan *w);

/* Returns the rows that write the last page. Each page waits for the one before it. */
struct rows *chain_pages(const struct write_plan *w);

/* write_colour.c: what becomes of a picture's colour space and number format in its file. */

struct colour_output {
    const char *name; /* of the file, for messages */
    const struct format *format;
    const struct pyr_output *options;
    enum pyr_depth type;
    bool has_header; /* the pages have stream headers */
};

/* The image with the tags that the file is to get. Sets the numbers that its samples are to be. */
const pyr_image *image_for_output(const pyr_image *image, const struct colour_output *output,
                                  enum number_format *number);

/* missing.c: NaN, infinities and pixels of no data. */

/* Decides what becomes of them, before anything computes the image. */
bool choose_missing(struct write_plan *w);

/* Puts them back into a level that is about to be packed. */
struct rows *rows_with_missing(const struct write_plan *w, struct rows *rows);

/* clipping.c: counts the samples that an integer format cannot hold, for one warning. */

struct clipping;

/* Passes rows through, and adds them to a list that starts as NULL. */
struct rows *rows_count_clipped(struct rows *samples, struct clipping **list);

/* Once the rows have been computed: warns if any lay outside 0..1. */
void warn_of_clipping(const struct write_plan *w);

/* sink.c: a page of a file, as serial rows that write it. */

struct sink {
    const struct format *format;
    struct encoder *encoder; /* its output is opened by the first page, if it has none */
    const char *path;
    struct page page;
    bool closes; /* the file ends with this page */
};

/* Encodes and writes rows of bytes, once `after` (if not NULL) has been written. */
struct rows *sink_page(const struct sink *sink, struct rows *bytes, struct rows *after);

/* Ends the file of an encoder whose last page did not. */
bool sink_close(struct encoder *encoder);

/* destination.c: the format that a name implies, and the names of numbered files. */

/* PYR_FORMAT_AUTO is Netpbm of whichever kind fits. An unknown extension is misuse. */
enum pyr_format destination_format(pyr_job *job, const char *path, enum pyr_format requested);

/* A path without its folders. */
const char *own_name(const char *path);

/* Whether a file's own name has a dot, with a letter after it. */
bool has_extension(const char *path);

/* Whether a path holds %d or %0Nd; and the path with the last of them replaced by a number. */
bool is_numbered(const char *path);
const char *numbered_path(pyr_job *job, const char *path, size_t number);

/*
 * The numbered name of a picture or frame, or NULL if its path is meant as typed. Here %d counts
 * only in the file's own name, and only with no letter after it.
 */
const char *numbered_picture_path(pyr_job *job, const char *path, size_t number);

/* As pyr_check_numbered, for such names. Those below `first` have been written already. */
bool check_numbered_pictures(pyr_job *job, const char *path, size_t first, size_t count);

/* output_check, for a path that may be numbered. */
bool destination_check(pyr_job *job, const char *path, bool numbered, enum content content);

#endif
