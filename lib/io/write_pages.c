#include "io/write.h"

#include "io/stream_header.h"
#include "ops/ops.h"

/* The light that the file's samples hold, if they are floats. */
static enum light light_of_floats(const struct write_plan *w)
{
    return w->type == PYR_DEPTH_FLOAT ? image_light(w->image) : LIGHT_UNSTATED;
}

struct flattening {
    const char *name, *format;
    atomic_bool warned;
};

static void warn_if_transparent(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows;
    struct flattening *flattening = rows->state;
    struct range alpha = {1, 1};
    cursor_copy_row(cursor->input[0], y, out);
    point_kernels()->widen(&alpha, (const float *)out + (rows->channels - 1) * rows->stride,
                           rows->width);
    if (alpha.least < 1 - 0.5F / UINT16_MAX && !atomic_exchange(&flattening->warned, true))
        job_warn(rows->job, flattening->name, "%s has no alpha; it is flattened on white",
                 flattening->format);
}

/* An alpha channel that is wholly opaque is no loss. */
static struct rows *without_alpha(const struct write_plan *w, size_t level)
{
    static const struct rows_ops ops = {.row = warn_if_transparent};
    const struct flattening flattening = {.name = destination_name(w), .format = w->format->name};
    struct rows *rows =
        rows_from(w->image->level[level], &ops, SAME_CHANNELS, &flattening, sizeof flattening);
    return level_is_signed(w->image, level) ? rows_colour(rows) : rows_flatten(rows, 1);
}

struct rows *level_to_write(const struct write_plan *w, size_t level)
{
    const pyr_image *image = w->image;
    struct rows *rows = w->drop_alpha ? without_alpha(w, level) : image->level[level];
    if (!w->format->linear_light && light_of_floats(w) != LIGHT_SCENE)
        rows = level_as_stored(image, rows);
    rows = rows_with_missing(w, rows);
    return w->clipping ? rows_count_clipped(rows, w->clipping) : rows;
}

struct encoder *planned_encoder(const struct write_plan *w)
{
    pyr_job *job = w->image->job;
    struct encoder *encoder = format_encoder(job, w->format, w->options.compression);
    if (encoder) {
        encoder->job = job;
        encoder->asked_depth = w->options.depth;
        encoder->halves_suffice =
            w->image->depth != PYR_DEPTH_FLOAT || w->image->metadata.precision.size;
        encoder->copies_exr =
            w->image->format == PYR_EXR && !w->image->pixels_changed && image_levels(w->image) == 1;
        encoder->quality = w->options.quality;
        for (size_t l = 0; !w->options.numbered && l < image_levels(w->image); l++) {
            const struct rows *rows = w->image->level[l];
            encoder->total_bytes +=
                rows->width * rows->height * rows->channels *
                layout_sample_bytes(&(struct layout){.type = w->type, .number = w->number});
        }
    }
    return encoder;
}

/* Whether a second picture may follow the first. In a file, a second PNG would go unseen. */
static bool holds_frames(const struct format *format, const struct output *out)
{
    return format->pages || (format->signature && output_is_stream(out));
}

static struct encoder *start_shared_file(const struct write_plan *w)
{
    pyr_writer *writer = w->writer;
    struct scope *frame = scope_visit(writer->job->lasting);
    struct encoder *encoder = planned_encoder(w);
    scope_visit(frame);
    if (!encoder || !(encoder->out = output_open(writer->job, w->path, CONTENT_BINARY)))
        return NULL;
    if (__builtin_mul_overflow(encoder->total_bytes, max_size(writer->expected, 1),
                               &encoder->total_bytes))
        encoder->total_bytes = SIZE_MAX / 4;
    writer->format = w->format;
    writer->encoder = encoder;
    writer->full = !holds_frames(w->format, encoder->out);
    if (writer->full && writer->labels && writer->expected > 1)
        job_misuse(writer->job, destination_name(w),
                   "%s holds one picture, not %zu frames; put %%d in the name for a file a frame",
                   w->format->name, writer->expected);
    return encoder;
}

