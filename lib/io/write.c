/* Decides how an image is stored in a format, and writes it. */
#include <string.h>

#include "draw/visible.h"
#include "graph/scheduler.h"
#include "io/destination.h"
#include "io/samples.h"
#include "io/sink.h"
#include "io/stream_header.h"
#include "meta/exif.h"
#include "ops/channels.h"

enum { DEFAULT_QUALITY = 92, ICC_SPACE_AT = 16 };

struct writer {
    const pyr_image *image;
    const char *path;
    struct pyr_output options; /* with the format settled, and `numbered` only if the path is */
    const struct format *format;
    bool stream;     /* one file holds labelled levels */
    bool drop_alpha; /* the format has none */
    enum pyr_depth type;
    struct metadata metadata;
};

static const struct format *codec_of(enum pyr_format format)
{
    return format == PYR_PNG    ? &png_format
           : format == PYR_JPEG ? &jpeg_format
           : format == PYR_TIFF ? &tiff_format
           : format == PYR_PFM  ? &pfm_format
                                : &netpbm_format;
}

static const char *output_label(const struct writer *w)
{
    return w->path && strcmp(w->path, "-") != 0 ? w->path : "standard output";
}

static bool is_pam(enum pyr_format format)
{
    return format == PYR_FORMAT_AUTO || format == PYR_PAM;
}

static bool choose_container(struct writer *w)
{
    const pyr_image *image = w->image;
    const enum pyr_format format = w->options.format;
    const bool many = image_levels(image) > 1 && !w->options.numbered;
    if (many && !w->format->pages)
        return job_misuse(image->job, output_label(w),
                          "%s holds one picture, not %zu levels; put %%d in the name for a file a "
                          "level, or pipe to pyr-view or pyr-collapse",
                          w->format->name, image_levels(image));
    w->stream = image->kind != PYR_PICTURE && !w->options.numbered &&
                (many || is_pam(format) || format == PYR_TIFF);
    w->drop_alpha = has_alpha(image_channels(image)) &&
                    (!w->format->alpha || (format == PYR_PNM && !w->stream));
    if (w->drop_alpha)
        job_warn(image->job, output_label(w), "%s has no alpha; it is flattened on white",
                 format == PYR_PNM ? "PNM" : w->format->name);
    return true;
}

/* What the image would like, before the format and the caller have their say. */
static enum pyr_depth natural_type(const struct writer *w)
{
    const pyr_image *image = w->image;
    if (image->kind == PYR_PICTURE || (image->kind == PYR_GAUSSIAN && !w->stream))
        return image->depth;
    return image->precise || w->options.format == PYR_TIFF ? PYR_DEPTH_FLOAT : PYR_DEPTH_16;
}

static bool choose_type(struct writer *w)
{
    const pyr_image *image = w->image;
    const bool is_pnm = w->options.format == PYR_PNM && !w->stream;
    const enum pyr_depth least = w->format->shallowest;
    const enum pyr_depth most = is_pnm ? PYR_DEPTH_16 : w->format->deepest;
    const enum pyr_depth asked = w->options.depth, natural = natural_type(w);
    if (asked && (asked < least || asked > most))
        return job_misuse(image->job, output_label(w), "%s takes a --depth of %s",
                          is_pnm ? "PNM" : w->format->name,
                          least == PYR_DEPTH_FLOAT ? "float"
                          : most == PYR_DEPTH_8    ? "8"
                                                   : "8 or 16");
    w->type = asked ? asked : natural < least ? least : natural > most ? most : natural;

    if (w->stream && w->type == PYR_DEPTH_8 && level_is_signed(image, 0))
        return job_misuse(image->job, output_label(w),
                          "a stream of signed levels takes a --depth of 16 or float");
    if (w->stream && image->precise && image->kind != PYR_GAUSSIAN && w->type != PYR_DEPTH_FLOAT) {
        job_warn(image->job, output_label(w), "16 bits could spoil these levels; writing floats");
        w->type = PYR_DEPTH_FLOAT;
    }
    return image->kind != PYR_ANGLE || w->type == PYR_DEPTH_FLOAT ||
           job_misuse(image->job, output_label(w),
                      "radians need floats: use PAM, PFM or TIFF; or PNG or JPEG for hues");
}

static void choose_metadata(struct writer *w)
{
    const bool grey = image_channels(w->image) < 3;
    struct blob *icc = &w->metadata.icc;
    w->metadata = w->image->metadata;
    if (w->options.strip)
        w->metadata.exif = (struct blob){0};
    if (icc->size >= ICC_SPACE_AT + 4 &&
        memcmp(icc->data + ICC_SPACE_AT, grey ? "GRAY" : "RGB ", 4) != 0) {
        job_warn(w->image->job, output_label(w), "the ICC profile does not fit %s pixels; dropped",
                 grey ? "grey" : "RGB");
        *icc = (struct blob){0};
    }
}

