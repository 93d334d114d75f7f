#include "io/source.h"

#include <string.h>

#include "io/number_formats.h"

/* ImageMagick and tiffsplit keep the header of a level that they take out of a stream. */
static bool can_start_stream(const struct source *source)
{
    const struct stream_header *header = &source->header;
    return source->format->pages && !source->first.never_in_stream &&
           header->level == (header->order == COARSEST_FIRST ? header->scheme.levels - 1 : 0);
}

/* What the first page says of its light. A stream header says it for the source of its levels. */
static void state_light(struct source *source, enum light by_label)
{
    struct colour_space *space = &source->first.metadata.colour;
    const enum light stated = source->has_header ? source->header.light : by_label;
    const bool holds_scene = source->format->linear_light || stated == LIGHT_SCENE;
    if (source->first.layout.type != PYR_DEPTH_FLOAT || number_format_of(space) == NUMBER_RADIANCE)
        return;
    if (source->job->settings.light == PYR_LIGHT_DISPLAY && !source->has_header) {
        space->linear = false;
        space->light = LIGHT_DISPLAY;
        return;
    }
    if (holds_scene || (!stated && !source->has_header))
        colour_space_light_from_tags(source->job, space);
    if (holds_scene)
        colour_space_make_scene(source->job, source->name, space);
    else if (stated)
        space->light = stated;
}

static void complete_colour(struct source *source, enum light by_label)
{
    struct metadata *metadata = &source->first.metadata;
    const bool grey = colour_channels(source->first.layout.channels) == 1;
    colour_space_check_profile(source->job, source->name, &metadata->colour, grey);
    state_light(source, by_label);
    if (!grey && metadata->colour.light != LIGHT_SCENE && !metadata->colour.linear)
        colour_space_from_exif(&metadata->colour, metadata->exif);
}

struct source *source_of_decoder(struct decoder *decoder, const struct format *format)
{
    const struct input *in = decoder ? decoder->in : NULL;
    struct source *source = in ? job_alloc(in->job, 1, sizeof *source) : NULL;
    if (!source)
        return NULL;
    *source = (struct source){
        .job = in->job, .name = in->name, .path = in->name, .format = format, .decoder = decoder};
    struct page *first = &source->first;
    *first = source->decoder->page;
    metadata_normalise(in->job, &first->metadata);
    if (in->job->settings.replaces && !strcmp(in->name, in->job->settings.replaces)) {
        first->metadata.is_of_replaced = true;
        in->job->replaced_has_metadata |= metadata_says_more(&first->metadata);
    }
    const unsigned orientation = metadata_turn_upright(
        in->job, &first->metadata, first->orientation, first->width, first->height);
    struct frame_header label = {0};
    source->turned = orientation > 1;
    source->turn = orientation_turn(orientation);
    source->turn.reverse_y ^= source->format->bottom_up;
    source->has_header =
        first->stream_header &&
        !frame_header_parse(in->job, in->name, first->stream_header, &label) &&
        stream_header_parse(in->job, in->name, first->stream_header, &source->header);
    complete_colour(source, label.light);
    source->taken_out =
        source->has_header && source->header.order != ALONE && !can_start_stream(source);
    if (source->taken_out)
        source->header.order = ALONE;
    return job_ok(in->job) ? source : NULL;
}

struct source *source_open(struct input *in)
{
    const struct format *format = NULL;
    struct decoder *decoder = format_decoder(in, &format);
    return source_of_decoder(decoder, format);
}

void source_close_decoder(const struct source *source)
{
    if (source->decoder->close)
        source->decoder->close(source->decoder);
}

void source_finish(struct source *source)
{
    source_close_decoder(source);
    if (!source->partial) /* that may still be arriving */
        input_check_version(source->decoder->in);
    input_finish(source->decoder->in);
}

