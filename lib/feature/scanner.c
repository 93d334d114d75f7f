#include "feature/scanner.h"

#include <stdlib.h>
#include <string.h>

enum { END = -1, NO_BREAK_SPACE = 0xa0, BYTE_ORDER_MARK = 0xfeff };

static bool skip_bytes(struct input *in, const char *bytes)
{
    const size_t size = strlen(bytes);
    if (input_peek(in, size) < size || memcmp(in->next, bytes, size) != 0)
        return false;
    in->next += size;
    return true;
}

static int read_character(struct scanner *s)
{
    const int first = input_byte(s->in);
    if (s->encoding == UTF_8)
        return first == 0xc2 && skip_bytes(s->in, "\xa0")       ? NO_BREAK_SPACE
               : first == 0xef && skip_bytes(s->in, "\xbb\xbf") ? BYTE_ORDER_MARK
                                                                : first;
    const int second = input_byte(s->in);
    if (first < 0 || second < 0)
        return first == END ? END : '?';
    return s->encoding == UTF_16_BIG ? first << 8 | second : second << 8 | first;
}

static void advance(struct scanner *s)
{
    const int last = s->next;
    s->next = read_character(s);
    s->line += last == '\n' || (last == '\r' && s->next != '\n');
}

static bool is_blank(int c)
{
    return c == ' ' || c == '\t' || c == NO_BREAK_SPACE || c == BYTE_ORDER_MARK;
}

static bool ends_line(int c)
{
    return c == '\n' || c == '\r' || c == END;
}

static bool is_digit(int c)
{
    return c >= '0' && c <= '9';
}

void scanner_start(struct scanner *s, struct input *in)
{
    *s = (struct scanner){.in = in, .line = 1};
    s->encoding = skip_bytes(in, "\xff\xfe")   ? UTF_16_LITTLE
                  : skip_bytes(in, "\xfe\xff") ? UTF_16_BIG
                                               : UTF_8;
    advance(s);
}

bool scanner_at_end(const struct scanner *s)
{
    return s->next == END;
}

void scanner_next_line(struct scanner *s)
{
    advance(s);
}

bool scanner_word(struct scanner *s, char word[WORD_SIZE])
{
    while (is_blank(s->next))
        advance(s);
    size_t size = 0;
    for (; !is_blank(s->next) && !ends_line(s->next); advance(s)) {
        if (size == WORD_SIZE - 1)
            word[size - 1] = '?';
        else
            word[size++] = (char)(s->next > ' ' && s->next <= '~' ? s->next : '?');
    }
    word[size] = '\0';
    return size;
}

/* The first 15 digits count, and are exact in a double. */
bool parse_decimal(const char *text, double *value)
{
    const bool negative = *text == '-';
    text += negative || *text == '+';
    int64_t digits = 0;
    long exponent = 0;
    bool any = false, point = false;
    for (; is_digit(*text) || (*text == '.' && !point); text++) {
        if (*text == '.') {
            point = true;
        } else if (digits < 100000000000000) {
            digits = 10 * digits + (*text - '0');
            exponent -= point;
            any = true;
        } else {
            exponent += !point;
        }
    }
    if ((*text == 'e' || *text == 'E') && is_digit(text[1 + (text[1] == '-' || text[1] == '+')])) {
        char *end;
        const long power = strtol(text + 1, &end, 10);
        any = any && power > -200 && power < 200;
        exponent += any ? power : 0;
        text = end;
    }
    double scale = 1;
    for (long i = labs(exponent); i; i--)
        scale *= 10;
    *value = (negative ? -1 : 1) * (exponent < 0 ? (double)digits / scale : (double)digits * scale);
    return any && !*text;
}

bool may_start_numbers(const uint8_t head[2])
{
    const bool marked = head[0] == 0xef || (head[0] == 0xff && head[1] == 0xfe) ||
                        (head[0] == 0xfe && head[1] == 0xff);
    return marked || is_digit(head[0]) || is_blank(head[0]) || ends_line(head[0]) || head[0] == '-';
}
