/* The TIFF reader and writer. */
#ifndef FORMAT_TIFF_CODEC_H
#define FORMAT_TIFF_CODEC_H

#include "format/codec.h"

/* The start of an ImageDescription that holds a stream header. */
#define STREAM_HEADER_PREFIX "pyr "

struct decoder *tiff_decoder(struct input *in);
struct encoder *tiff_encoder(pyr_job *job);
struct encoder *tiff_compressing_encoder(pyr_job *job);

#endif
