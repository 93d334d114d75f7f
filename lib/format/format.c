/* Starting a codec: recognising a file by its first bytes, and refusing those we cannot read. */

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/library.h"
#include "format/codec.h"

/* A format that we do not read, and a command that turns it into one that we do. */
struct foreign {
    const char *name, *converter;
};

static struct foreign foreign_format(const uint8_t *head, size_t size)
{
    if (HOLDS(head, size, 0, "GIF87a") || HOLDS(head, size, 0, "GIF89a"))
        return (struct foreign){"GIF", "convert 'FILE[0]' png:-"};
    /* Text has no zeros, and the length of a BMP's second header has three. */
    if (HOLDS(head, size, 0, "BM") && HOLDS(head, size, 15, "\0\0\0"))
        return (struct foreign){"BMP", "convert FILE png:-"};
    if (HOLDS(head, size, 0, "\xff\x0a") || HOLDS(head, size, 0, "\0\0\0\x0cJXL \r\n\x87\n"))
        return (struct foreign){"JPEG XL", "vips copy FILE .png"};
    return (struct foreign){0};
}

static const char *name_if_readable(const struct format *format)
{
    return format->sniff ? format->name : NULL;
}

static void refuse(struct input *in, size_t size)
{
    struct format_list readable;
    const struct foreign foreign = foreign_format(in->next, size);
    if (!size)
        job_fail(in->job, in->name, "is empty, not an image");
    else if (foreign.name)
        job_fail(in->job, in->name, "%s is not supported; pipe it in from `%s`", foreign.name,
                 foreign.converter);
    else
        job_fail(in->job, in->name, "not a %s image",
                 format_list(&readable, name_if_readable, COMMONEST_FIRST, ", ", " or "));
}

static bool check_built(pyr_job *job, const char *name, const struct format *format)
{
    return !format->missing_package ||
           library_not_built(job, name, format->name, format->missing_package);
}

static void close_decoder(void *object)
{
    struct decoder *decoder = object;
    decoder->close(decoder);
}

struct decoder *format_start_decoder(const struct format *format, struct input *in)
{
    struct decoder *decoder = format->decoder(in);
    if (decoder && decoder->close)
        job_defer(in->job, close_decoder, decoder);
    return job_ok(in->job) ? decoder : NULL;
}

bool format_next_image(const struct format *format, const struct decoder *last)
{
    struct input *in = last->in;
    while (input_peek(in, 1) && (*in->next == '\n' || *in->next == '\r'))
        in->next++;
    const size_t size = min_size(input_peek(in, SNIFF_SIZE), SNIFF_SIZE);
    const struct format *next = size ? format_of_content(in->next, size) : NULL;
    if ((!next || next == format) && format->next_image)
        return format->next_image(last);
    if (next == format)
        return true;
    if (!next) {
        while (input_peek(in, 1) && !*in->next)
            in->next++;
        if (in->next < in->end)
            note_trailer(in);
        return false;
    }
    job_warn(in->job, in->name, "ignoring the %s that follows; frames must be of one format",
             next->name);
    return false;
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
    const struct format *variant = (*format)->variant ? (*format)->variant(in) : NULL;
    *format = variant ? variant : *format;
    return job_ok(in->job) && check_built(in->job, in->name, *format)
               ? format_start_decoder(*format, in)
               : NULL;
}

struct encoder *format_encoder(pyr_job *job, const struct format *format,
                               enum pyr_compression compression)
{
    if (!job_ok(job) || !check_built(job, NULL, format))
        return NULL;
    const bool compresses = compression > PYR_COMPRESSION_NONE && format->compressing_encoder;
    struct encoder *encoder = compresses ? format->compressing_encoder(job) : format->encoder(job);
    if (encoder)
        encoder->compression = compression;
    return encoder;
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
