/*
 * Makes libtiff read a job's input and report to the job. It is loaded on first use: linked, it
 * and the ten libraries that it needs would add two milliseconds to the start of every tool.
 */
#ifndef FORMAT_TIFF_FILE_H
#define FORMAT_TIFF_FILE_H

#include <tiffio.h>

#include "format/format.h"
#include "meta/ifd.h"

/* clang-format off */
#define LIBTIFF_CALLS(CALL) \
    CALL(ClientOpenExt) CALL(Close) CALL(OpenOptionsAlloc) CALL(OpenOptionsFree) \
    CALL(OpenOptionsSetErrorHandlerExtR) CALL(OpenOptionsSetWarningHandlerExtR) \
    CALL(ReadDirectory) CALL(LastDirectory) CALL(CurrentDirOffset) \
    CALL(GetField) CALL(GetFieldDefaulted) CALL(SetField) CALL(IsTiled) CALL(IsCODECConfigured) \
    CALL(ScanlineSize64) CALL(ReadScanline) CALL(TileSize64) CALL(ReadEncodedTile) \
    CALL(GetStrileByteCount) CALL(RGBAImageBegin) CALL(RGBAImageGet) CALL(RGBAImageEnd) \
    CALL(WriteEncodedStrip) CALL(ReadEncodedStrip) CALL(ComputeStrip) CALL(GetStrileOffset) \
    CALL(NumberOfStrips) CALL(ReadBufferSetup) CALL(ComputeTile) CALL(StripSize64) \
    CALL(ReverseBits)
/* clang-format on */

/* libtiff.Close is TIFFClose, and so on, once a file has been opened. */
#define DECLARE_CALL(name) __typeof__(TIFF##name) *(name);
extern struct libtiff {
    LIBTIFF_CALLS(DECLARE_CALL)
} libtiff;

/* Loads libtiff, or fails the job with a message that names the file `name`. */
bool tiff_load(pyr_job *job, const char *name);

/* One of libtiff's handles. Several may read one source, each at its own place. */
struct tiff_file {
    struct input *in;
    const struct ifd_source *source;
    bool decoding; /* errors fail the job at once; in a directory libtiff recovers from many */
    size_t shift;  /* while decoding: the samples lie this much later than the directory says */

    TIFF *lib;
    size_t first; /* the directory at which it was opened, or 0 */
    size_t position;
    uint8_t *strip; /* from tiff_buffer_strips, or NULL */
    size_t strip_size;
    bool cut;        /* a directory has pointed past the end of the file */
    char cause[200]; /* the last error */
};

/* Opens or reopens a file whose first members are set, at a directory or at 0 for the first. */
bool tiff_open(struct tiff_file *file, size_t ifd);
void tiff_close(struct tiff_file *file);

/* libtiff holds a compressed strip whole. This makes it do so within the memory budget. */
bool tiff_buffer_strips(struct tiff_file *file);

/* Takes the success of a libtiff call, and reports a failure. Returns whether the job is well. */
bool tiff_check(struct tiff_file *file, bool success);

/* The value of a tag of 16 or 32 bits; or its default; or 0. */
unsigned tiff_short(TIFF *lib, uint32_t tag);
size_t tiff_long(TIFF *lib, uint32_t tag);

/*
 * pages.c: which of a TIFF's directories are pictures, and the frames of ImageJ's stacks, which
 * have none.
 */

/* Moves from the first directory to the first picture. */
bool tiff_find_first_page(struct tiff_file *directory);

/* Moves to the next picture. False at the end; or at damage, which fails the job. */
bool tiff_find_next_page(struct tiff_file *directory);

/* The same, but damage only gets a warning. */
bool tiff_has_next_page(struct tiff_file *directory);

/*
 * What the directories after a page hold, up to the next page. Each member is 0 if there is none.
 */
struct tiff_sequel {
    size_t mask; /* the directory of the page's transparency mask */
    size_t next_width, next_height;
};

struct tiff_sequel tiff_look_ahead(const struct tiff_file *directory);

enum { MOST_COMPANIONS = 128 };

/* The directories beneath a page, and its followers, up to the next page. */
struct tiff_companions {
    size_t count;
    size_t ifd[MOST_COMPANIONS];
};

struct tiff_companions tiff_find_companions(const struct tiff_file *directory, bool with_followers);

/* What one of those is. A slide's levels are tiled, unlike its thumbnail and its label. */
bool tiff_is_mask(const struct ifd_source *source, size_t ifd);
bool tiff_may_be_level(const struct ifd_source *source, size_t ifd);

/* Notes the loss of any images beneath a page, which are not read. */
void tiff_note_subdirectories(const struct tiff_file *directory);

/* Fails if the end of the file has cut off a tag that the pixels need. Others get a warning. */
bool tiff_check_tags(const struct tiff_file *directory);

/* ImageJ may describe only the first frame of a stack, and store the others right after it. */
struct imagej_stack {
    size_t frames; /* 0 in any other file */
    size_t start, frame_size;
};

struct imagej_stack tiff_find_stack(const struct tiff_file *directory);

#endif
