/* The JPEG segments that travel with a picture, apart from its colour profile. */
#ifndef FORMAT_JPEG_METADATA_H
#define FORMAT_JPEG_METADATA_H

#include "format/jpeg/context.h"

/* Asks libjpeg to keep those segments. Call it before the header is read. */
void jpeg_keep_metadata(j_decompress_ptr lib);

/* Fills in the record from the segments that were kept. */
void jpeg_read_metadata(struct input *in, const struct jpeg_decompress_struct *lib,
                        struct metadata *metadata);

#endif
