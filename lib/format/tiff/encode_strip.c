/* libtiff writes a file of one grey strip. Its header and directory are thrown away. */
#include "format/tiff/codec.h"

#include "core/library.h"

#ifdef HAVE_TIFF
#include <string.h>

#include "format/tiff/file.h"

struct capture {
    bool in_strip;
    uint8_t *out;
    size_t size, room;
};

static tmsize_t capture_bytes(thandle_t handle, void *data, tmsize_t size)
{
    struct capture *capture = handle;
    if (!capture->in_strip)
        return size;
    if ((size_t)size > capture->room - capture->size)
        return -1;
    memcpy(capture->out + capture->size, data, (size_t)size);
    capture->size += (size_t)size;
    return size;
}

static tmsize_t read_nothing(thandle_t handle, void *data, tmsize_t size)
{
    (void)handle, (void)data, (void)size;
    return 0;
}

static toff_t captured_size(thandle_t handle)
{
    return ifd_header_size(false) + ((const struct capture *)handle)->size;
}

static toff_t pretend_to_seek(thandle_t handle, toff_t offset, int whence)
{
    return whence == SEEK_SET ? offset : captured_size(handle);
}

static int close_nothing(thandle_t handle)
{
    (void)handle;
    return 0;
}

static int keep_quiet(TIFF *lib, void *user, const char *module, const char *format,
                      va_list arguments)
{
    (void)lib, (void)user, (void)module, (void)format, (void)arguments;
    return true;
}

static TIFF *open_capture(struct capture *capture)
{
    TIFFOpenOptions *options = libtiff.OpenOptionsAlloc();
    if (!options)
        return NULL;
    libtiff.OpenOptionsSetErrorHandlerExtR(options, keep_quiet, NULL);
    libtiff.OpenOptionsSetWarningHandlerExtR(options, keep_quiet, NULL);
    TIFF *lib =
        libtiff.ClientOpenExt("strip", "w", capture, read_nothing, capture_bytes, pretend_to_seek,
                              close_nothing, captured_size, NULL, NULL, options);
    libtiff.OpenOptionsFree(options);
    return lib;
}

size_t libtiff_encode_strip(pyr_job *job, unsigned compression, uint8_t *rows, size_t row_bytes,
                            size_t count, uint8_t *out, size_t room)
{
    if (!tiff_load(job, NULL))
        return 0;
    struct capture capture = {.room = room};
    capture.out = out;
    TIFF *lib = open_capture(&capture);
    capture.in_strip = true;
    const bool encoded = lib && libtiff.SetField(lib, TIFFTAG_IMAGEWIDTH, (uint32_t)row_bytes) &&
                         libtiff.SetField(lib, TIFFTAG_IMAGELENGTH, (uint32_t)count) &&
                         libtiff.SetField(lib, TIFFTAG_BITSPERSAMPLE, 8) &&
                         libtiff.SetField(lib, TIFFTAG_COMPRESSION, compression) &&
                         libtiff.WriteEncodedStrip(lib, 0, rows, (tmsize_t)(count * row_bytes)) > 0;
    capture.in_strip = false;
    if (lib)
        libtiff.Close(lib);
    return encoded ? capture.size : job_out_of_memory(job);
}
#else
size_t libtiff_encode_strip(pyr_job *job, unsigned compression, uint8_t *rows, size_t row_bytes,
                            size_t count, uint8_t *out, size_t room)
{
    (void)compression, (void)rows, (void)row_bytes, (void)count, (void)out, (void)room;
    return library_not_built(job, NULL, "TIFF", "libtiff-dev");
}
#endif
