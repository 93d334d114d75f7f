#include "format/jpeg/context.h"

#include <jerror.h>
#include <string.h>

#include "core/buffer.h"
#include "format/codec.h"

_Noreturn void jpeg_escape(struct jpeg_error_mgr *errors)
{
    longjmp(((struct jpeg_context *)errors)->jump, 1);
}

/* The name of a kind of JPEG that the error shows libjpeg not to know, or NULL. */
static const char *unsupported_kind(const struct jpeg_error_mgr *errors)
{
    const int parameter = errors->msg_parm.i[0];
    if (errors->msg_code == JERR_BAD_PRECISION && (parameter == 12 || parameter == 16))
        return parameter == 12 ? "12-bit" : "16-bit";
    /* The parameter is the start-of-frame marker, SOF3 to SOF15. Every fourth is lossless. */
    if (errors->msg_code == JERR_SOF_UNSUPPORTED)
        return parameter % 4 == 3 ? "lossless" : "hierarchical";
    return NULL;
}

static void on_error(j_common_ptr lib)
{
    const struct jpeg_context *context = (struct jpeg_context *)lib->err;
    const char *kind = unsupported_kind(lib->err);
    char text[JMSG_LENGTH_MAX];
    lib->err->format_message(lib, text);
    if (lib->err->msg_code == JERR_OUT_OF_MEMORY)
        job_out_of_memory(context->job);
    else if (context->ended)
        input_truncated(context->ended);
    else if (kind)
        job_fail(context->job, context->name, "%s JPEG is not supported", kind);
    else
        job_fail(context->job, context->name, "%s JPEG: %s",
                 lib->is_decompressor ? "damaged" : "cannot write", text);
    jpeg_escape(lib->err);
}

/* The zeros that end the first `size` bytes of the loan, apart from the 0xff of a marker. */
static size_t trailing_zeros(const struct jpeg_context *context, size_t size)
{
    const uint8_t *const bytes = context->lent.data;
    size_t zeros = 0;
    while (size && bytes[size - 1] == 0xff)
        size--;
    while (zeros < size && !bytes[size - 1 - zeros])
        zeros++;
    if (zeros == size)
        return zeros + context->zeros_before;
    return zeros - (bytes[size - 1 - zeros] == 0xff); /* coded data has a zero after each 0xff */
}

void jpeg_end_bytes(struct jpeg_context *context)
{
    context->zeros_before = trailing_zeros(context, context->lent.size);
}

static size_t bytes_used(const struct jpeg_decompress_struct *lib)
{
    return ((const struct jpeg_context *)lib->err)->lent.size - lib->src->bytes_in_buffer;
}

/*
 * Damage puts the decoder out of step, so that a scan ends before its data does. But cameras also
 * pad scans with zeros. libjpeg's count may leave out the bytes that it had read ahead, and may
 * include those before earlier restart markers. If it has decoded many of the zeros, they had
 * replaced data. In the header, a few stray bytes are common, but more are a segment that is lost.
 */
static void check_left_over(j_decompress_ptr lib, size_t count)
{
    enum { READ_AHEAD = 16, STRAY_BYTES = 16 };
    struct jpeg_context *context = (struct jpeg_context *)lib->err;
    const size_t zeros = trailing_zeros(context, bytes_used(lib));
    const bool padded =
        context->in_scan
            ? count <= context->padding + zeros && zeros <= count + READ_AHEAD && !context->ended
            : count <= zeros + (lib->input_scan_number ? 0 : STRAY_BYTES);
    context->padding = 0;
    context->in_scan = false;
    if (padded)
        return;
    job_fail(context->job, context->name,
             "damaged JPEG: %zu bytes belong to no scan or segment; if the picture looks right, "
             "rewrite it with `jpegtran -copy all FILE`",
             count);
    jpeg_escape(lib->err);
}

