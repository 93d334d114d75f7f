/* The table of formats, and how each is known by its first bytes and by its name. */
#include "format/format.h"

#include <fcntl.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "format/codec.h"
#include "format/netpbm/scan.h"

/* Whether the head holds a string literal, which may contain zeros, at an offset. */
#define HOLDS(head, size, at, text) \
    ((size) >= (at) + sizeof(text) - 1 && !memcmp((head) + (at), text, sizeof(text) - 1))

/* Whether a width and a height follow a two-byte magic number, as far as the head shows. */
static bool sizes_follow(const uint8_t *head, size_t size)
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

static bool sniff_netpbm(const uint8_t *head, size_t size)
{
    if (HOLDS(head, size, 0, "P7"))
        return size == 2 || head[2] == '\n' || head[2] == '\r' || HOLDS(head, size, 2, " \n");
    return size >= 2 && head[0] == 'P' && head[1] >= '1' && head[1] <= '6' &&
           sizes_follow(head, size);
}

static bool sniff_pfm(const uint8_t *head, size_t size)
{
    return (HOLDS(head, size, 0, "PF") || HOLDS(head, size, 0, "Pf")) && sizes_follow(head, size);
}

/* Half of the signature is enough: libpng says what has happened to the rest. */
static bool sniff_png(const uint8_t *head, size_t size)
{
    return HOLDS(head, size, 0, "\x89PNG") || HOLDS(head, size, 12, "IHDR");
}

static bool sniff_jpeg(const uint8_t *head, size_t size)
{
    return HOLDS(head, size, 0, "\xff\xd8\xff");
}

static bool sniff_tiff(const uint8_t *head, size_t size)
{
    return HOLDS(head, size, 0, "II*\0") || HOLDS(head, size, 0, "MM\0*") ||
           HOLDS(head, size, 0, "II+\0") || HOLDS(head, size, 0, "MM\0+");
}

const struct format netpbm_format = {
    .name = "Netpbm",
    .sniff = sniff_netpbm,
    .decoder = netpbm_decoder,
    .encoder = netpbm_encoder,
    .shallowest = PYR_DEPTH_8,
    .deepest = PYR_DEPTH_FLOAT,
    .alpha = true,
    .pages = true,
    .big_endian = true,
};

const struct format pfm_format = {
    .name = "PFM",
    .sniff = sniff_pfm,
    .decoder = pfm_decoder,
    .encoder = pfm_encoder,
    .shallowest = PYR_DEPTH_FLOAT,
    .deepest = PYR_DEPTH_FLOAT,
    .bottom_up = true,
};

const struct format png_format = {
    .name = "PNG",
    .sniff = sniff_png,
    .decoder = png_decoder,
    .encoder = png_encoder,
    .shallowest = PYR_DEPTH_8,
    .deepest = PYR_DEPTH_16,
    .alpha = true,
    .big_endian = true,
};

const struct format jpeg_format = {
    .name = "JPEG",
    .sniff = sniff_jpeg,
    .decoder = jpeg_decoder,
    .encoder = jpeg_encoder,
    .shallowest = PYR_DEPTH_8,
    .deepest = PYR_DEPTH_8,
};

const struct format tiff_format = {
    .name = "TIFF",
    .sniff = sniff_tiff,
    .decoder = tiff_decoder,
    .encoder = tiff_encoder,
    .shallowest = PYR_DEPTH_8,
    .deepest = PYR_DEPTH_FLOAT,
    .alpha = true,
    .pages = true,
};

static const struct format *format_of_content(const uint8_t *head, size_t size)
{
    static const struct format *const formats[] = {&netpbm_format, &pfm_format, &jpeg_format,
                                                   &tiff_format, &png_format};
    for (size_t i = 0; i < COUNT(formats); i++)
        if (formats[i]->sniff(head, size))
            return formats[i];
    return NULL;
}

/* Whether an ISO media file lists a brand among those that the head shows. */
static bool has_brand(const uint8_t *head, size_t size, const char *prefix)
{
    if (HOLDS(head, size, 4, "ftyp"))
        for (size_t at = 8; at + 4 <= size; at += 4)
            if (!memcmp(head + at, prefix, strlen(prefix)))
                return true;
    return false;
}

