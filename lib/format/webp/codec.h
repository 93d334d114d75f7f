/* The WebP reader and writer. Each loads one of libwebp's parts, and libwebp itself with it. */
#ifndef FORMAT_WEBP_CODEC_H
#define FORMAT_WEBP_CODEC_H

#include "format/codec.h"

struct decoder *webp_decoder(struct input *in);
struct encoder *webp_encoder(pyr_job *job);

#endif
