/* The EXIF, XMP and colour space of a HEIF image. */
#ifndef FORMAT_HEIF_METADATA_H
#define FORMAT_HEIF_METADATA_H

#include "format/codec.h"

struct heif_image_handle;

/* Fills in a page whose orientation is known. Sets *narrow if the luma has video's range. */
void read_heif_metadata(struct decoder *decoder, const struct heif_image_handle *handle,
                        bool *narrow);

#endif
