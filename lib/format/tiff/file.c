#include "format/format.h"

#ifdef HAVE_TIFF
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "core/buffer.h"
#include "core/library.h"
#include "format/codec.h"
#include "format/tiff/file.h"

#ifndef TIFF_SONAME
#define TIFF_SONAME "libtiff.so.6" /* since 4.5, which brought error handlers for each file */
#endif

struct libtiff libtiff;

#define LIST_CALL(name) {"TIFF" #name, &libtiff.name},
static const struct library_call calls[] = {LIBTIFF_CALLS(LIST_CALL)};
static struct library library = {.soname = TIFF_SONAME,
                                 .purpose = "reads TIFF",
                                 .package = "libtiff6",
                                 .calls = calls,
                                 .count = COUNT(calls)};

bool tiff_load(pyr_job *job, const char *name)
{
    return library_load(job, name, &library);
}

/*
 * TIFFSetSubDirectory walks every directory of the file, to number the one that it is given. So we
 * show libtiff a header that names the wanted directory as the first.
 */
static void redirect_header(const struct tiff_file *file, size_t at, uint8_t *data, size_t size)
{
    const size_t word = ifd_offset_size(file->source->bigtiff); /* the link's size, and its place */
    uint8_t link[8];
    store_number(link, word, file->source->big_endian, file->first);
    for (size_t i = max_size(at, word); i < min_size(at + size, 2 * word); i++)
        data[i - at] = link[i - word];
}

static tmsize_t on_read(thandle_t handle, void *data, tmsize_t size)
{
    struct tiff_file *file = handle;
    const size_t at = file->position + (file->decoding ? file->shift : 0);
    if (at > file->source->size || (size_t)size > file->source->size - at) {
        file->cut = true;
        return file->decoding && input_truncated(file->in);
    }
    if (!fetch_bytes(file->in, file->source, at, data, (size_t)size))
        return 0;
    if (file->first && !file->lib)
        redirect_header(file, at, data, (size_t)size);
    file->position += (size_t)size;
    return size;
}

static tmsize_t on_write(thandle_t handle, void *data, tmsize_t size)
{
    (void)handle, (void)data, (void)size;
    return -1;
}

static toff_t on_size(thandle_t handle)
{
    return ((const struct tiff_file *)handle)->source->size;
}

static toff_t on_seek(thandle_t handle, toff_t offset, int whence)
{
    struct tiff_file *file = handle;
    const size_t from = whence == SEEK_SET   ? 0
                        : whence == SEEK_CUR ? file->position
                                             : on_size(handle);
    return file->position = from + offset;
}

static int on_close(thandle_t handle)
{
    (void)handle;
    return 0;
}

bool tiff_check(struct tiff_file *file, bool success)
{
    struct input *in = file->in;
    if (success)
        return job_ok(in->job);
    if (file->cut)
        input_truncated(in);
    if (strstr(file->cause, "memory") || strstr(file->cause, "No space"))
        return job_out_of_memory(in->job);
    return job_fail(in->job, in->name, "damaged TIFF: %s",
                    *file->cause ? file->cause : "unreadable");
}

/* Both handlers return true, so that libtiff does not go on to print. */
__attribute__((format(printf, 4, 0))) static int on_error(TIFF *lib, void *user, const char *module,
                                                          const char *format, va_list arguments)
{
    (void)lib, (void)module;
    struct tiff_file *file = user;
    (void)vsnprintf(file->cause, sizeof file->cause, format, arguments);
    tiff_check(file, !file->decoding);
    return true;
}

/* Whether libjpeg's message names a restart or the end marker, and not a segment of the header. */
static bool follows_jpeg_scan(const char *message)
{
    const char *marker = strstr(message, "marker 0xd");
    return marker && strchr("012345679", marker[strlen("marker 0xd")]);
}

/* The JPEG, fax and PackBits decoders only warn of damage, and go on with made-up pixels. */
__attribute__((format(printf, 4, 0))) static int
on_warning(TIFF *lib, void *user, const char *module, const char *format, va_list arguments)
{
    static const char *const signs[] = {"Premature",       "Corrupt",
                                        "length mismatch", "lack of data",
                                        "buffer overrun",  "Inconsistent progression"};
    (void)lib, (void)module;
    struct tiff_file *file = user;
    if (!file->decoding)
        return true;
    (void)vsnprintf(file->cause, sizeof file->cause, format, arguments);
    if (strstr(file->cause, "extraneous") && !follows_jpeg_scan(file->cause))
        return true;
    for (size_t i = 0; i < COUNT(signs); i++)
        tiff_check(file, !strstr(file->cause, signs[i]));
    return true;
}

bool tiff_open(struct tiff_file *file, size_t ifd)
{
    struct input *in = file->in;
    tiff_close(file);
    if (!tiff_load(in->job, in->name))
        return false;
    TIFFOpenOptions *options = libtiff.OpenOptionsAlloc();
    if (!options)
        return job_out_of_memory(in->job);
    libtiff.OpenOptionsSetErrorHandlerExtR(options, on_error, file);
    libtiff.OpenOptionsSetWarningHandlerExtR(options, on_warning, file);
    file->first = ifd;
    file->position = 0;
    file->cut = false;
    /* h: stop after the header. C: read a large uncompressed strip as many. m: do not map. */
    file->lib = libtiff.ClientOpenExt("TIFF", "rhCm", file, on_read, on_write, on_seek, on_close,
                                      on_size, NULL, NULL, options);
    libtiff.OpenOptionsFree(options);
    return tiff_check(file, file->lib && libtiff.ReadDirectory(file->lib));
}

bool tiff_buffer_strips(struct tiff_file *file)
{
    size_t largest = 0;
    for (uint32_t i = libtiff.NumberOfStrips(file->lib); i-- > 0;)
        largest = max_size(largest, libtiff.GetStrileByteCount(file->lib, i));
    file->cut = largest > file->source->size;
    file->strip_size = min_size(largest, file->source->size);
    file->strip = buffer_get(file->in->job, file->strip_size);
    return file->strip && tiff_check(file, libtiff.ReadBufferSetup(file->lib, file->strip,
                                                                   (tmsize_t)file->strip_size));
}

void tiff_close(struct tiff_file *file)
{
    if (file->lib)
        libtiff.Close(file->lib);
    if (file->strip)
        buffer_put(file->in->job, file->strip, file->strip_size);
    file->strip = NULL;
    file->lib = NULL;
}

unsigned tiff_short(TIFF *lib, uint32_t tag)
{
    uint16_t value = 0;
    libtiff.GetFieldDefaulted(lib, tag, &value);
    return value;
}

size_t tiff_long(TIFF *lib, uint32_t tag)
{
    uint32_t value = 0;
    libtiff.GetFieldDefaulted(lib, tag, &value);
    return value;
}
#endif
