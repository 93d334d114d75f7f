/*
 * The record that travels with a picture from every reader, through streams, to every writer, and
 * the rules by which it follows the pixels. A new field needs a member here, a line in the table of
 * metadata.c, its part in the rules there, and code in the codecs whose files can hold it.
 */
#ifndef META_METADATA_H
#define META_METADATA_H

#include "meta/colour_space.h"

/* Where a picture's top-left pixel lies on a larger canvas. */
struct canvas_position {
    bool known;
    ptrdiff_t x, y;
};

/* A zeroed record is empty. Its blobs never change, so a plain assignment copies it. */
struct metadata {
    struct colour_space colour;
    struct blob exif; /* from the TIFF byte-order mark on, without "Exif\0\0" */
    struct canvas_position position;
};

/* ---- The fields as named bytes, which is how Netpbm comments carry them ---- */

enum { METADATA_FIELDS = 3 };

/* Streams store these names, so a released one never changes. */
const char *metadata_field_name(size_t field);

/* An absent field has no bytes. */
struct blob metadata_get_field(const struct metadata *metadata, size_t field);
void metadata_set_field(struct metadata *metadata, size_t field, struct blob bytes);

/* ---- Rules ---- */

/*
 * Updates the record for a picture that is about to be turned upright, and returns the orientation
 * to undo: 1 to 8, as in EXIF. If the file's format has `stated` one (not 0), it overrides EXIF's.
 */
unsigned metadata_turn_upright(pyr_job *job, struct metadata *metadata, unsigned stated);

/* Updates it for pixels that have changed: records their size, and drops the old thumbnail. */
void metadata_resize(pyr_job *job, struct metadata *metadata, size_t width, size_t height);

/* The conflicts that have been reported for one result. Each kind gets one warning. */
struct merge_warnings {
    bool profile;
};

/* Merges the record of the input `name` into a result's, which began as its first input's. */
void metadata_merge(pyr_job *job, const char *name, struct metadata *result,
                    const struct metadata *input, struct colour_mix mix,
                    struct merge_warnings *warned);

/* Drops what describes the photograph. What is needed to show it correctly stays. */
void metadata_strip(struct metadata *metadata);

#endif