static struct rows *level_to_write(const struct writer *w, size_t level)
{
    const pyr_image *image = w->image;
    struct rows *rows = image->level[level];
    if (w->drop_alpha)
        rows = level_is_signed(image, level) ? rows_colour(rows) : rows_flatten(rows, 1);
    return level_as_stored(image, rows);
}

static struct encoder *new_encoder(const struct writer *w)
{
    pyr_job *job = w->image->job;
    struct encoder *encoder = job_ok(job) ? w->format->encoder(job) : NULL;
    if (encoder) {
        encoder->job = job;
        encoder->quality = w->options.quality ? w->options.quality : DEFAULT_QUALITY;
        encoder->pam = w->stream || w->options.format == PYR_PAM;
        for (size_t l = 0; !w->options.numbered && l < image_levels(w->image); l++) {
            const struct rows *rows = w->image->level[l];
            encoder->total_bytes +=
                rows->width * rows->height * rows->channels * sample_bytes(w->type);
        }
    }
    return encoder;
}

/* The rows that write the last page. Each page comes after the one before, so they write all. */
static struct rows *chain_pages(const struct writer *w)
{
    const pyr_image *image = w->image;
    const size_t count = image_levels(image);
    const bool numbered = w->options.numbered,
               reversed = w->stream && (w->options.progressive || image->progressive);
    const bool labelled = w->stream || (numbered && image->kind != PYR_PICTURE);
    const enum order order = numbered ? ALONE : reversed ? COARSEST_FIRST : FINEST_FIRST;
    static const struct metadata none;
    struct sink sink = {.format = w->format};
    struct rows *last = NULL;
    for (size_t i = 0; i < count; i++) {
        const size_t l = reversed ? count - 1 - i : i;
        const bool opens = numbered || !i;
        if (opens) {
            sink.encoder = new_encoder(w);
            sink.path = numbered ? numbered_path(image->job, w->path, l) : w->path;
        }
        if (!i && sink.encoder) /* so that a bad path fails before the work */
            sink.encoder->out = output_open(image->job, sink.path, CONTENT_BINARY);
        struct rows *rows = level_to_write(w, l);
        if (!rows || !sink.encoder)
            return NULL;
        sink.closes = numbered || i + 1 == count;
        sink.page = (struct page){.width = rows->width,
                                  .height = rows->height,
                                  .layout = {rows->channels, w->type, w->format->big_endian, 0},
                                  .metadata = opens ? w->metadata : none,
                                  .label = labelled ? stream_header_text(image, l, order) : NULL};
        if (image->retouched || (numbered && l > 0)) {
            const struct size size = numbered ? size_of(rows) : source_size(image);
            struct blob *exif = &sink.page.metadata.exif;
            *exif = exif_retouch(image->job, *exif, size.width, size.height);
        }
        if (numbered && image->kind == PYR_LAPLACIAN && image->precise &&
            w->type != PYR_DEPTH_FLOAT)
            rows = rows_warn_if_clipped(rows, level_is_signed(image, l), sink.path);
        last =
            sink_page(&sink, rows_pack(rows, &sink.page.layout, level_is_signed(image, l)), last);
    }
    return last;
}

static bool check_options(pyr_job *job, const struct pyr_output *o)
{
    return ((unsigned)o->format <= PYR_TIFF && (unsigned)o->depth <= PYR_DEPTH_FLOAT &&
            o->quality >= 0 && o->quality <= 100 && o->scale >= 0) ||
           job_misuse(job, NULL, "an output's format, depth, quality or scale is out of range");
}

bool pyr_write(const pyr_image *image, const char *path, const struct pyr_output *options)
{
    struct writer w = {.path = path, .options = options ? *options : (struct pyr_output){0}};
    if (!image_ok(image) || !check_options(image->job, &w.options))
        return false;
    pyr_job *job = image->job;
    const enum pyr_format format = destination_format(job, path, w.options.format);
    w.options.format = format;
    w.options.numbered = w.options.numbered && is_numbered(path);
    w.format = codec_of(format);

    if (w.options.flatten && !w.options.numbered && !is_pam(format))
        image = pyr_collapse(image, 0);
    w.image = image;
    if (!image_ok(image) || !choose_container(&w))
        return false;
    if (is_gradient(image->kind) && (format == PYR_PNG || format == PYR_JPEG))
        w.image = visible_image(image, w.options.scale);
    else if (is_gradient(image->kind) && w.options.scale > 0)
        job_warn(job, output_label(&w), "gets true values; --scale is for PNG and JPEG");
    if (!w.image || !choose_type(&w))
        return false;
    choose_metadata(&w);
    struct rows *last = chain_pages(&w);
    graph_run(job, &last, 1);
    return output_commit(job);
}
