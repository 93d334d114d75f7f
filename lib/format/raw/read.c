/*
 * Reads camera raw through LibRaw. It gives the camera's own colours, balanced and demosaiced, in
 * 16 bits. The matrix to sRGB is applied here in floats, so that no colour is clipped to a gamut.
 *
 * The first row that is read develops them all. LibRaw needs ten bytes a pixel for that, outside
 * the memory budget. So if the budget is tight, the rows move to a spool and LibRaw is closed.
 */
#include "format/raw/codec.h"

#ifdef HAVE_RAW
#include <errno.h>
#include <libraw.h>

#include "core/buffer.h"
#include "core/library.h"

/* clang-format off */
#define CALLS(CALL) \
    CALL(init) CALL(close) CALL(versionNumber) CALL(strerror) CALL(set_dataerror_handler) \
    CALL(set_progress_handler) CALL(open_buffer) CALL(adjust_sizes_info_only) CALL(unpack) \
    CALL(dcraw_process)
/* clang-format on */

#define DECLARE_CALL(name) __typeof__(libraw_##name) *(name);
#define LIST_CALL(name) {"libraw_" #name, &libraw.name},
#define TEXT_OF(number) #number
#define WITH_NUMBER(text, number) text TEXT_OF(number)

static struct {
    CALLS(DECLARE_CALL)
} libraw;
static const struct library_call calls[] = {CALLS(LIST_CALL)};
static struct library library = {.soname = WITH_NUMBER("libraw_r.so.", LIBRAW_SHLIB_CURRENT),
                                 .purpose = "reads camera raw",
                                 .package = WITH_NUMBER("libraw", LIBRAW_SHLIB_CURRENT),
                                 .calls = calls,
                                 .count = COUNT(calls)};

#if LIBRAW_COMPILE_CHECK_VERSION_NOTLESS(0, 21)
enum { PRINT_NOTHING = 0 };
#else
enum { PRINT_NOTHING = LIBRAW_OPIONS_NO_MEMERR_CALLBACK };
#endif
#if LIBRAW_COMPILE_CHECK_VERSION_NOTLESS(0, 22)
typedef INT64 damage_offset;
#else
typedef int damage_offset;
#endif

enum { LIBRARY_BYTES = 10 }; /* for each pixel */
enum { MOST_OPEN = 16 };     /* raw files that a run reads at once */

struct raw_reader {
    struct decoder decoder;
    struct ifd_source source;
    struct whole_file file;
    libraw_data_t *lib;
    struct size full;
    unsigned halvings; /* of which LibRaw does the first */
    struct camera_colours colours;
    struct size developed; /* 0 until the first row is read */
    struct spool spool;
    uint16_t *line; /* room for a row from the spool, if that is used */
    size_t y;       /* the next developed row */
};

/* Its structures change from one minor version to the next, even under one soname. */
static bool load(const struct input *in)
{
    return library_load(in->job, in->name, &library) &&
           (libraw.versionNumber() >> 8 == LIBRAW_VERSION >> 8 ||
            job_fail(in->job, in->name, "this build needs LibRaw %d.%d; build it again",
                     LIBRAW_MAJOR_VERSION, LIBRAW_MINOR_VERSION));
}

/*
 * Where LibRaw uses OpenMP it would take every CPU, and keep its threads. A child of fork would
 * then wait for those for ever.
 */
static struct {
    void (*set_threads)(int count);
    int (*free_threads)(int how);
} omp;
static const struct library_call openmp_calls[] = {{"omp_set_num_threads", &omp.set_threads},
                                                   {"omp_pause_resource_all", &omp.free_threads}};
static struct library openmp = {
    .soname = "libgomp.so.1", .calls = openmp_calls, .count = COUNT(openmp_calls)};

enum { OMP_PAUSE_SOFT = 1 };

/* Most damage is reported only here, and the decoder then goes on. */
static void on_damage(void *user, const char *name, const damage_offset offset)
{
    struct input *in = user;
    (void)name;
    if (offset < 0)
        input_truncated(in);
    else
        job_fail(in->job, in->name, "damaged camera raw, near byte %lld", (long long)offset);
}

static size_t pixels_in(const libraw_data_t *lib)
{
    return (size_t)lib->sizes.width * lib->sizes.height;
}

/* The C interface has no other hook between the white balance and the demosaicing. */
static int on_progress(void *user, enum LibRaw_progress stage, int step, int steps)
{
    struct raw_reader *raw = user;
    if (stage == LIBRAW_PROGRESS_PRE_INTERPOLATE && step + 1 == steps && raw->lib->idata.filters) {
        compand_pixels(*raw->lib->image, pixels_in(raw->lib));
        raw->colours.is_companded = true;
    }
    return !job_ok(raw->decoder.in->job);
}

