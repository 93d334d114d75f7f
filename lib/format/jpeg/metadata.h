/* The JPEG segments that travel with a picture. */
#ifndef FORMAT_JPEG_METADATA_H
#define FORMAT_JPEG_METADATA_H

#include "format/jpeg/context.h"

/* The signatures of segments. The final zero is part of each. */
#define EXTENDED_XMP_PREFIX "http://ns.adobe.com/xmp/extension/"
#define PHOTOSHOP_PREFIX "Photoshop 3.0"

enum {
    MARKER_JUMBF = JPEG_APP0 + 11,
    MARKER_PHOTOSHOP = JPEG_APP0 + 13,
    SEGMENT_SIZE = 65533,
    EXTENSION_HEAD = 40 /* of a part of extended XMP: a digest, the whole size and an offset */
};

/* Asks libjpeg to keep those segments. Call it before the header is read. */
void jpeg_keep_metadata(j_decompress_ptr lib);

/* Fills in the record from the segments that were kept, apart from its colour profile. */
void jpeg_read_metadata(struct input *in, const struct jpeg_decompress_struct *lib,
                        struct metadata *metadata);

/* The bytes of the images that are appended to this one; SIZE_MAX if all that follows is. */
size_t jpeg_attachments_size(const struct jpeg_decompress_struct *lib, struct blob xmp);

/* The most bytes that a record's segments can take. */
size_t jpeg_metadata_bound(const struct metadata *metadata);

/* The first comes before jpeg_start_compress, and the second after it. */
void jpeg_set_density(j_compress_ptr lib, const struct metadata *metadata);
void jpeg_write_metadata(j_compress_ptr lib, const struct encoder *encoder,
                         const struct metadata *metadata);

#endif
