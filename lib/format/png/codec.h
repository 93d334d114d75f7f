/* The PNG reader and writer. */
#ifndef FORMAT_PNG_CODEC_H
#define FORMAT_PNG_CODEC_H

#include "format/codec.h"

struct decoder *png_decoder(struct input *in);
struct encoder *png_encoder(pyr_job *job);

#endif
