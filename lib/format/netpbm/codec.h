/* The Netpbm reader and writer. */
#ifndef FORMAT_NETPBM_CODEC_H
#define FORMAT_NETPBM_CODEC_H

#include "format/codec.h"
#include "meta/blob.h"

struct decoder *netpbm_decoder(struct input *in);
bool netpbm_next_image(const struct decoder *last);

/* The first writes P5 or P6 where they can hold the page, and else P7. The second, always P7. */
struct encoder *netpbm_encoder(pyr_job *job);
struct encoder *pam_encoder(pyr_job *job);

/* scan.c: the text headers of Netpbm and PFM: words, white space, and comments that may be ours. */

/* Netpbm has no floats. Under this tuple type each pair of 16-bit samples is a big-endian one. */
#define FLOAT_TUPLE "PYR_FLOAT32_"

/*
 * Our comments start with "pyr-" and the name of a field of the metadata, and hold it in base64
 * or as words. One more kind starts with "pyr" alone, and holds the stream header as plain text.
 */
enum { HEADER_COMMENT = METADATA_FIELDS, COMMENT_KINDS };

enum { WORD_SIZE = 64 };

/* Fills in and returns the first word of a kind of comment. */
const char *comment_keyword(size_t kind, char keyword[WORD_SIZE]);

struct scanner {
    struct input *in;
    bool lone_cr;                                /* a line has ended in CR alone */
    struct blob_builder comments[COMMENT_KINDS]; /* the text of each kind so far */
};

static inline bool is_blank(int c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static inline bool is_digit(int c)
{
    return c >= '0' && c <= '9';
}

/* Whether a width and a height follow a two-byte magic number, as far as a file's head shows. */
bool sizes_follow_magic(const uint8_t *head, size_t size);

/* The next byte, which stays unread; or -1 at the end. */
static inline int next_byte(struct input *in)
{
    return in->next < in->end || input_peek(in, 1) ? *in->next : -1;
}

/* Skips white space and comments. Returns next_byte. */
int scan_blanks(struct scanner *scanner);

/* Each of these fails the job, or calls input_truncated, if it returns false. */
bool scan_word(struct scanner *scanner, char word[WORD_SIZE]);
bool scan_number(struct scanner *scanner, const char *what, size_t *number);
/* Skips the rest of the line, and gives the start of it without the blanks at its ends. */
bool scan_line(struct scanner *scanner, char text[WORD_SIZE]);
/* Skips the one separator between a header's last word and binary samples. */
bool scan_separator(struct scanner *scanner);

/* Gives a page the stream header and metadata of the comments read so far. */
bool take_comments(struct scanner *scanner, struct page *page);

#endif
