/* Decides how an image is stored in a format; write_pages.c then builds what writes it. */
#include "io/write.h"

#include <sys/stat.h>

#include "draw/draw.h"
#include "graph/scheduler.h"

static const char *name_if_for_display(const struct format *format)
{
    return format->encoder && format->for_display ? format->name : NULL;
}

static bool choose_container(struct write_plan *w)
{
    const pyr_image *image = w->image;
    const bool many = image_levels(image) > 1 && !w->options.numbered;
    if (many && !w->format->pages)
        return job_misuse(image->job, destination_name(w),
                          "%s holds one picture, not %zu levels; put %%d in the name for a file a "
                          "level, or pipe to pyr-view or pyr-collapse",
                          w->format->name, image_levels(image));
    w->stream =
        image->kind != PYR_PICTURE && !w->options.numbered && (many || w->format->always_stream);
    if ((w->stream || (w->joins && w->writer->labels && w->format->native)) &&
        w->format->stream_format)
        w->format = w->format->stream_format;
    if (w->options.compression > PYR_COMPRESSION_NONE && !w->format->compressing_encoder)
        job_remark(image->job, destination_name(w), "ignoring the compression, which is for TIFF");
    w->drop_alpha = has_alpha(image_channels(image)) && !w->format->alpha && !w->marks_no_data;
    return true;
}

/* The default depth, before it is limited to the format's range. */
static enum pyr_depth natural_type(const struct write_plan *w)
{
    const pyr_image *image = w->image;
    if (image->kind == PYR_PICTURE || (image->kind == PYR_GAUSSIAN && !w->stream))
        return image->depth;
    return image->precise || w->format->float_levels ? PYR_DEPTH_FLOAT : PYR_DEPTH_16;
}

bool check_depth(pyr_job *job, const struct write_plan *w)
{
    const enum pyr_depth least = w->format->shallowest, most = w->format->deepest;
    const enum pyr_depth asked = w->options.depth;
    const bool halves = w->format->linear_light && asked == PYR_DEPTH_16;
    if (asked && !halves && (asked < least || asked > most))
        return job_misuse(job, destination_name(w), "%s takes a depth of %s", w->format->name,
                          least == PYR_DEPTH_FLOAT ? "float"
                          : most == PYR_DEPTH_8    ? "8"
                                                   : "8 or 16");
    return true;
}

static bool choose_type(struct write_plan *w)
{
    const pyr_image *image = w->image;
    const enum pyr_depth least = w->format->shallowest;
    const enum pyr_depth most = w->format->deepest;
    const enum pyr_depth asked = w->options.depth, natural = natural_type(w);
    if (!check_depth(image->job, w))
        return false;
    const enum pyr_depth wanted = asked ? asked : natural;
    w->type = wanted < least ? least : wanted > most ? most : wanted;
    if (w->type < wanted && !asked && !w->options.format && w->format != format_of(image->format))
        job_note_loss(image->job, destination_name(w), "%s holds fewer bits than the picture has",
                      w->format->name);

    if (w->stream && most == PYR_DEPTH_8 && image->kind != PYR_GAUSSIAN)
        return job_misuse(image->job, destination_name(w),
                          "%s can hold the levels of a Gaussian pyramid only", w->format->name);
    if (w->stream && w->type == PYR_DEPTH_8 && level_is_signed(image, 0))
        return job_misuse(image->job, destination_name(w),
                          "a stream of signed levels takes a depth of 16 or float");
    if (w->stream && image->precise && image->kind != PYR_GAUSSIAN && w->type != PYR_DEPTH_FLOAT) {
        job_remark(image->job, destination_name(w),
                   "16 bits could spoil these levels; writing floats");
        w->type = PYR_DEPTH_FLOAT;
    }
    if (image->kind != PYR_ANGLE || w->type == PYR_DEPTH_FLOAT)
        return true;
    struct format_list floats, displays;
    return job_misuse(image->job, destination_name(w),
                      "radians need floats: use %s; or %s for hues",
                      format_list(&floats, name_if_float, BY_ID, ", ", " or "),
                      format_list(&displays, name_if_for_display, BY_ID, ", ", " or "));
}

/* A format for display gets a picture of a gradient. The others get its true values. */
static bool choose_gradient_form(struct write_plan *w)
{
    struct format_list displays;
    if (!is_gradient(w->image->kind))
        return true;
    if (w->format->for_display)
        w->image = visible_image(w->image, w->options.scale);
    else if (w->options.scale > 0)
        job_remark(w->image->job, destination_name(w), "gets true values; a scale is for %s",
                   format_list(&displays, name_if_for_display, BY_ID, ", ", " and "));
    return w->image;
}

static bool choose_colour(struct write_plan *w)
{
    const struct colour_output output = {destination_name(w), w->format, &w->options, w->type,
                                         has_stream_header(w)};
    w->image = image_for_output(w->image, &output, &w->number);
    return w->image;
}

