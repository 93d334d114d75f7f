/* The text headers of Netpbm and PFM: words, white space, and comments that may be ours. */
#ifndef FORMAT_NETPBM_SCAN_H
#define FORMAT_NETPBM_SCAN_H

#include "format/format.h"

/* Netpbm has no floats. Under this tuple type each pair of 16-bit samples is a big-endian one. */
#define FLOAT_TUPLE "PYR_FLOAT32_"

/* The first words of our comments. The label is plain text, and the rest are base64. */
enum note { NOTE_LABEL, NOTE_ICC, NOTE_EXIF, NOTE_CHUNKS, NOTES };
extern const char *const note_names[NOTES];
extern const char base64_digits[];

enum { WORD_SIZE = 64 };

struct scanner {
    struct input *in;
    bool bare_cr; /* a line has ended in CR alone */
    struct growing {
        uint8_t *data;
        size_t size, capacity;
    } notes[NOTES];
};

static inline bool is_blank(int c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static inline bool is_digit(int c)
{
    return c >= '0' && c <= '9';
}

/* The next byte, which stays unread; or -1 at the end. */
static inline int next_byte(struct input *in)
{
    return in->next < in->end || input_peek(in, 1) ? *in->next : -1;
}

/* Passes white space and comments. Returns next_byte. */
int scan_blanks(struct scanner *scanner);

/* Each of these fails the job, or calls input_cut, if it returns false. */
bool scan_word(struct scanner *scanner, char word[WORD_SIZE]);
bool scan_number(struct scanner *scanner, const char *what, size_t *number);
/* Passes the rest of the line, and gives the start of it without the blanks at its ends. */
bool scan_line(struct scanner *scanner, char text[WORD_SIZE]);
/* Passes the one separator between a header's last word and binary samples. */
bool scan_separator(struct scanner *scanner);

/* Gives a page the label and metadata of the comments passed so far. */
bool take_notes(struct scanner *scanner, struct page *page);

#endif
