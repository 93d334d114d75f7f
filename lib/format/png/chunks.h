/* The PNG chunks that travel with a picture. */
#ifndef FORMAT_PNG_CHUNKS_H
#define FORMAT_PNG_CHUNKS_H

#include "format/codec.h"
#include "meta/blob.h"

/* The keywords of text chunks. */
#define STREAM_HEADER_KEYWORD "pyr"
#define XMP_KEYWORD "XML:com.adobe.xmp"
#define COMMENT_KEYWORD "Comment"
#define RAW_PROFILE_KEYWORD "Raw profile type "

enum { CHUNK_HEAD = 8, CHUNK_CRC = 4 }; /* length and type; then, after the data, a checksum */

/* A bit of its own for each sound colour chunk, and 0 for any other chunk. */
static inline unsigned colour_chunk_bit(const uint8_t *type, size_t size)
{
    static const struct {
        const char *type;
        size_t size;
    } chunks[] = {{"gAMA", 4}, {"cHRM", 32}, {"sRGB", 1}, {"cICP", 4}};
    for (size_t i = 0; i < COUNT(chunks); i++)
        if (!memcmp(type, chunks[i].type, 4) && size == chunks[i].size)
            return 1u << i;
    return 0;
}

enum { MAX_KEYWORD = 79 };
enum { PAIR_CHUNK_SIZE = 9 }; /* of pHYs and oFFs */
enum { CANVAS_CHUNK_SIZE = 16 };

/* Writes a chunk whose data is in two parts, or in one. */
bool write_chunk(struct output *out, const void *type, struct blob first, struct blob second);
bool write_plain_chunk(struct output *out, const void *type, const void *data, size_t size);

/* Writes a page's colour space, metadata and stream header. */
bool write_metadata_chunks(struct encoder *encoder, const struct page *page);

/* read_metadata.c: reads the ancillary chunks of a PNG into its page. */

/* Fill in the first two members, and zero the rest. */
struct chunk_reader {
    struct input *in;
    struct page *page;
    bool past_header;  /* the chunks to come follow the pixels, and have been read already */
    struct spool held; /* if so: the bytes that were taken from a pipe to find them */
    size_t rest;       /* and the bytes of the image that are still in the input */
    bool profiled, offset_in_microns;
    unsigned colour_bits;
    size_t inflated; /* bytes of text so far */
    struct blob_builder colour_chunks, text;
};

/* Takes a chunk whose checksum is sound. */
void read_chunk(struct chunk_reader *reader, const uint8_t *type, struct blob data);

/*
 * Call this when the input stands at the data of the first IDAT chunk, which has `size` bytes.
 * It reads the chunks that follow the pixels, since their EXIF may turn the picture.
 */
void read_chunks_ahead(struct chunk_reader *reader, size_t size);

/* Takes a tEXt, zTXt or iTXt chunk. */
void read_text_chunk(struct chunk_reader *reader, const uint8_t *type, struct blob data);

#endif