/* After most warnings libjpeg would go on with made-up pixels. Levels from 0 up are traces. */
static void on_message(j_common_ptr lib, int level)
{
    struct jpeg_context *context = (struct jpeg_context *)lib->err;
    const int code = lib->err->msg_code;
    if (level >= 0) {
        if (code == JTRC_RST && context->in_scan) /* libjpeg has just read the marker's code */
            context->padding +=
                trailing_zeros(context, max_size(bytes_used((j_decompress_ptr)lib), 1) - 1);
        context->in_scan = code == JTRC_SOS_PARAMS || code == JTRC_RST;
        return;
    }
    switch (code) {
    case JWRN_EXTRANEOUS_DATA:
        check_left_over((j_decompress_ptr)lib, (unsigned)lib->err->msg_parm.i[0]);
        break;
    case JWRN_BOGUS_ICC:
        refuse_profile(context->job, context->name, "damaged");
        jpeg_escape(lib->err);
    case JWRN_ADOBE_XFORM:
    case JWRN_JFIF_MAJOR:
    case JWRN_NOT_SEQUENTIAL:
        break;
    default:
        on_error(lib);
    }
}

struct jpeg_error_mgr *jpeg_context_init(struct jpeg_context *context, pyr_job *job,
                                         const char *name)
{
    *context = (struct jpeg_context){.job = job, .name = name};
    jpeg_std_error(&context->errors);
    context->errors.error_exit = on_error;
    context->errors.emit_message = on_message;
    return &context->errors;
}

/*
 * One component's coefficients. libjpeg leaves this type to its memory manager, whose own version
 * claims it all at once. Ours claims a band when a scan reaches it, so a lying header costs
 * nothing.
 */
struct jvirt_barray_control {
    struct jvirt_barray_control *older;
    size_t width, band_rows; /* in blocks */
    size_t height, claimed;  /* rows of blocks */
    JBLOCKROW rows[];
};

static size_t band_size(const struct jvirt_barray_control *array)
{
    return array->band_rows * array->width * sizeof(JBLOCK);
}

static jvirt_barray_ptr request_array(j_common_ptr lib, int pool, boolean zeroed, JDIMENSION width,
                                      JDIMENSION height, JDIMENSION most_rows)
{
    (void)pool, (void)zeroed, (void)most_rows;
    struct jpeg_context *context = (struct jpeg_context *)lib->err;
    jvirt_barray_ptr array = job_alloc(context->job, 1, sizeof *array + height * sizeof(JBLOCKROW));
    if (!array)
        jpeg_escape(lib->err);
    array->older = context->arrays;
    array->width = width;
    array->height = height;
    array->band_rows = min_size(ceil_div(MIB / sizeof(JBLOCK), width), height);
    return context->arrays = array;
}

static JBLOCKARRAY access_array(j_common_ptr lib, jvirt_barray_ptr array, JDIMENSION first,
                                JDIMENSION count, boolean writable)
{
    (void)writable;
    const size_t end = (size_t)first + count;
    if (end > array->height)
        ERREXIT(lib, JERR_BAD_VIRTUAL_ACCESS);
    while (array->claimed < end) {
        JBLOCKROW band = buffer_get(((struct jpeg_context *)lib->err)->job, band_size(array));
        if (!band)
            jpeg_escape(lib->err);
        memset(band, 0, band_size(array));
        for (size_t i = 0; i < array->band_rows && array->claimed < array->height; i++)
            array->rows[array->claimed++] = band + i * array->width;
    }
    return array->rows + first;
}

void jpeg_use_buffers(j_decompress_ptr lib)
{
    lib->mem->request_virt_barray = request_array;
    lib->mem->access_virt_barray = access_array;
}

void jpeg_put_buffers(struct jpeg_context *context)
{
    for (jvirt_barray_ptr array = context->arrays; array; array = array->older)
        for (size_t y = 0; y < array->claimed; y += array->band_rows)
            buffer_put(context->job, array->rows[y], band_size(array));
    context->arrays = NULL;
}
