/*
 * A map may name a value that means "no data". Between reading and writing such pixels are
 * transparent, so that every operation leaves them out.
 */
#include <math.h>

#include "io/number_formats.h"
#include "io/source.h"
#include "io/write.h"

void picture_hide_no_data(pyr_image *picture)
{
    struct rows *rows = picture->level[0];
    struct no_data no_data;
    if (!rows || !picture->metadata.colour.no_data.size)
        return;
    if (has_alpha(rows->channels) || !find_no_data(picture, &no_data)) {
        job_note_loss(picture->job, picture->name, "its value for no data is not used");
        picture->metadata.colour.no_data = (struct blob){0};
        return;
    }
    picture->level[0] = rows_hide_no_data(rows, no_data, picture->name);
}

static bool gets_floats(const struct write_plan *w)
{
    const enum pyr_depth wanted = w->options.depth ? w->options.depth : w->image->depth;
    return w->format->shallowest == PYR_DEPTH_FLOAT ||
           (wanted == PYR_DEPTH_FLOAT && w->format->deepest == PYR_DEPTH_FLOAT);
}

/* Whether the file will hold the picture's own numbers, and the name of the one for no data. */
static bool can_name_no_data(const struct write_plan *w)
{
    const pyr_image *image = w->image;
    const enum pyr_depth asked = w->options.depth;
    return (w->format->number_formats || w->format->native) &&
           (!asked || (asked == image->depth &&
                       (asked != PYR_DEPTH_FLOAT || !number_format_of(&image->metadata.colour))));
}

bool choose_missing(struct write_plan *w)
{
    const pyr_image *image = w->image;
    if (image->kind == PYR_GAUSSIAN || image->kind == PYR_LAPLACIAN) {
        w->no_data_name = image->metadata.colour.no_data;
        return true;
    }
    pyr_image *copy = image_with_space(image, &image->metadata.colour);
    if (!copy)
        return false;
    const bool has_no_data = image->kind == PYR_PICTURE && has_alpha(image_channels(image)) &&
                             find_no_data(image, &w->no_data);
    w->marks_no_data = has_no_data && (can_name_no_data(w) || gets_floats(w));
    if (has_no_data && can_name_no_data(w))
        w->no_data_name = image->metadata.colour.no_data;
    else
        w->no_data = (struct no_data){.value = NAN};
    for (size_t l = 0; !gets_floats(w) && l < image_levels(image); l++)
        copy->level[l] = rows_nan_as_black(image->level[l]);
    w->image = image_done(copy);
    return w->image;
}

struct rows *rows_with_missing(const struct write_plan *w, struct rows *rows)
{
    if (w->type == PYR_DEPTH_FLOAT)
        rows = rows_as_read(rows);
    return w->marks_no_data ? rows_mark_no_data(rows, w->no_data) : rows;
}