/* A file that has an end of its own has one encoder. In others, each frame is a whole file. */
static struct encoder *joining_encoder(const struct write_plan *w)
{
    struct encoder *first = w->writer->encoder;
    if (!first)
        return start_shared_file(w);
    if (first->finish)
        return first;
    struct encoder *encoder = planned_encoder(w);
    if (encoder)
        encoder->out = first->out;
    return encoder;
}

/*
 * Unlabelled Netpbm images of over 8 bits may be a pyramid's levels. So where their number is
 * unknown, such frames say what they are from the second on, and count themselves as the last.
 * A label also states the light of floats.
 */
static const char *frame_label_text(const struct write_plan *w)
{
    const pyr_writer *writer = w->writer;
    const enum light light = light_of_floats(w);
    const size_t frames = writer->labels ? writer->expected : writer->written + 1;
    const bool ambiguous = writer->written && w->type != PYR_DEPTH_8;
    const struct frame_header label = {w->joins ? writer->written : 0, w->joins ? frames : 1, light,
                                       w->joins && writer->aligned};
    return w->format->native && (light || (w->joins && (writer->labels || ambiguous)))
               ? frame_header_text(writer->job, label)
               : NULL;
}

/* A file for each level describes that level; any other file describes the source. */
static void update_metadata(const struct write_plan *w, struct size level,
                            struct metadata *metadata)
{
    const pyr_image *image = w->image;
    const struct size size = w->options.numbered ? level : source_size(image);
    const struct size full = w->options.numbered ? size_of(image->level[0]) : size;
    metadata_scale(image->job, metadata, full.width, full.height, size.width, size.height);
    metadata_resize(image->job, metadata, size.width, size.height);
}

/*
 * While level 0 is written, the others wait: either all of them, packed, or level 1 as floats, from
 * which they are made. The first takes less room if the levels shrink fast.
 */
static bool waits_best_packed(const struct write_plan *w)
{
    const struct rows *fine = w->image->level[0], *next = w->image->level[1];
    return w->type != PYR_DEPTH_FLOAT &&
           3 * next->width * next->height <= fine->width * fine->height;
}

struct rows *chain_pages(const struct write_plan *w)
{
    const pyr_image *image = w->image;
    const size_t count = image_levels(image);
    const bool numbered = w->options.numbered,
               reversed = w->stream && (w->options.progressive || image->progressive);
    const bool has_header = has_stream_header(w);
    const enum order order = numbered ? ALONE : reversed ? COARSEST_FIRST : FINEST_FIRST;
    static const struct metadata none;
    struct sink sink = {.format = w->format};
    struct rows *last = NULL;
    for (size_t i = 0; i < count; i++) {
        const size_t l = reversed ? count - 1 - i : i;
        const bool opens = numbered || !i;
        if (opens) {
            sink.encoder = w->joins ? joining_encoder(w) : planned_encoder(w);
            sink.path = w->picture_path ? w->picture_path
                        : numbered      ? numbered_path(image->job, w->path, l)
                                        : w->path;
        }
        if (!i && sink.encoder && !sink.encoder->out) /* so that a bad path fails before the work */
            sink.encoder->out = output_open(image->job, sink.path, CONTENT_BINARY);
        struct rows *rows = level_to_write(w, l);
        if (!rows || !sink.encoder)
            return NULL;
        sink.closes = !w->joins && (numbered || i + 1 == count);
        sink.page = (struct page){.width = rows->width,
                                  .height = rows->height,
                                  .layout = planned_layout(w, rows->channels),
                                  .metadata = opens ? w->metadata : none,
                                  .stream_header = has_header ? stream_header_text(image, l, order)
                                                              : frame_label_text(w)};
        if (image->pixels_changed || (numbered && (l > 0 || image->kind == PYR_LAPLACIAN)))
            update_metadata(w, size_of(rows), &sink.page.metadata);
        if (numbered && image->kind == PYR_LAPLACIAN && image->precise &&
            w->type != PYR_DEPTH_FLOAT)
            rows = rows_refuse_clipping(rows, level_is_signed(image, l), sink.path);
        rows = rows_pack(rows, &sink.page.layout, level_is_signed(image, l));
        if (i && !reversed && !numbered && waits_best_packed(w))
            rows_store_eagerly(rows);
        last = sink_page(&sink, rows_in_number_format(rows, &sink.page), last);
    }
    return last;
}