static bool check(const struct raw_reader *raw, int status)
{
    const struct input *in = raw->decoder.in;
    if (status == LIBRAW_SUCCESS)
        return job_ok(in->job);
    if (status == LIBRAW_UNSUFFICIENT_MEMORY || status == ENOMEM)
        return job_out_of_memory(in->job);
    if (status == LIBRAW_FILE_UNSUPPORTED)
        return job_fail(in->job, in->name,
                        "camera raw that LibRaw %d.%d cannot open: it is damaged, or its camera or "
                        "compression is too new",
                        LIBRAW_MAJOR_VERSION, LIBRAW_MINOR_VERSION);
    return job_fail(in->job, in->name, "damaged or unsupported camera raw; LibRaw says: %s",
                    libraw.strerror(status));
}

static void close_library(struct raw_reader *raw)
{
    if (raw->lib)
        libraw.close(raw->lib);
    raw->lib = NULL;
    whole_file_free(raw->decoder.in, &raw->file);
}

/* LibRaw scans text in the file with sscanf, so a zero follows it. */
static bool open_library(struct raw_reader *raw)
{
    struct input *in = raw->decoder.in;
    const size_t size = raw->source.size;
    raw->file = (struct whole_file){buffer_get(in->job, size + 1), size + 1};
    if (!raw->file.data || !fetch_bytes(in, &raw->source, 0, raw->file.data, size))
        return false;
    raw->file.data[size] = 0;
    if (!(raw->lib = libraw.init(PRINT_NOTHING)))
        return job_out_of_memory(in->job);
    libraw.set_dataerror_handler(raw->lib, on_damage, in);
    libraw.set_progress_handler(raw->lib, on_progress, raw);
    libraw_output_params_t *params = &raw->lib->params;
    params->output_color = 0;
    params->use_camera_wb = 1;
    params->adjust_maximum_thr = 0; /* or each frame would get a gain of its own */
    params->half_size = raw->halvings > 0;
    const int status = libraw.open_buffer(raw->lib, raw->file.data, size);
    const libraw_image_sizes_t *sizes = &raw->lib->sizes;
    if (raw_is_cut((struct blob){raw->file.data, size},
                   (size_t)sizes->raw_width * sizes->raw_height))
        return input_truncated(in);
    /* Else daylight's balance is used, and not a guess that differs for each frame. */
    params->use_camera_wb = raw->lib->color.cam_mul[0] > 1e-5F;
    return check(raw, status);
}

static void take_colours(struct raw_reader *raw)
{
    const libraw_data_t *lib = raw->lib;
    struct camera_colours *colours = &raw->colours;
    colours->count = (size_t)lib->idata.colors;
    memcpy(colours->balance, lib->color.pre_mul, sizeof colours->balance);
    memcpy(colours->to_srgb, lib->color.rgb_cam, sizeof colours->to_srgb);
    colours->clip = saturation_level(colours, *lib->image, pixels_in(lib));
}

static size_t line_size(const struct raw_reader *raw)
{
    return raw->developed.width * sizeof(camera_pixel);
}

static bool move_to_spool(struct raw_reader *raw)
{
    pyr_job *job = raw->decoder.in->job;
    raw->line = buffer_get(job, line_size(raw));
    for (size_t y = 0; y < raw->developed.height && job_ok(job); y++)
        spool_append(job, &raw->spool, (const uint8_t *)raw->lib->image[y * raw->lib->sizes.width],
                     line_size(raw));
    close_library(raw);
    return job_ok(job);
}

/* At half size, the last cells of an odd side lack some colours, and LibRaw may drop them. */
static bool take_pixels(struct raw_reader *raw)
{
    const struct input *in = raw->decoder.in;
    const libraw_data_t *lib = raw->lib;
    const size_t step = raw->halvings ? 2 : 1, width = lib->sizes.width;
    const struct size whole = {raw->full.width / step, raw->full.height / step};
    if (width - whole.width >= step || lib->sizes.height - whole.height >= step ||
        (lib->idata.colors == 1) != (raw->decoder.page.layout.channels == 1))
        return job_fail(in->job, in->name, "damaged camera raw: its data belie its header");
    take_colours(raw);
    raw->developed = whole;
    whole_file_free(in, &raw->file);
    return pixels_in(lib) * LIBRARY_BYTES * MOST_OPEN < in->job->settings.memory ||
           move_to_spool(raw);
}

static bool develop(struct raw_reader *raw)
{
    const bool has_openmp = library_try(&openmp);
    if (has_openmp)
        omp.set_threads((int)raw->decoder.in->job->settings.threads);
    const bool done = open_library(raw) && check(raw, libraw.unpack(raw->lib)) &&
                      check(raw, libraw.dcraw_process(raw->lib)) && take_pixels(raw);
    if (has_openmp)
        omp.free_threads(OMP_PAUSE_SOFT);
    return done;
}

/* The next developed row; or past the end, the last. */
static const uint16_t *next_line(struct raw_reader *raw)
{
    const size_t y = min_size(raw->y++, raw->developed.height - 1);
    if (raw->lib)
        return raw->lib->image[y * raw->lib->sizes.width];
    spool_take(raw->decoder.in->job, &raw->spool, (uint8_t *)raw->line, line_size(raw));
    return raw->line;
}

