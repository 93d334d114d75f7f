/* For codecs whose libraries want the whole file in memory. */
#ifndef FORMAT_MAPPED_FILE_H
#define FORMAT_MAPPED_FILE_H

#include "format/codec.h"

struct mapped_file {
    uint8_t *data; /* changes do not reach the file */
    size_t size;
    void *base; /* of the mapping, which starts earlier if the input does not start its file */
};

/* Maps what is left of an input. A pipe is first copied to disk. */
bool map_input(struct input *in, struct mapped_file *file);

/* Takes a file that is zeroed, or already unmapped. */
void unmap_input(struct mapped_file *file);

#endif