static bool replaces_input(const struct write_plan *w)
{
    const char *input = w->image->job->settings.replaces;
    struct stat a, b;
    return input && w->path && !stat(input, &a) && !stat(w->path, &b) && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

static void choose_metadata(struct write_plan *w)
{
    w->metadata = w->image->metadata;
    if (w->image->job->replaced_has_metadata && !w->metadata.is_of_replaced && replaces_input(w))
        job_note_loss(w->image->job, destination_name(w),
                      "the result has another input's metadata");
    w->metadata.colour.no_data = w->no_data_name;
    if (w->options.srgb || (!w->stream && w->type != w->image->depth))
        metadata_recolour(w->image->job, &w->metadata);
    if (w->options.strip)
        metadata_strip(w->image->job, destination_name(w), &w->metadata);
    else if (w->options.strip_private)
        metadata_strip_private(w->image->job, destination_name(w), &w->metadata);
    metadata_fit_format(w->image->job, destination_name(w), &w->metadata, w->format->name,
                        w->format->holds & ~(w->options.strip ? METADATA_EXIF : 0U));
}

static bool check_options(pyr_job *job, const struct pyr_output *o)
{
    return (format_of(o->format) && (unsigned)o->depth <= PYR_DEPTH_FLOAT && o->quality >= 0 &&
            o->quality <= 100 && o->scale >= 0 &&
            (unsigned)o->compression <= PYR_COMPRESSION_JPEG) ||
           job_misuse(job, NULL,
                      "an output's format, depth, quality, compression or scale is out of range");
}

bool plan_format(pyr_job *job, struct write_plan *w)
{
    if (!job_ok(job) || !check_options(job, &w->options))
        return false;
    w->format = format_of(destination_format(job, w->path, w->options.format));
    if (!w->format->encoder)
        return job_misuse(job, destination_name(w), "%s can be read, but not written",
                          w->format->name);
    if (w->options.compression == PYR_COMPRESSION_JPEG && w->format->with_jpeg)
        w->format = w->format->with_jpeg;
    return job_ok(job);
}

/* Any %d numbers levels. For a single picture, one that may be meant as typed stays as it is. */
static void choose_numbering(const pyr_image *image, struct write_plan *w)
{
    const bool single =
        image_levels(image) == 1 && image->kind != PYR_GAUSSIAN && image->kind != PYR_LAPLACIAN;
    if (single && w->options.numbered)
        w->picture_path = numbered_picture_path(image->job, w->path, w->writer->written);
    w->options.numbered =
        single ? w->picture_path != NULL : w->options.numbered && is_numbered(w->path);
    w->joins = single && !w->picture_path;
    w->writer->full = !single;
    w->writer->numbers_frames = w->picture_path;
    if (!single && w->options.numbered)
        pyr_check_numbered(image->job, w->path, image_levels(image));
    if (!single && w->writer->written)
        job_fail(image->job, image->name, "is a pyramid, and cannot follow frames in one output");
}

bool pyr_check_output(pyr_job *job, const char *path, const struct pyr_output *options)
{
    struct write_plan w = {.path = path, .options = options ? *options : (struct pyr_output){0}};
    return plan_format(job, &w) && (w.format->stream_format || check_depth(job, &w)) &&
           destination_check(job, path, w.options.numbered, CONTENT_BINARY);
}

bool pyr_check_text_output(pyr_job *job, const char *path)
{
    return job_ok(job) && output_check(job, path, CONTENT_TEXT);
}

bool plan_image(struct write_plan *w, const pyr_image *image)
{
    w->image = image;
    if (!image_ok(image) || !choose_missing(w))
        return false;
    if (w->options.srgb)
        w->image = image_in_srgb(w->image);
    if (!image_ok(w->image) || !choose_container(w) || !choose_gradient_form(w) ||
        !choose_type(w) || !choose_colour(w))
        return false;
    choose_metadata(w);
    const bool is_as_shot = w->image->format == PYR_RAW && !w->image->pixels_changed;
    if ((w->image->depth == PYR_DEPTH_FLOAT || w->image->shows_floats) && !is_as_shot &&
        w->type != PYR_DEPTH_FLOAT && w->image->kind != PYR_LAPLACIAN && !is_gradient(image->kind))
        w->clipping = job_alloc(image->job, 1, sizeof(struct clipping *));
    return job_ok(image->job);
}

bool write_image_to(pyr_writer *writer, const pyr_image *image)
{
    struct write_plan w = {.path = writer->path, .options = writer->options, .writer = writer};
    if (!image_ok(image) || !plan_format(image->job, &w))
        return false;
    choose_numbering(image, &w);
    const bool collapses = w.options.flatten && !w.options.numbered && !w.format->native;
    if (!plan_image(&w, collapses ? pyr_collapse(image, 0) : image))
        return false;
    struct rows *last = chain_pages(&w);
    graph_run(image->job, &last, 1);
    warn_of_clipping(&w);
    return job_ok(image->job);
}