/* A format that we do not read, and a command that turns it into one that we do. */
struct foreign {
    const char *name, *converter;
};

static struct foreign foreign_format(const uint8_t *head, size_t size)
{
    if (has_brand(head, size, "avif") || has_brand(head, size, "avis"))
        return (struct foreign){"AVIF", "convert FILE png:-"};
    if (has_brand(head, size, "hei") || has_brand(head, size, "hev") ||
        has_brand(head, size, "mif1"))
        return (struct foreign){"HEIC", "convert FILE png:-"};
    if (HOLDS(head, size, 0, "RIFF") && HOLDS(head, size, 8, "WEBP"))
        return (struct foreign){"WebP", "convert FILE png:-"};
    if (HOLDS(head, size, 0, "GIF87a") || HOLDS(head, size, 0, "GIF89a"))
        return (struct foreign){"GIF", "convert 'FILE[0]' png:-"};
    /* Text has no zeros, and the length of a BMP's second header has three. */
    if (HOLDS(head, size, 0, "BM") && HOLDS(head, size, 15, "\0\0\0"))
        return (struct foreign){"BMP", "convert FILE png:-"};
    if (HOLDS(head, size, 0, "\xff\x0a") || HOLDS(head, size, 0, "\0\0\0\x0cJXL \r\n\x87\n"))
        return (struct foreign){"JPEG XL", "vips copy FILE .png"};
    return (struct foreign){0};
}

static void refuse(struct input *in, size_t size)
{
    const struct foreign foreign = foreign_format(in->next, size);
    if (!size)
        job_fail(in->job, in->name, "is empty, not an image");
    else if (foreign.name)
        job_fail(in->job, in->name, "%s is not supported; pipe it in from `%s`", foreign.name,
                 foreign.converter);
    else
        job_fail(in->job, in->name, "not a PNG, JPEG, TIFF, Netpbm or PFM image");
}

static void close_decoder(void *object)
{
    struct decoder *decoder = object;
    decoder->close(decoder);
}

struct decoder *format_decoder(struct input *in, const struct format **format)
{
    if (!in)
        return NULL;
    const size_t size = min_size(input_peek(in, SNIFF_SIZE), SNIFF_SIZE);
    *format = format_of_content(in->next, size);
    if (!*format) {
        refuse(in, size);
        return NULL;
    }
    struct decoder *decoder = (*format)->decoder(in);
    if (decoder && decoder->close)
        job_defer(in->job, close_decoder, decoder);
    return job_ok(in->job) ? decoder : NULL;
}

bool pyr_is_image(const char *path)
{
    struct stat status;
    if (!path || stat(path, &status) || !S_ISREG(status.st_mode))
        return false;
    const int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (fd < 0)
        return false;
    uint8_t head[SNIFF_SIZE];
    const ssize_t size = read(fd, head, sizeof head);
    close(fd);
    return size > 0 &&
           (format_of_content(head, (size_t)size) || foreign_format(head, (size_t)size).name);
}

enum pyr_format pyr_format_of_name(const char *path)
{
    static const struct {
        const char *extension;
        enum pyr_format format;
    } names[] = {
        {"pnm", PYR_PNM},  {"pbm", PYR_PNM},   {"pgm", PYR_PNM},  {"ppm", PYR_PNM},
        {"pam", PYR_PAM},  {"pyr", PYR_PAM},   {"png", PYR_PNG},  {"pfm", PYR_PFM},
        {"jpg", PYR_JPEG}, {"jpeg", PYR_JPEG}, {"jpe", PYR_JPEG}, {"jfif", PYR_JPEG},
        {"tif", PYR_TIFF}, {"tiff", PYR_TIFF},
    };
    const char *dot = path ? strrchr(path, '.') : NULL;
    for (size_t i = 0; dot && i < COUNT(names); i++)
        if (!strcasecmp(dot + 1, names[i].extension))
            return names[i].format;
    return PYR_FORMAT_AUTO;
}
