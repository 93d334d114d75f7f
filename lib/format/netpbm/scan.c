#include "format/netpbm/codec.h"

#include <resolv.h>
#include <stdio.h>
#include <string.h>

bool sizes_follow_magic(const uint8_t *head, size_t size)
{
    size_t words = 0;
    for (size_t i = 2; i < size && head[i] != '#'; i++) {
        if (is_blank(head[i]))
            continue;
        words += is_blank(head[i - 1]);
        if (words > 2)
            break;
        if (!words || (!is_digit(head[i]) && head[i] != '-'))
            return false;
    }
    return true;
}

const char *comment_keyword(size_t kind, char keyword[WORD_SIZE])
{
    if (kind == HEADER_COMMENT)
        (void)snprintf(keyword, WORD_SIZE, "pyr");
    else
        (void)snprintf(keyword, WORD_SIZE, "pyr-%s", metadata_field_name(kind));
    return keyword;
}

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

static bool holds_words(size_t kind)
{
    return kind == HEADER_COMMENT || metadata_field_is_words(kind);
}

/* Collects the rest of a comment. Words keep one space between them; base64 keeps none. */
static bool collect_comment(struct scanner *scanner, size_t kind)
{
    struct input *in = scanner->in;
    struct blob_builder *text = &scanner->comments[kind];
    const bool words = holds_words(kind);
    const size_t limit = words ? MAX_STREAM_HEADER_SIZE - 1 : ceil_div(MAX_BLOB_SIZE, 3) * 4;
    char keyword[WORD_SIZE];
    for (bool gap = true; !ends_line(next_byte(in));) {
        struct blob run = {in->next, 0};
        for (; in->next < in->end && !is_blank(*in->next); in->next++)
            run.size++;
        if (run.size && gap && words && text->size)
            builder_add(in->job, text, blob_of_text(" "));
        builder_add(in->job, text, run);
        if (text->size > limit)
            return job_fail(in->job, in->name, "its '# %s' comments are too long",
                            comment_keyword(kind, keyword));
        gap = !run.size;
        in->next += gap;
    }
    return job_ok(in->job);
}

/* Reads from a '#' up to the end of its line. */
static bool read_comment(struct scanner *scanner)
{
    char word[WORD_SIZE], keyword[WORD_SIZE];
    scanner->in->next++;
    skip_spaces(scanner->in);
    read_word(scanner->in, word);
    for (size_t kind = 0; kind < COMMENT_KINDS; kind++)
        if (!strcmp(word, comment_keyword(kind, keyword)) &&
            (holds_words(kind) || !scanner->in->pixels_only))
            return collect_comment(scanner, kind);
    skip_line(scanner->in);
    return true;
}

int scan_blanks(struct scanner *scanner)
{
    for (;;) {
        const int c = next_byte(scanner->in);
        if (is_blank(c)) {
            scanner->in->next++;
            scanner->lone_cr |= c == '\r' && next_byte(scanner->in) != '\n';
        } else if (c != '#') {
            return c;
        } else if (!read_comment(scanner)) {
            return -1;
        }
    }
}

/* No header ends in a word, so one that touches the end of the input is truncated. */
bool scan_word(struct scanner *scanner, char word[WORD_SIZE])
{
    if (scan_blanks(scanner) < 0)
        return input_truncated(scanner->in);
    read_word(scanner->in, word);
    return next_byte(scanner->in) >= 0 || input_truncated(scanner->in);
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
    return next_byte(scanner->in) >= 0 || input_truncated(scanner->in);
}

/*
 * By the specification the separator is one byte, so after a CR an LF would be the first sample.
 * That is likely only where other lines end in CR alone; elsewhere CR LF is one separator.
 */
bool scan_separator(struct scanner *scanner)
{
    if (next_byte(scanner->in) == '#' && !read_comment(scanner))
        return false;
    const int c = input_byte(scanner->in);
    if (c == '\r' && !scanner->lone_cr && next_byte(scanner->in) == '\n')
        scanner->in->next++;
    return c >= 0 || input_truncated(scanner->in);
}

static bool take_base64(struct scanner *scanner, size_t kind, struct blob *blob)
{
    pyr_job *job = scanner->in->job;
    struct blob_builder *text = &scanner->comments[kind];
    const size_t length = text->size;
    char keyword[WORD_SIZE];
    builder_add(job, text, (struct blob){&(uint8_t){0}, 1});
    uint8_t *bytes = job_alloc(job, length, 1);
    if (!bytes)
        return false;
    const char *digits = (const char *)text->data;
    const int size = strlen(digits) == length ? b64_pton(digits, bytes, length) : -1;
    *blob = (struct blob){bytes, size < 0 ? 0 : (size_t)size};
    return size >= 0 ||
           job_fail(job, scanner->in->name, "damaged header: its '# %s' comments are not base64",
                    comment_keyword(kind, keyword));
}

bool take_comments(struct scanner *scanner, struct page *page)
{
    const struct blob_builder *header = &scanner->comments[HEADER_COMMENT];
    page->stream_header = stream_header_copy(scanner->in->job, header->data, header->size);
    for (size_t field = 0; field < METADATA_FIELDS; field++) {
        struct blob bytes = builder_blob(&scanner->comments[field]);
        if (bytes.size && !holds_words(field) && !take_base64(scanner, field, &bytes))
            break;
        if (!metadata_set_field(&page->metadata, field, bytes))
            job_fail(scanner->in->job, scanner->in->name,
                     "damaged header: its '# pyr-%s' comment makes no sense",
                     metadata_field_name(field));
    }
    memset(scanner->comments, 0, sizeof scanner->comments);
    return job_ok(scanner->in->job);
}