/* The mean of each block of developed pixels. The edge is repeated to fill the last ones. */
static void read_row(struct raw_reader *raw, float *out)
{
    const struct page *page = &raw->decoder.page;
    const unsigned shift = raw->halvings - (raw->halvings > 0);
    const size_t side = (size_t)1 << shift, width = raw->developed.width;
    const float gain = 1 / (float)(side * side);
    memset(out, 0, page_row_bytes(page));
    for (size_t i = 0; i < side; i++) {
        const uint16_t *line = next_line(raw);
        add_scene_light(&raw->colours, line, width, shift, gain, out);
        for (size_t x = width; x < page->width * side; x++)
            add_scene_light(&raw->colours, line + (width - 1) * CAMERA_CHANNELS, 1, 0, gain,
                            out + (page->width - 1) * page->layout.channels);
    }
}

static size_t read_rows(struct decoder *decoder, uint8_t *rows, size_t count)
{
    struct raw_reader *raw = (struct raw_reader *)decoder;
    if (!raw->developed.width && !develop(raw))
        return 0;
    for (size_t i = 0; i < count; i++)
        read_row(raw, (float *)(void *)(rows + i * page_row_bytes(&decoder->page)));
    return count;
}

/* Each 2x2 cell of the sensor gives a pixel, with no demosaicing. */
static bool shrink(struct decoder *decoder, unsigned divisor)
{
    struct raw_reader *raw = (struct raw_reader *)decoder;
    raw->halvings = (unsigned)floor_log2(divisor);
    decoder->page.width = ceil_div(raw->full.width, divisor);
    decoder->page.height = ceil_div(raw->full.height, divisor);
    return true;
}

static void close_raw(struct decoder *decoder)
{
    struct raw_reader *raw = (struct raw_reader *)decoder;
    close_library(raw);
    spool_free(decoder->in->job, &raw->spool);
    buffer_put(decoder->in->job, raw->line, line_size(raw));
    raw->line = NULL;
}

static void read_metadata(struct raw_reader *raw)
{
    const libraw_data_t *lib = raw->lib;
    const struct raw_settings settings = {.make = lib->idata.make,
                                          .model = lib->idata.model,
                                          .artist = lib->other.artist,
                                          .lens = lib->lens.Lens,
                                          .exposure_time = lib->other.shutter,
                                          .f_number = lib->other.aperture,
                                          .iso = lib->other.iso_speed,
                                          .focal_length = lib->other.focal_len,
                                          .focal_length_35mm = lib->lens.FocalLengthIn35mmFormat,
                                          .time = lib->other.timestamp};
    raw_read_metadata(raw->decoder.in, (struct blob){raw->file.data, raw->source.size}, &settings,
                      &raw->decoder.page.metadata);
}

/* A sensor that lies diagonally, or has oblong pixels, is resampled to another size. */
static bool read_header(struct raw_reader *raw)
{
    static const unsigned orientation_of_flip[] = {1, 2, 4, 3, 5, 8, 6, 7};
    const struct input *in = raw->decoder.in;
    const libraw_image_sizes_t *sizes = &raw->lib->sizes;
    struct page *page = &raw->decoder.page;
    if (!check(raw, libraw.adjust_sizes_info_only(raw->lib)))
        return false;
    const bool swapped = sizes->flip & 4;
    raw->full = (struct size){swapped ? sizes->iheight : sizes->iwidth,
                              swapped ? sizes->iwidth : sizes->iheight};
    page->width = raw->full.width;
    page->height = raw->full.height;
    page->orientation = orientation_of_flip[sizes->flip & 7];
    page->layout = (struct layout){.channels = raw->lib->idata.colors == 1 ? 1 : 3,
                                   .type = PYR_DEPTH_FLOAT,
                                   .big_endian = HOST_BIG_ENDIAN};
    if (raw->lib->idata.filters && page->width == sizes->width && page->height == sizes->height)
        raw->decoder.shrink = shrink;
    const bool has_wide_margins =
        (size_t)sizes->raw_width * sizes->raw_height > 2 * page->width * page->height;
    if (!job_check_size(in->job, in->name, page->width, page->height) ||
        (has_wide_margins &&
         !job_check_size(in->job, in->name, sizes->raw_width, sizes->raw_height)))
        return false;
    const struct blob file = {raw->file.data, raw->source.size};
    if (LIBRAW_VERSION < LIBRAW_MAKE_VERSION(0, 21, 0) && raw_has_plain_tiles(file))
        return job_fail(in->job, in->name,
                        "a DNG in uncompressed tiles needs LibRaw 0.21 or later");
    if (!in->pixels_only)
        warn_if_joined(in, &raw->source, raw_joined_file(file));
    job_note_loss(in->job, in->name, "its sensor's data and its maker note are not kept");
    read_metadata(raw);
    return job_ok(in->job);
}

struct decoder *raw_decoder(struct input *in)
{
    struct raw_reader *raw = job_alloc(in->job, 1, sizeof *raw);
    if (!raw || !load(in) || !open_random_access(in, &raw->source))
        return NULL;
    raw->decoder = (struct decoder){.in = in, .read = read_rows, .close = close_raw};
    const bool opened = open_library(raw) && read_header(raw);
    close_library(raw);
    return opened ? &raw->decoder : NULL;
}
#endif
