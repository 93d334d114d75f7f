/*
 * Rows, not images. A decoder, a filter, a blend and an encoder are all a `struct rows`: a recipe
 * for any row, given some rows of its inputs. Building the graph computes nothing; scheduler.h
 * does.
 *
 * Rows are either inline or stored. Inline rows are computed by whichever thread asks for them,
 * into a few buffers that stay in its cache. Stored rows are computed once, in strips that all
 * threads share, and a strip is freed when its last reader has passed it.
 *
 * A row of samples is planar float32: `channels` planes, `stride` floats apart. Past `width`, a
 * plane holds junk that kernels may read and overwrite. Codecs use rows of plain bytes.
 */
#ifndef GRAPH_ROWS_H
#define GRAPH_ROWS_H

#include <stdint.h>

#include "core/job.h"

enum { PLANE_BLOCK = 32 }; /* a stride is a multiple of this many floats */
enum { MAX_CHANNELS = 8 }; /* pictures have up to 4; operations may carry more */

/* Rows, or columns, first, ..., end - 1. */
struct span {
    size_t first, end;
};

struct rows;
struct cursor;

struct rows_ops {
    /* Computes row y. For inline and stored rows. */
    void (*row)(struct cursor *cursor, size_t y, void *out);
    /*
     * Computes a strip of stored rows, in place of `row`. Rows that have only this are always
     * stored. It fails by failing the job.
     */
    void (*strip)(struct cursor *cursor, struct span span, void *out);
    /* The rows of a windowed input that a span may read (default: all). Others fail the job. */
    struct span (*reach)(const struct rows *rows, size_t input, struct span span);
    /* Strips are computed one at a time, in order, and only once: a file is read or written. */
    bool serial;
    /* An inline input that is `unpacked` is read as its bytes. Ask holds_bytes of its cursor. */
    bool takes_bytes;
};

struct link {
    struct rows *from;
    /*
     * 0 if row y needs only row y of this input, in a `row` operation. Else the number of the
     * input's rows that are in use at once; `reach` then says which.
     */
    size_t window;
};

struct rows {
    pyr_job *job;
    size_t width, height, channels;
    size_t stride;    /* floats from one plane to the next */
    size_t row_bytes; /* 0 for a sink, which is run for what it does */

    const struct rows_ops *ops;
    void *state; /* the operation's own; threads share it */
    struct link *input;
    size_t inputs;
    size_t scratch; /* bytes that each thread gets as cursor->scratch */

    bool unpacked; /* they are just their input's 8-bit grey or RGB bytes, as floats */
    bool stored;
    bool eager;         /* computed as its inputs come by, since they are larger than it is */
    bool kept;          /* its strips outlive the run that computes them */
    bool spent;         /* serial rows that cannot be computed again */
    size_t strip_rows;  /* default: chosen by the first run */
    struct rows *after; /* serial rows of one file: these come first ... */
    struct rows *last;  /* ... and a run that reads any of them reads to the end of these */

    /* Private to this folder. */
    struct scope *scope; /* which owns them and their strips */
    struct store *store;
    size_t inline_size; /* the cursors that it takes to compute these rows inline, at most */
    struct visit {
        size_t run;          /* the last that planned them, counted from 1 */
        struct rows *reader; /* where the planner's search returns to */
        size_t next;         /* 0 stands for `after`, and i + 1 for input i */
    } visit;
};

/*
 * Rows of samples. Copies the links and `state_size` bytes of state. Returns NULL if the job has
 * failed, as it has if any input is NULL; so constructors nest.
 */
struct rows *rows_new(pyr_job *job, const struct rows_ops *ops, size_t width, size_t height,
                      size_t channels, const struct link *input, size_t inputs, const void *state,
                      size_t state_size);

/* The same, with the job and the size of `like`. */
struct rows *rows_like(const struct rows *like, const struct rows_ops *ops, size_t channels,
                       const struct link *input, size_t inputs, const void *state,
                       size_t state_size);

/* The same, for the usual operation, whose row y needs only row y of one input. */
#define SAME_CHANNELS SIZE_MAX
struct rows *rows_from(struct rows *in, const struct rows_ops *ops, size_t channels,
                       const void *state, size_t state_size);

/* Whether rows exist and belong to a sound job. Rows of another job fail both jobs. */
bool rows_check_job(pyr_job *job, const struct rows *rows);

/* These take NULL, and return their argument. */
struct rows *rows_store(struct rows *rows);
struct rows *rows_store_eagerly(struct rows *rows);
struct rows *rows_of_bytes(struct rows *rows, size_t row_bytes);
struct rows *rows_with_scratch(struct rows *rows, size_t bytes);

/* The `reach` of an operation that reads row y of a windowed input, if any, for its own row y. */
struct span reach_same_rows(const struct rows *rows, size_t input, struct span span);

static inline size_t plane_stride(size_t width)
{
    return round_up(width, PLANE_BLOCK);
}

/* Whether rows are interleaved 8-bit samples, which some operations take in place of floats. */
static inline bool holds_bytes(const struct rows *rows)
{
    return rows->row_bytes == rows->width * rows->channels;
}

static inline bool has_alpha(size_t channels)
{
    return channels == 2 || channels == 4;
}

static inline size_t colour_channels(size_t channels)
{
    return channels - has_alpha(channels);
}

/* One thread's place in some rows, for the length of a strip. Operations use the first four. */
struct cursor {
    const struct rows *rows;
    struct cursor **input;
    void *scratch; /* aligned to 64 bytes; it keeps its contents during a strip only */
    /* The columns that its reader will use. They start on a block. It may leave junk in others. */
    struct span columns;

    struct span span;      /* the rows that it may be asked for */
    struct cursor *root;   /* of its tree */
    struct cursor *next;   /* in the list of the whole tree, where parents come first */
    struct cursor *parent; /* its first reader, */
    size_t parent_input;   /* and which input of that it is */
    struct cursor *leader, *next_in_group;
    size_t readers;       /* within its group */
    size_t strips_served; /* for the planner */
    size_t window, clock; /* the cache of inline rows */
    struct slot *slots;
    unsigned char *buffers;
    void *stand_in; /* for a row outside its span */
    void *zeros;    /* in the root: a row for the whole tree, */
    size_t zeroed;  /* of which this many bytes are cleared */
};

/* Row y. It stays valid until the link's window of other rows has been fetched. */
const void *cursor_row(struct cursor *cursor, size_t y);

/* The same, for a link of window 0; but it may use `spare`, a whole row, to save cache. */
const void *cursor_row_in(struct cursor *cursor, size_t y, void *spare);

/* The same, for a reader that will use only these columns. They start on a block. */
const void *cursor_columns_in(struct cursor *cursor, size_t y, struct span columns, void *spare);

/* As cursor_row_in, but always in `out`. */
void cursor_copy_row(struct cursor *cursor, size_t y, void *out);

/* A row of zeros, of a windowed input. */
const void *cursor_zeros(struct cursor *cursor);

#endif
