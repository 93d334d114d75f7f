/* The Netpbm reader and writer. */
#ifndef FORMAT_NETPBM_CODEC_H
#define FORMAT_NETPBM_CODEC_H

#include "format/codec.h"

struct decoder *netpbm_decoder(struct input *in);
bool netpbm_next_image(const struct decoder *last);

/* The first writes P5 or P6 where they can hold the page, and else P7. The second, always P7. */
struct encoder *netpbm_encoder(pyr_job *job);
struct encoder *pam_encoder(pyr_job *job);

#endif
