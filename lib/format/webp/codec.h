/* The WebP reader and writer. Each loads one of libwebp's parts, and libwebp itself with it. */
#ifndef FORMAT_WEBP_CODEC_H
#define FORMAT_WEBP_CODEC_H

#include "core/library.h"
#include "format/codec.h"

struct decoder *webp_decoder(struct input *in);
struct encoder *webp_encoder(pyr_job *job);

/* The reader and the writer each load another part of libwebp, so each has its own calls. */

#define DECLARE_CALL(name) __typeof__(WebP##name) *(name);
#define LIST_CALL(name) {"WebP" #name, &lib.name},

/* Defines `lib`, with a pointer for each call that LIST names, and the `library` that fills it. */
#define DEFINE_WEBP_LIBRARY(LIST, ...)                            \
    static struct {                                               \
        LIST(DECLARE_CALL)                                        \
    } lib;                                                        \
    static const struct library_call calls[] = {LIST(LIST_CALL)}; \
    static struct library library = {.calls = calls, .count = COUNT(calls), __VA_ARGS__}

#endif
