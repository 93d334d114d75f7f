/* For the programs that make test images through libpng and libjpeg. They use none of pyr. */
#ifndef MAKE_COMMON_H
#define MAKE_COMMON_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static inline void *need(void *pointer)
{
    if (!pointer) {
        perror("cannot make the image");
        exit(1);
    }
    return pointer;
}

/* The rest of the argument that starts with `name`, or NULL. */
static inline const char *option(char **argv, const char *name)
{
    while (*++argv)
        if (!strncmp(*argv, name, strlen(name)))
            return *argv + strlen(name);
    return NULL;
}

/* A small file's bytes, until the next call; NULL for a NULL path. */
static inline const uint8_t *read_file(const char *path, size_t *size)
{
    static uint8_t data[1 << 20];
    if (!path)
        return NULL;
    FILE *file = need(fopen(path, "rb"));
    *size = fread(data, 1, sizeof data, file);
    fclose(file);
    return data;
}

/* The usual header, as Netpbm's own programs write it. */
static inline void write_netpbm_header(FILE *out, size_t width, size_t height, size_t channels,
                                       unsigned maxval)
{
    if (channels % 2)
        fprintf(out, "P%d\n%zu %zu\n%u\n", channels == 1 ? 5 : 6, width, height, maxval);
    else
        fprintf(out, "P7\nWIDTH %zu\nHEIGHT %zu\nDEPTH %zu\nMAXVAL %u\nTUPLTYPE %s_ALPHA\nENDHDR\n",
                width, height, channels, maxval, channels == 2 ? "GRAYSCALE" : "RGB");
}

#endif
