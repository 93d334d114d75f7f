/* The reader and the writer each load another part of libwebp, so each has its own calls. */
#ifndef FORMAT_WEBP_CALLS_H
#define FORMAT_WEBP_CALLS_H

#include "core/library.h"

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
