/* How JPEG is recognised, and what it can hold. */
#include "format/jpeg/codec.h"

static bool sniff_jpeg(const uint8_t *head, size_t size)
{
    return HOLDS(head, size, 0, JPEG_SIGNATURE);
}

const struct format jpeg_format = {
    .id = PYR_JPEG,
    .name = "JPEG",
    .word = "jpeg",
    .extensions = EXTENSIONS(".jpg", ".jpeg", ".jpe", ".jfif"),
    .sniff = sniff_jpeg,
    .decoder = jpeg_decoder,
    .joins = true,
    .next_image = jpeg_next_image,
    .signature = JPEG_SIGNATURE,
    .encoder = jpeg_encoder,
    .shallowest = PYR_DEPTH_8,
    .deepest = PYR_DEPTH_8,
    .holds = METADATA_COMMON & ~(METADATA_POSITION | METADATA_TEXT),
    .for_display = true,
};
