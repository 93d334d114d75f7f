/*
 * What becomes of a picture's colour space and of its kind of number in the file that it goes to.
 */
#ifndef IO_WRITE_COLOUR_H
#define IO_WRITE_COLOUR_H

#include "pyramid/image.h"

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

#endif
