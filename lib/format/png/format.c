/* How PNG is recognised, and what it can hold. */
#include "format/png/codec.h"

/* Half of the signature is enough: libpng says what has happened to the rest. */
static bool sniff_png(const uint8_t *head, size_t size)
{
    return HOLDS(head, size, 0, "\x89PNG") || HOLDS(head, size, 12, "IHDR");
}

const struct format png_format = {
    .id = PYR_PNG,
    .name = "PNG",
    .word = "png",
    .extensions = EXTENSIONS(".png"),
    .sniff = sniff_png,
    .decoder = png_decoder,
    .joins = true,
    .signature = "\x89PNG",
    .encoder = png_encoder,
    .shallowest = PYR_DEPTH_8,
    .deepest = PYR_DEPTH_16,
    .colour_tags = TAGS_ICC_AND_CHUNKS,
    .alpha = true,
    .big_endian = true,
    .holds = METADATA_COMMON,
    .for_display = true,
};
