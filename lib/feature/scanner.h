/* Splits text into words as editors leave it: in UTF-8 or UTF-16, with any line ends and blanks. */
#ifndef FEATURE_SCANNER_H
#define FEATURE_SCANNER_H

#include "file/input.h"

enum { WORD_SIZE = 64 };

struct scanner {
    struct input *in;
    enum { UTF_8, UTF_16_LITTLE, UTF_16_BIG } encoding;
    int next;    /* the character ahead */
    size_t line; /* which it is on, counted from 1 */
};

/* Whether text that begins with these bytes may hold numbers. */
bool may_start_numbers(const uint8_t head[2]);

void scanner_start(struct scanner *s, struct input *in);
bool scanner_at_end(const struct scanner *s);

/* The line's next word, if it has one. What is not ASCII, or is too long, becomes "?". */
bool scanner_word(struct scanner *s, char word[WORD_SIZE]);

/* Call it when the line has no more words. A CR LF takes two calls, but counts as one line. */
void scanner_next_line(struct scanner *s);

/* Whether a whole word is a number. Unlike strtod, it ignores the locale. */
bool parse_decimal(const char *text, double *value);

#endif
