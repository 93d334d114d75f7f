#include <pthread.h>
#include <stdio.h>

#include "format/format.h"
#include "io/stream_header.h"
#include "kernel/dispatch.h"

static char about[512];

static const char *word_if_built(const struct format *format)
{
    return format->missing_package ? NULL : format->word;
}

static void compose(void)
{
    struct format_list formats;
    (void)snprintf(about, sizeof about,
                   "pyr " PYR_VERSION "\nformats: %s\nstream version: %d\n"
                   "instruction set: %s\n",
                   format_list(&formats, word_if_built, BY_ID, " ", " "), STREAM_VERSION,
                   isa_name(isa_in_use()));
}

const char *pyr_about(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, compose);
    return about;
}
