/* How Netpbm is recognised, and what it can hold. */
#include "format/netpbm/codec.h"

static bool sniff_netpbm(const uint8_t *head, size_t size)
{
    if (HOLDS(head, size, 0, "P7"))
        return size == 2 || head[2] == '\n' || head[2] == '\r' || HOLDS(head, size, 2, " \n");
    return size >= 2 && head[0] == 'P' && head[1] >= '1' && head[1] <= '6' &&
           sizes_follow_magic(head, size);
}

#define ANY_NETPBM                                                                      \
    .signature = "P7\n", .colour_tags = TAGS_ICC_AND_CHUNKS, .shallowest = PYR_DEPTH_8, \
    .big_endian = true, .holds = METADATA_ALL, .pages = true

const struct format pam_format = {
    .id = PYR_PAM,
    .name = "PAM",
    .word = "pam",
    .extensions = EXTENSIONS(".pam", ".pyr"),
    .encoder = pam_encoder,
    .deepest = PYR_DEPTH_FLOAT,
    .alpha = true,
    ANY_NETPBM,
    .always_stream = true,
    .native = true,
};

const struct format pnm_format = {
    .id = PYR_PNM,
    .name = "PNM",
    .word = "pnm",
    .extensions = EXTENSIONS(".pnm", ".pbm", ".pgm", ".ppm"),
    .encoder = netpbm_encoder,
    .deepest = PYR_DEPTH_16,
    ANY_NETPBM,
    .stream_format = &pam_format,
};

/* The whole family: it reads both of the above, and is written when no format is asked for. */
const struct format netpbm_format = {
    .id = PYR_FORMAT_AUTO,
    .name = "Netpbm",
    .sniff = sniff_netpbm,
    .decoder = netpbm_decoder,
    .joins = true,
    .next_image = netpbm_next_image,
    .encoder = netpbm_encoder,
    .deepest = PYR_DEPTH_FLOAT,
    .alpha = true,
    ANY_NETPBM,
    .always_stream = true,
    .native = true,
    .stream_format = &pam_format,
};
