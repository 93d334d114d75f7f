#include "format/netpbm/scan.h"

#include <string.h>

#include "format/codec.h"

const char *const note_names[NOTES] = {"pyr", "pyr-icc", "pyr-exif", "pyr-chunks"};
const char base64_digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

static bool ends_line(int c)
{
    return c == '\n' || c == '\r' || c < 0;
}

static void skip_spaces(struct input *in)
{
    while (next_byte(in) == ' ' || next_byte(in) == '\t')
        in->next++;
}

static void skip_line(struct input *in)
{
    while (!ends_line(next_byte(in)))
        in->next++;
}

/* Reads up to the next blank or comment. Too long a word is left half read. */
static void read_word(struct input *in, char word[WORD_SIZE])
{
    size_t length = 0;
    for (int c; length < WORD_SIZE - 1 && (c = next_byte(in)) >= 0 && !is_blank(c) && c != '#';)
        word[length++] = (char)(*in->next++ ? c : '?');
    word[length] = '\0';
}

static bool append(struct scanner *scanner, enum note note, int byte)
{
    struct input *in = scanner->in;
    struct growing *text = &scanner->notes[note];
    if (text->size == (note == NOTE_LABEL ? MAX_LABEL_SIZE - 1 : ceil_div(MAX_BLOB_SIZE, 3) * 4))
        return job_fail(in->job, in->name, "its '# %s' comments are too long", note_names[note]);
    if (text->size == text->capacity) {
        const size_t capacity = max_size(2 * text->capacity, 256);
        uint8_t *data = job_alloc(in->job, capacity, 1);
        if (!data)
            return false;
        text->data = text->size ? memcpy(data, text->data, text->size) : data;
        text->capacity = capacity;
    }
    text->data[text->size++] = (uint8_t)byte;
    return true;
}

/* Adds the rest of a line to a note: a label's words with a space between, others with none. */
static bool read_note(struct scanner *scanner, enum note note)
{
    bool gap = true;
    for (int c; !ends_line(c = next_byte(scanner->in)); gap = is_blank(c)) {
        scanner->in->next++;
        if (is_blank(c))
            continue;
        if (gap && note == NOTE_LABEL && scanner->notes[note].size && !append(scanner, note, ' '))
            return false;
        if (!append(scanner, note, c))
            return false;
    }
    return true;
}

/* Reads from a '#' up to the end of its line. */
static bool read_comment(struct scanner *scanner)
{
    char word[WORD_SIZE];
    scanner->in->next++;
    skip_spaces(scanner->in);
    read_word(scanner->in, word);
    for (enum note note = 0; note < NOTES; note++)
        if (!strcmp(word, note_names[note]))
            return read_note(scanner, note);
    skip_line(scanner->in);
    return true;
}

int scan_blanks(struct scanner *scanner)
{
    for (;;) {
        const int c = next_byte(scanner->in);
        if (is_blank(c)) {
            scanner->in->next++;
            scanner->bare_cr |= c == '\r' && next_byte(scanner->in) != '\n';
        } else if (c != '#') {
            return c;
        } else if (!read_comment(scanner)) {
            return -1;
        }
    }
}

/* No header ends in a word, so one that touches the end of the input has been cut. */
bool scan_word(struct scanner *scanner, char word[WORD_SIZE])
{
    if (scan_blanks(scanner) < 0)
        return input_cut(scanner->in);
    read_word(scanner->in, word);
    return next_byte(scanner->in) >= 0 || input_cut(scanner->in);
}

bool scan_number(struct scanner *scanner, const char *what, size_t *number)
{
    struct input *in = scanner->in;
    char word[WORD_SIZE] = "";
    if (!scan_word(scanner, word))
        return false;
    const char *digit = word;
    for (*number = 0; is_digit(*digit) && *number < SIZE_MAX / 10; digit++)
        *number = *number * 10 + (size_t)(*digit - '0');
    return !*digit || job_fail(in->job, in->name, "damaged header: '%.24s' is no %s", word, what);
}

bool scan_line(struct scanner *scanner, char text[WORD_SIZE])
{
    size_t length = 0;
    skip_spaces(scanner->in);
    while (length < WORD_SIZE - 1 && !ends_line(next_byte(scanner->in)))
        text[length++] = (char)*scanner->in->next++;
    while (length && is_blank(text[length - 1]))
        length--;
    text[length] = '\0';
    skip_line(scanner->in);
    return next_byte(scanner->in) >= 0 || input_cut(scanner->in);
}

/*
 * By the book the separator is one byte, so after a CR an LF would be the first sample. That is
 * likely only where other lines end in CR alone; elsewhere CR LF is one separator.
 */
bool scan_separator(struct scanner *scanner)
{
    if (next_byte(scanner->in) == '#' && !read_comment(scanner))
        return false;
    const int c = input_byte(scanner->in);
    if (c == '\r' && !scanner->bare_cr && next_byte(scanner->in) == '\n')
        scanner->in->next++;
    return c >= 0 || input_cut(scanner->in);
}

/* Decodes in place. */
static bool take_base64(struct scanner *scanner, enum note note, struct blob *blob)
{
    struct growing text = scanner->notes[note];
    while (text.size && text.data[text.size - 1] == '=')
        text.size--;
    size_t size = 0;
    unsigned bits = 0, count = 0;
    for (size_t i = 0; i < text.size; i++) {
        const char *digit = text.data[i] ? strchr(base64_digits, text.data[i]) : NULL;
        if (!digit)
            return job_fail(scanner->in->job, scanner->in->name,
                            "damaged header: its '# %s' comments are not base64", note_names[note]);
        bits = bits << 6 | (unsigned)(digit - base64_digits);
        if ((count += 6) >= 8)
            text.data[size++] = (uint8_t)(bits >> (count -= 8));
    }
    *blob = (struct blob){text.data, size};
    return true;
}

bool take_notes(struct scanner *scanner, struct page *page)
{
    const struct growing *label = &scanner->notes[NOTE_LABEL];
    page->label = label_copy(scanner->in->job, label->data, label->size);
    const bool ok = take_base64(scanner, NOTE_ICC, &page->metadata.icc) &&
                    take_base64(scanner, NOTE_EXIF, &page->metadata.exif) &&
                    take_base64(scanner, NOTE_CHUNKS, &page->metadata.chunks);
    memset(scanner->notes, 0, sizeof scanner->notes);
    return ok && job_ok(scanner->in->job);
}
