/* The OpenEXR reader and writer, and the library's C API, which is loaded on first use. */
#ifndef FORMAT_EXR_CODEC_H
#define FORMAT_EXR_CODEC_H

#include "format/codec.h"

/* A file starts with this, and then its version and flags. */
#define EXR_MAGIC "\x76\x2f\x31\x01"
enum { EXR_ATTRIBUTES_AT = 8 };

#ifdef HAVE_EXR
#include <OpenEXRConfig.h>
#include <openexr.h>

/* clang-format off */
#define OPENEXR_CALLS(CALL) \
    CALL(start_read) CALL(finish) CALL(get_count) CALL(get_storage) CALL(get_compression) \
    CALL(get_channels) CALL(get_data_window) CALL(get_display_window) CALL(get_tile_sizes) \
    CALL(get_tile_levels) CALL(get_scanlines_per_chunk) CALL(attr_get_chromaticities) \
    CALL(attr_get_float) CALL(read_scanline_chunk_info) CALL(read_tile_chunk_info) \
    CALL(decoding_initialize) CALL(decoding_choose_default_routines) CALL(decoding_run) \
    CALL(decoding_destroy)
/* clang-format on */

/* openexr.finish is exr_finish, and so on, once openexr_load has succeeded. */
#define DECLARE_OPENEXR_CALL(name) __typeof__(exr_##name) *(name);
extern struct openexr {
    OPENEXR_CALLS(DECLARE_OPENEXR_CALL)
} openexr;

bool openexr_load(pyr_job *job, const char *name);
struct decoder *openexr_decoder(struct input *in);
struct encoder *openexr_encoder(pyr_job *job);

/* write_header.c: all that precedes the table of chunks. It is absent if the job fails. */
struct blob exr_header_of(pyr_job *job, const struct page *page, exr_pixel_type_t type);

/* header.c: what the header of an OpenEXR file's first part means for a page. */

struct exr_header {
    exr_attr_box2i_t window; /* the data window, which becomes the picture */
    bool tiled;
    size_t chunk_width, chunk_height;
    int source[4];      /* for each of the page's channels, the index of the file's */
    bool chroma;        /* they are RY, Y and BY in place of R, G and B */
    float luminance[3]; /* the weights of R, G and B in Y */
};

/* Describes the decoder's page, or refuses the file by saying why. `file` is its start. */
bool exr_read_header(struct decoder *decoder, exr_const_context_t lib, struct blob file,
                     struct exr_header *header);
#endif

#endif
