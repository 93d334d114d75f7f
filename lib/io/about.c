#include <pthread.h>
#include <stdio.h>

#include "format/format.h"
#include "io/stream_header.h"
#include "kernel/dispatch.h"

static char about[256];

static void compose(void)
{
    (void)snprintf(about, sizeof about,
                   "pyr " PYR_VERSION "\nformats: pnm pam png jpeg pfm%s\nstream version: %d\n"
                   "instruction set: %s\n",
                   have_tiff ? " tiff" : "", STREAM_VERSION, isa_name(isa_in_use()));
}

const char *pyr_about(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, compose);
    return about;
}
