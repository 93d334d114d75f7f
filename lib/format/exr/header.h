/* What the header of an OpenEXR file's first part means for a page. */
#ifndef FORMAT_EXR_HEADER_H
#define FORMAT_EXR_HEADER_H

#include "format/exr/codec.h"

struct exr_header {
    exr_attr_box2i_t window; /* the data window, which becomes the picture */
    bool tiled;
    size_t chunk_width, chunk_height;
    int source[4];      /* for each of the page's channels, the index of the file's */
    bool chroma;        /* they are RY, Y and BY in place of R, G and B */
    float luminance[3]; /* the weights of R, G and B in Y */
};

/* Describes the decoder's page, or refuses the file by saying why. */
bool exr_read_header(struct decoder *decoder, exr_const_context_t lib, struct exr_header *header);

#endif