/* Returns false at the end of a partial stream too. */
static bool open_level(const struct rows *rows, const struct page_reader *reader)
{
    const struct source *source = reader->source;
    struct decoder *decoder = source->decoder;
    const struct page *page = &decoder->page;
    decoder->in->may_end = source->partial;
    if (!decoder->next_page || !decoder->next_page(decoder))
        return !source->partial &&
               job_fail(source->job, source->name,
                        "cut short: the stream ends before level %zu of its %zu levels%s",
                        reader->level, source->header.scheme.levels, decoder->in->hint);
    struct stream_header header;
    if (page->stream_header &&
        stream_header_parse(source->job, source->name, page->stream_header, &header) &&
        stream_headers_match(&header, &source->header) && header.level == reader->level &&
        same_size(page_size(page), size_of(rows)) &&
        same_layout(&page->layout, &source->first.layout))
        return true;
    return job_fail(source->job, source->name,
                    "damaged pyramid: the next image is not its level %zu, of %zux%zu",
                    reader->level, rows->width, rows->height);
}

static bool has_further_image(const struct source *source)
{
    struct decoder *decoder = source->decoder;
    if (source->ended || source->place == AFTER_NEXT_HEADER)
        return !source->ended;
    if (source->place == BEFORE_ROWS && decoder->skip && !decoder->skip(decoder))
        return false;
    return decoder->has_next_page ? decoder->has_next_page(decoder)
           : decoder->next_page
               ? decoder->next_page(decoder)
               : source->format->joins && format_next_image(source->format, decoder);
}

/* What follows the last page is not needed, so it may even be cut short. */
void source_close(struct source *source)
{
    source->decoder->in->may_end = true;
    const bool has_more = source->sequel != SEQUEL_KNOWN && has_further_image(source);
    if (has_more && source->taken_out)
        job_fail(source->job, source->name,
                 "damaged pyramid: its first image is not the level that it should start with");
    else if (has_more)
        job_warn(source->job, source->name, "holds further images; only the first %s is used",
                 source_is_frame(source) || !source_is_stream(source) ? "one" : "pyramid");
    source_finish(source);
}

void source_end_rows(struct source *source)
{
    source->place = AFTER_ROWS;
    if (source->sequel != SEQUEL_AWAITED)
        source_close(source);
    else if (source->format->joins)
        source_close_decoder(source);
}

static void read_strip(struct cursor *cursor, struct span span, void *strip)
{
    const struct rows *rows = cursor->rows;
    struct page_reader *reader = rows->state;
    struct source *source = reader->source;
    if (!span.first && reader->opens && !source->ended)
        source->ended = !open_level(rows, reader);

    const size_t count = span.end - span.first;
    const size_t got = source->ended ? 0 : source->decoder->read(source->decoder, strip, count);
    if (got < count) {
        input_truncated(source->decoder->in);
        if (!job_ok(rows->job))
            return;
        memset((char *)strip + got * rows->row_bytes, 0, (count - got) * rows->row_bytes);
        source->ended = true;
        if (!reader->absent)
            reader->absent = rows->height - span.first - got;
    }
    if (span.end == rows->height && reader->closes && job_ok(rows->job))
        source_end_rows(source);
}

struct rows *source_page(struct source *source, struct size size, const struct layout *layout,
                         size_t level, bool opens, bool closes)
{
    static const struct rows_ops ops = {.strip = read_strip, .serial = true};
    const struct page_reader reader = {source, level, opens, closes, 0};
    struct rows *rows = rows_of_bytes(rows_new(source->job, &ops, size.width, size.height,
                                               layout->channels, NULL, 0, &reader, sizeof reader),
                                      size.width * layout->channels * layout_sample_bytes(layout));
    if (!rows)
        return NULL;
    rows->after = source->newest;
    source->newest = rows;
    for (struct rows *page = rows; page && closes; page = page->after)
        page->last = rows;
    return rows;
}

struct rows *source_current_page(struct source *source, bool closes)
{
    const struct page *page = &source->decoder->page;
    return rows_orient(source_page(source, page_size(page), &page->layout, 0, false, closes),
                       source->turn);
}

