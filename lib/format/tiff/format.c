/* How TIFF is recognised, and what it can hold. */
#include "format/raw/codec.h"
#include "format/tiff/codec.h"

static bool sniff_tiff(const uint8_t *head, size_t size)
{
    return HOLDS(head, size, 0, "II*\0") || HOLDS(head, size, 0, "MM\0*") ||
           HOLDS(head, size, 0, "II+\0") || HOLDS(head, size, 0, "MM\0+");
}

/* The writer needs no library, but a build that cannot read TIFF back does not write it. */
#ifdef HAVE_TIFF
#define DECODER .decoder = tiff_decoder
#else
#define DECODER .missing_package = "libtiff-dev"
#endif

#define ANY_TIFF                                                                \
    .id = PYR_TIFF, DECODER, .encoder = tiff_encoder,                           \
    .compressing_encoder = tiff_compressing_encoder, .shallowest = PYR_DEPTH_8, \
    .holds = (METADATA_COMMON | METADATA_MAP) & ~(METADATA_COMMENT | METADATA_TEXT), .pages = true

static const struct format with_jpeg = {
    ANY_TIFF,
    .name = "JPEG in TIFF",
    .deepest = PYR_DEPTH_8,
    .for_display = true,
};

const struct format tiff_format = {
    ANY_TIFF,
    .name = "TIFF",
    .word = "tiff",
    .extensions = EXTENSIONS(".tif", ".tiff"),
    .sniff = sniff_tiff,
    .variant = raw_variant_of_tiff,
    .with_jpeg = &with_jpeg,
    .deepest = PYR_DEPTH_FLOAT,
    .alpha = true,
    .number_formats = true,
    .always_stream = true,
    .float_levels = true,
};
