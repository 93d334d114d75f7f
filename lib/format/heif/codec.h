/* The reader of HEIC and AVIF, the writer of AVIF, and libheif, which is loaded on first use. */
#ifndef FORMAT_HEIF_CODEC_H
#define FORMAT_HEIF_CODEC_H

#include "core/bytes.h"
#include "core/plane.h"
#include "format/codec.h"

/* How samples stand for colours, by the numbers of ITU-T H.273, in which 2 is "unspecified". */
struct heif_codes {
    bool stated;
    unsigned primaries, transfer, matrix;
    bool narrow; /* the samples have video's range */
};

#define NO_HEIF_CODES ((struct heif_codes){false, 2, 2, 2, false})

#ifdef HAVE_HEIF
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wstrict-prototypes"
#include <libheif/heif.h>
#pragma GCC diagnostic pop

/* clang-format off */
#define LIBHEIF_CALLS(CALL) \
    CALL(init) CALL(context_alloc) CALL(context_free) CALL(context_read_from_memory_without_copy) \
    CALL(context_get_primary_image_handle) CALL(context_get_number_of_top_level_images) \
    CALL(context_set_maximum_image_size_limit) CALL(context_set_max_decoding_threads) \
    CALL(image_handle_release) CALL(decoding_options_alloc) CALL(decoding_options_free) \
    CALL(image_handle_get_ispe_width) CALL(image_handle_get_ispe_height) \
    CALL(image_handle_has_alpha_channel) CALL(image_handle_is_premultiplied_alpha) \
    CALL(image_handle_get_luma_bits_per_pixel) CALL(image_handle_get_list_of_metadata_block_IDs) \
    CALL(image_handle_get_metadata_type) CALL(image_handle_get_metadata_content_type) \
    CALL(image_handle_get_metadata_size) CALL(image_handle_get_metadata) \
    CALL(image_handle_get_raw_color_profile_size) CALL(image_handle_get_raw_color_profile) \
    CALL(image_handle_get_nclx_color_profile) CALL(nclx_color_profile_free) CALL(decode_image) \
    CALL(image_release) CALL(image_get_width) CALL(image_get_height) CALL(image_get_plane) \
    CALL(image_get_bits_per_pixel_range) CALL(image_create) CALL(image_add_plane) \
    CALL(image_set_raw_color_profile) CALL(image_set_nclx_color_profile) \
    CALL(context_get_encoder_for_format) CALL(encoder_release) CALL(encoder_set_lossy_quality) \
    CALL(encoder_set_lossless) CALL(encoder_set_parameter) CALL(encoding_options_alloc) \
    CALL(encoding_options_free) CALL(context_encode_image) CALL(context_add_exif_metadata) \
    CALL(context_add_XMP_metadata) CALL(context_write) CALL(image_get_decoding_warnings) \
    CALL(image_get_colorspace) CALL(image_get_chroma_format) \
    CALL(have_decoder_for_format) CALL(have_encoder_for_format)
/* clang-format on */

/* libheif.context_alloc is heif_context_alloc, and so on, once libheif_load has succeeded. */
#define DECLARE_LIBHEIF_CALL(name) __typeof__(heif_##name) *(name);
extern struct libheif {
    LIBHEIF_CALLS(DECLARE_LIBHEIF_CALL)
} libheif;

bool libheif_load(pyr_job *job, const char *name);

/* Takes the result of a call, and reports a failure after the words in `what`. */
bool libheif_check(pyr_job *job, const char *name, const char *what, struct heif_error error);

/* Fails the job because libheif lacks a codec, such as an "AV1 encoder". Returns false. */
bool libheif_lacks(pyr_job *job, const char *name, const char *codec, const char *plugin);

struct decoder *libheif_decoder(struct input *in);
struct encoder *avif_encoder(pyr_job *job);

/* metadata.c: the EXIF, XMP and colour space of a HEIF image. */

/* Fills in a page whose orientation is known. Returns the codes in the image's "colr" box. */
struct heif_codes read_heif_metadata(struct decoder *decoder,
                                     const struct heif_image_handle *handle);

/* Gives a page the colour space of the codes. */
void apply_heif_codes(struct decoder *decoder, struct heif_codes codes);

/* planes.c: the conversions to RGB that are not left to libheif. */

enum { PLANE_Y, PLANE_CB, PLANE_CR, PLANE_ALPHA, PLANE_COUNT };

struct heif_plane {
    const uint8_t *data; /* NULL if the page has no use for it */
    size_t stride;
    int bits;
    unsigned x_shift, y_shift; /* 1 if it is subsampled that way */
};

bool needs_planes(struct heif_codes codes, int bits);

/* Makes a row of the page from row y of the planes, from column `left` on. */
void row_from_planes(const struct heif_plane planes[PLANE_COUNT], struct heif_codes codes,
                     const struct page *page, size_t left, size_t y, uint8_t *out);
#endif

/* bitstream.c: the codes that count if there is no "colr" box. */

struct heif_codes codes_of_av1(struct blob units, bool *lossless);
struct heif_codes codes_of_hevc(struct blob parameter_set);

/* properties.c: how the primary image is to be shown, beyond what libheif 1.15 gets right. */

struct heif_view {
    struct rectangle crop; /* the part of the stored image to show */
    unsigned orientation;  /* as in EXIF */
    bool grey;
    bool av1, hevc;
    bool lossless; /* known only for AV1 */
    struct heif_codes bitstream_codes;
    bool has_attachments; /* a map of gain or depth, say, or a phone's video */
    bool has_tracks;      /* an animation or a burst */
};

/* Reads it for an image of this stored size. False if the crop does not lie in the image. */
bool read_heif_view(struct blob file, size_t width, size_t height, struct heif_view *view);

/* Takes the crops, turns and mirrors off every item. */
void unlink_heif_transforms(uint8_t *file, size_t size);

/* Makes "colr" boxes state full-range RGB, so that libheif changes no sample. False if none do. */
bool state_heif_identity(uint8_t *file, size_t size);

/* Whether the file ends inside a box that the image needs. */
bool is_heif_cut_short(struct blob file);

#endif
