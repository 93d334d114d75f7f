/* Reads P1 to P7. Samples keep their maxval; a bitmap becomes grey with a maxval of 1. */
#include <string.h>

#include "format/netpbm/codec.h"

enum magic { PLAIN_PBM = '1', PLAIN_PGM, PLAIN_PPM, RAW_PBM, RAW_PGM, RAW_PPM, PAM };

enum { MOST_PLANES = 256 };

struct netpbm {
    struct decoder decoder;
    struct scanner scanner;
    enum magic magic;
    bool stored_raw;     /* the file holds the rows just as they lie in memory */
    size_t spare_planes; /* that follow the planes of a PAM's tuple type */
};

struct header {
    size_t width, height, depth, maxval;
    char tuple[WORD_SIZE];
};

static bool read_pnm_header(struct scanner *scanner, enum magic magic, struct header *header)
{
    header->depth = magic == PLAIN_PPM || magic == RAW_PPM ? 3 : 1;
    header->maxval = 1;
    return scan_number(scanner, "width", &header->width) &&
           scan_number(scanner, "height", &header->height) &&
           (magic == PLAIN_PBM || magic == RAW_PBM ||
            scan_number(scanner, "maxval", &header->maxval)) &&
           scan_separator(scanner);
}

static bool read_pam_field(struct scanner *scanner, const char *key, struct header *header)
{
    if (!strcmp(key, "WIDTH"))
        return scan_number(scanner, "width", &header->width);
    if (!strcmp(key, "HEIGHT"))
        return scan_number(scanner, "height", &header->height);
    if (!strcmp(key, "DEPTH"))
        return scan_number(scanner, "depth", &header->depth);
    if (!strcmp(key, "MAXVAL"))
        return scan_number(scanner, "maxval", &header->maxval);
    if (!strcmp(key, "TUPLTYPE"))
        return scan_line(scanner, header->tuple);
    return job_fail(scanner->in->job, scanner->in->name,
                    "damaged header: '%.24s' is no PAM keyword", key);
}

static bool read_pam_header(struct scanner *scanner, struct header *header)
{
    for (char word[WORD_SIZE]; scan_word(scanner, word);) {
        if (!strcmp(word, "ENDHDR"))
            return scan_line(scanner, word) && scan_separator(scanner);
        if (!read_pam_field(scanner, word, header))
            break;
    }
    return false;
}

static bool starts_with(const char *text, const char *prefix)
{
    return !strncmp(text, prefix, strlen(prefix));
}

static const char *const tuple_types[] = {"GRAYSCALE", "GRAYSCALE_ALPHA", "RGB",
                                          "RGB_ALPHA", "BLACKANDWHITE",   "BLACKANDWHITE_ALPHA"};

/* The planes that a standard tuple type describes; 0 for any other type. */
static size_t planes_of_tuple(const char *tuple)
{
    for (size_t i = 0; i < COUNT(tuple_types); i++)
        if (!strcmp(tuple, tuple_types[i]))
            return i % 4 + 1;
    return 0;
}

static bool find_layout(struct input *in, const struct header *header, struct layout *layout)
{
    *layout = (struct layout){.channels = header->depth, .big_endian = true};
    if (header->maxval < 1 || header->maxval > UINT16_MAX)
        return job_fail(in->job, in->name, "damaged header: the maxval is %zu, not 1 to 65535",
                        header->maxval);
    if (starts_with(header->tuple, FLOAT_TUPLE)) {
        if (header->maxval != UINT16_MAX || header->depth % 2)
            return job_fail(in->job, in->name,
                            "damaged header: floats need a maxval of 65535 and an even depth");
        layout->type = PYR_DEPTH_FLOAT;
        layout->channels /= 2;
    } else if (starts_with(header->tuple, "CMYK") || starts_with(header->tuple, "PYR_")) {
        return job_fail(in->job, in->name, "the tuple type %s is not supported", header->tuple);
    } else {
        layout->type = header->maxval > UINT8_MAX ? PYR_DEPTH_16 : PYR_DEPTH_8;
        layout->maxval = (unsigned)header->maxval;
        const size_t planes = planes_of_tuple(header->tuple);
        if (planes > header->depth && header->depth)
            return job_fail(in->job, in->name,
                            "damaged header: the tuple type %s needs a depth of %zu, not %zu",
                            header->tuple, planes, header->depth);
        if (planes && planes < header->depth && header->depth <= MOST_PLANES)
            layout->channels = planes;
        if (!planes && *header->tuple && header->depth >= 2 && header->depth <= 4)
            return job_fail(
                in->job, in->name,
                "the tuple type %s is not supported; if it means %s, say so in the header",
                header->tuple, tuple_types[header->depth - 1]);
    }
    if (layout->channels < 1 || layout->channels > 4)
        return job_fail(in->job, in->name, "has %zu channels, not 1 to 4", layout->channels);
    return true;
}

