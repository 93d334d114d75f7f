/* How WebP is recognised, and what it can hold. */
#include "format/webp/codec.h"

static bool sniff_webp(const uint8_t *head, size_t size)
{
    return HOLDS(head, size, 0, "RIFF") && HOLDS(head, size, 8, "WEBP");
}

const struct format webp_format = {
    .id = PYR_WEBP,
    .name = "WebP",
    .word = "webp",
    .extensions = EXTENSIONS(".webp"),
    .sniff = sniff_webp,
#ifdef HAVE_WEBP
    .decoder = webp_decoder,
    .encoder = webp_encoder,
#else
    NOT_BUILT("libwebp-dev"),
#endif
    .shallowest = PYR_DEPTH_8,
    .deepest = PYR_DEPTH_8,
    .alpha = true,
    .colour_tags = TAGS_RGB_ICC,
    .holds = METADATA_EXIF | METADATA_XMP,
    .for_display = true,
};
