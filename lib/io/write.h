/* Writing several pictures, in a run each, that appear together or not at all. */
#ifndef IO_WRITE_H
#define IO_WRITE_H

#include "pyramid/image.h"

/* The pages of one file. Start with all but `count` zero. */
struct page_series {
    size_t count, written;
    struct encoder *encoder;
};

/*
 * As pyr_write, but the file appears only with output_commit. With a series (which may be NULL),
 * the image is a picture, and becomes the file's next page.
 */
bool write_uncommitted(const pyr_image *image, const char *path, const struct pyr_output *options,
                       struct page_series *series);

#endif
