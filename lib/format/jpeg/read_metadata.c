#include "format/jpeg/metadata.h"

#include "format/codec.h"
#include "meta/exif.h"

void jpeg_keep_metadata(j_decompress_ptr lib)
{
    jpeg_save_markers(lib, MARKER_EXIF, UINT16_MAX);
}

void jpeg_read_metadata(struct input *in, const struct jpeg_decompress_struct *lib,
                        struct metadata *metadata)
{
    for (jpeg_saved_marker_ptr m = lib->marker_list; m && !metadata->exif.size; m = m->next) {
        const size_t skip = exif_prefix_size(m->data, m->data_length);
        if (m->marker == MARKER_EXIF && skip)
            metadata->exif = blob_copy(in, "EXIF", m->data + skip, m->data_length - skip);
    }
}
