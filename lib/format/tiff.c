#include "format/codec.h"

const bool have_tiff = false;

#define NO_TIFF "this build has no TIFF support; install libtiff-dev and build again"

struct decoder *tiff_decoder(struct input *in)
{
    job_fail(in->job, in->name, NO_TIFF);
    return NULL;
}

struct encoder *tiff_encoder(pyr_job *job)
{
    job_fail(job, NULL, NO_TIFF);
    return NULL;
}
