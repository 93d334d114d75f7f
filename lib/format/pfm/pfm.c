/* The portable float map: "PF" or "Pf", width, height, a scale, and rows from the bottom up. */
#include <string.h>

#include "format/codec.h"
#include "format/netpbm/codec.h"

/* Only the scale's sign counts. Programs disagree on whether to multiply or divide by the rest. */
static bool read_byte_order(struct scanner *scanner, bool *big_endian)
{
    char word[WORD_SIZE];
    if (!scan_word(scanner, word))
        return false;
    if (word[strspn(word, "+-.0123456789eE")] || strcspn(word, "123456789") >= strcspn(word, "eE"))
        return job_fail(scanner->in->job, scanner->in->name, "damaged header: '%.24s' is no scale",
                        word);
    *big_endian = word[0] != '-';
    const char *size = word + strspn(word, "+-");
    if (size[0] != '1' || (size[1] && (size[1] != '.' || size[2 + strspn(size + 2, "0")])))
        job_note_loss(scanner->in->job, scanner->in->name, "its scale of %.24s is not written",
                      size);
    return true;
}

static struct decoder *pfm_decoder(struct input *in)
{
    struct decoder decoder = {.in = in, .read = read_raw_rows, .skip = skip_raw_rows};
    struct page *page = &decoder.page;
    struct scanner scanner = {.in = in};
    char magic[WORD_SIZE];
    if (!scan_word(&scanner, magic) || !scan_number(&scanner, "width", &page->width) ||
        !scan_number(&scanner, "height", &page->height) ||
        !read_byte_order(&scanner, &page->layout.big_endian) || !scan_separator(&scanner) ||
        !job_check_size(in->job, in->name, page->width, page->height))
        return NULL;
    page->layout.channels = strcmp(magic, "PF") ? 1 : 3;
    page->layout.type = PYR_DEPTH_FLOAT;
    return job_copy(in->job, &decoder, sizeof decoder);
}

static bool begin(struct encoder *encoder, const struct page *page)
{
    return output_printf(encoder->out, "P%c\n%zu %zu\n-1.0\n",
                         page->layout.channels == 1 ? 'f' : 'F', page->width, page->height);
}

static struct encoder *pfm_encoder(pyr_job *job)
{
    const struct encoder encoder = {.job = job, .begin = begin};
    return job_copy(job, &encoder, sizeof encoder);
}

static bool sniff_pfm(const uint8_t *head, size_t size)
{
    return (HOLDS(head, size, 0, "PF") || HOLDS(head, size, 0, "Pf")) &&
           sizes_follow_magic(head, size);
}

const struct format pfm_format = {
    .id = PYR_PFM,
    .name = "PFM",
    .word = "pfm",
    .extensions = EXTENSIONS(".pfm"),
    .sniff = sniff_pfm,
    .decoder = pfm_decoder,
    .joins = true,
    .encoder = pfm_encoder,
    .colour_tags = TAGS_NONE,
    .shallowest = PYR_DEPTH_FLOAT,
    .deepest = PYR_DEPTH_FLOAT,
    .bottom_up = true,
};
