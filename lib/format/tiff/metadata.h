/* The TIFF tags that travel with a picture. */
#ifndef FORMAT_TIFF_METADATA_H
#define FORMAT_TIFF_METADATA_H

#include "format/tiff/codec.h"
#include "meta/exif.h"

/* Gives a page the orientation, stream header and metadata of a directory; but not its colours. */
void tiff_read_metadata(struct input *in, const struct ifd_source *source, size_t ifd,
                        struct page *page);

/* Adds a page's stream header and metadata to the directories that will be written. */
void tiff_describe_metadata(const struct encoder *encoder, const struct page *page,
                            struct tags *tags);

#endif
