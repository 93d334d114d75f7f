/* The JPEG reader and writer. */
#ifndef FORMAT_JPEG_CODEC_H
#define FORMAT_JPEG_CODEC_H

#include "format/codec.h"

struct decoder *jpeg_decoder(struct input *in);
struct encoder *jpeg_encoder(pyr_job *job);

#endif