enum pyr_format source_format(const struct source *source)
{
    const struct format *format = source->format;
    return format->id == PYR_FORMAT_AUTO ? format->stream_format->id : format->id;
}

static void apply_colour_fields(pyr_image *image, const struct stream_header *header)
{
    if (header->number)
        number_format_set(&image->metadata.colour, header->number);
    image->metadata.colour.light = header->light;
    if (header->light == LIGHT_SCENE)
        colour_space_make_scene(image->job, image->name, &image->metadata.colour);
    else if (header->linear && header->srgb_curve)
        image->metadata.colour.linear = true;
    else if (!header->linear || !header->slope_limit)
        image_set_linear(image, header->linear);
    else if (!image_set_linear_by_own_curve(image, header->slope_limit))
        job_fail(image->job, image->name,
                 "is in linear light by the curve of its colour profile, which is lost or needs "
                 "lcms2 (liblcms2-2)");
}

pyr_image *source_image(const struct source *source, const struct stream_header *header)
{
    pyr_image model = {.job = source->job,
                       .name = source->name,
                       .scheme = header->scheme,
                       .width = header->source.width,
                       .height = header->source.height,
                       .depth = header->depth,
                       .pixels_changed = source->turned,
                       .format = source_format(source),
                       .metadata = source->first.metadata};
    apply_colour_fields(&model, header);
    return image_like(&model, header->kind, header->scheme.levels);
}

struct rows *decode_level(const pyr_image *image, size_t level, struct rows *bytes,
                          const struct layout *layout)
{
    struct rows *rows = rows_unpack(rows_from_number_format(bytes, layout, image), layout,
                                    level_is_signed(image, level), image->name);
    const bool holds_light = format_of(image->format)->linear_light ||
                             (image_light(image) == LIGHT_SCENE && layout->type == PYR_DEPTH_FLOAT);
    const bool encoded = image_is_linear(image) && image->kind == PYR_GAUSSIAN && !holds_light;
    return encoded ? linear_rows(image, rows) : rows;
}

const pyr_image *image_in_given_light(const pyr_image *image)
{
    if (!image_ok(image) || image->depth != PYR_DEPTH_FLOAT || is_gradient(image->kind))
        return image_done(image);
    struct colour_space space = image->metadata.colour;
    const enum light given = (enum light)image->job->settings.light;
    if (number_format_of(&space) == NUMBER_RADIANCE) {
        number_format_set(&space, NUMBER_USUAL);
        space.light = LIGHT_DISPLAY; /* so that the curve is undone, if it is still there */
        return image_as_scene(image_with_space(image, &space));
    }
    if (!given || given == space.light || space.light == LIGHT_SCENE)
        return image;
    space.light = given == LIGHT_SCENE ? LIGHT_UNSTATED : LIGHT_DISPLAY;
    image = image_with_space(image, &space);
    return given == LIGHT_SCENE ? image_as_scene(image) : image;
}

pyr_image *source_picture(const struct source *source, struct rows *bytes)
{
    if (!bytes)
        return NULL;
    const struct layout *layout = &source->first.layout;
    const struct colour_space *space = &source->first.metadata.colour;
    const struct stream_header header = {.kind = PYR_PICTURE,
                                         .scheme.levels = 1,
                                         .source = size_of(bytes),
                                         .depth = layout->type,
                                         .linear = space->linear,
                                         .light = space->light};
    pyr_image *picture = source_image(source, &header);
    if (!picture)
        return NULL;
    picture->level[0] = decode_level(picture, 0, bytes, layout);
    picture_hide_no_data(picture);
    if (layout->type != PYR_DEPTH_FLOAT && number_format_of(space) == NUMBER_RADIANCE)
        number_format_set(&picture->metadata.colour, NUMBER_USUAL);
    return image_bound_infinity(image_copy(image_in_given_light(picture), PYR_PICTURE));
}