/* Starts at a magic number. A header that is truncated leaves the last page as it was. */
static bool read_header(struct netpbm *netpbm)
{
    struct input *in = netpbm->decoder.in;
    struct scanner *scanner = &netpbm->scanner;
    *scanner = (struct scanner){.in = in};
    if (input_peek(in, 2) < 2)
        return input_truncated(in);
    netpbm->magic = in->next[1];
    in->next += 2;

    struct header header = {0};
    if (netpbm->magic == PAM ? !read_pam_header(scanner, &header)
                             : !read_pnm_header(scanner, netpbm->magic, &header))
        return false;
    struct page page = {
        .width = header.width, .height = header.height, .never_in_stream = netpbm->magic != PAM};
    if (!job_check_size(in->job, in->name, page.width, page.height) ||
        !find_layout(in, &header, &page.layout) || !take_comments(scanner, &page))
        return false;
    page.metadata.storage = netpbm->magic == PAM ? STORED_AS_PAM : STORED_PLAINLY;
    netpbm->spare_planes = page.layout.maxval ? header.depth - page.layout.channels : 0;
    netpbm->stored_raw = netpbm->magic > RAW_PBM && !netpbm->spare_planes;
    if (netpbm->spare_planes) {
        job_warn(in->job, in->name,
                 "dropping %zu of its %zu planes, which the tuple type %s does not describe",
                 netpbm->spare_planes, header.depth, header.tuple);
    }
    if (header.maxval > 1 && header.maxval != UINT8_MAX && header.maxval != UINT16_MAX)
        job_note_loss(in->job, in->name, "its samples are scaled from a maxval of %zu",
                      header.maxval);
    netpbm->decoder.page = page;
    return true;
}

static bool read_plain_sample(struct netpbm *netpbm, unsigned *sample)
{
    struct input *in = netpbm->decoder.in;
    const unsigned maxval = netpbm->decoder.page.layout.maxval;
    const int first = scan_blanks(&netpbm->scanner);
    if (first < 0)
        return input_truncated(in);
    /* The digits of a bitmap need nothing between them. */
    size_t digits = netpbm->magic == PLAIN_PBM ? 1 : SIZE_MAX;
    for (*sample = 0; digits-- && *sample <= maxval && is_digit(next_byte(in));)
        *sample = *sample * 10 + (unsigned)(*in->next++ - '0');
    if (!is_digit(first) || *sample > maxval)
        return job_fail(in->job, in->name, "damaged: a sample is not a number from 0 to %u",
                        maxval);
    return true;
}

static bool read_plain_row(struct netpbm *netpbm, uint8_t *row)
{
    const struct page *page = &netpbm->decoder.page;
    const size_t bytes = sample_bytes(page->layout.type);
    for (size_t i = 0; i < page->width * page->layout.channels; i++) {
        unsigned sample = 0;
        if (!read_plain_sample(netpbm, &sample))
            return false;
        store_number(row + i * bytes, bytes, true, netpbm->magic == PLAIN_PBM ? !sample : sample);
    }
    return true;
}

static bool read_bit_row(struct decoder *decoder, uint8_t *row)
{
    int bits = 0;
    for (size_t x = 0; x < decoder->page.width; x++) {
        if (x % 8 == 0 && (bits = input_byte(decoder->in)) < 0)
            return input_truncated(decoder->in);
        row[x] = !(bits & 0x80 >> x % 8);
    }
    return true;
}

static bool read_row_with_spare_planes(struct netpbm *netpbm, uint8_t *row)
{
    const struct page *page = &netpbm->decoder.page;
    const size_t bytes = sample_bytes(page->layout.type), kept = page->layout.channels * bytes;
    const size_t size = kept + netpbm->spare_planes * bytes;
    struct input *in = netpbm->decoder.in;
    for (size_t x = 0; x < page->width; x++, in->next += size) {
        if (input_peek(in, size) < size)
            return input_truncated(in);
        memcpy(row + x * kept, in->next, kept);
    }
    return true;
}

static bool read_row(struct netpbm *netpbm, uint8_t *row)
{
    return netpbm->spare_planes       ? read_row_with_spare_planes(netpbm, row)
           : netpbm->magic == RAW_PBM ? read_bit_row(&netpbm->decoder, row)
                                      : read_plain_row(netpbm, row);
}

static size_t read_rows(struct decoder *decoder, uint8_t *rows, size_t count)
{
    if (((struct netpbm *)decoder)->stored_raw)
        return read_raw_rows(decoder, rows, count);
    size_t done = 0;
    while (done < count &&
           read_row((struct netpbm *)decoder, rows + done * page_row_bytes(&decoder->page)))
        done++;
    return done;
}

static bool skip_rows(struct decoder *decoder)
{
    return (((struct netpbm *)decoder)->stored_raw ? skip_raw_rows : skip_by_reading)(decoder);
}

bool netpbm_next_image(const struct decoder *last)
{
    struct input *in = last->in;
    const int first = scan_blanks(&(struct scanner){.in = in});
    if (first == 'P' && (input_peek(in, 2) < 2 || (in->next[1] >= PLAIN_PBM && in->next[1] <= PAM)))
        return true;
    if (first >= 0)
        job_warn(in->job, in->name, "ignoring what follows the image");
    return false;
}

static bool next_page(struct decoder *decoder)
{
    return netpbm_next_image(decoder) && read_header((struct netpbm *)decoder);
}

struct decoder *netpbm_decoder(struct input *in)
{
    struct netpbm *netpbm = job_alloc(in->job, 1, sizeof *netpbm);
    if (!netpbm)
        return NULL;
    netpbm->decoder =
        (struct decoder){.in = in, .read = read_rows, .skip = skip_rows, .next_page = next_page};
    return read_header(netpbm) ? &netpbm->decoder : NULL;
}
