/* Reads the ancillary chunks of a PNG into its page. */
#ifndef FORMAT_PNG_READ_METADATA_H
#define FORMAT_PNG_READ_METADATA_H

#include "format/png/chunks.h"
#include "meta/blob.h"

/* Fill in the first two members, and zero the rest. */
struct chunk_reader {
    struct input *in;
    struct page *page;
    bool past_header;  /* the chunks to come follow the pixels */
    bool looked_ahead; /* and they have been read already */
    size_t rest;       /* if so: the bytes from the first IDAT's data to the image's end */
    bool profiled, offset_in_microns;
    unsigned colour_bits;
    size_t inflated; /* bytes of text so far */
    struct blob_builder colour_chunks, text;
};

/* Takes a chunk whose checksum is sound. If it comes too late to be used, that is a warning. */
void read_chunk(struct chunk_reader *reader, const uint8_t *type, struct blob data);

/*
 * Call this when the input stands at the data of the first IDAT chunk, which has `size` bytes.
 * Unless the input is a pipe, it reads the chunks that follow the pixels.
 */
void read_chunks_ahead(struct chunk_reader *reader, size_t size);

/* Takes a tEXt, zTXt or iTXt chunk. */
void read_text_chunk(struct chunk_reader *reader, const uint8_t *type, struct blob data);

#endif
