/* The public call that joins layers into a mosaic. */
#include "mosaic/mosaic.h"

#include "core/buffer.h"
#include "draw/draw.h"
#include "graph/scheduler.h"

const pyr_image *mosaic_picture(const struct mosaic *m, const struct mosaic_layer *layer)
{
    return output_traits_conform(&m->traits, pyr_frame(m->frames, layer->frame));
}

static const char *options_error(const struct pyr_mosaic *o)
{
    if ((unsigned)o->seam > PYR_SEAM_MIDDLE)
        return "no such kind of seam";
    if (!o->width != !o->height)
        return "a canvas needs both a width and a height";
    if (!o->width && (o->x || o->y))
        return "a canvas's origin goes only with its size";
    return NULL;
}

static bool find_seams(struct mosaic *m)
{
    job_stage(m->job, "reading layers");
    if (!mosaic_average_cells(m) || !mosaic_check_cover(m))
        return false;
    job_stage(m->job, "finding seams");
    graph_expect_runs(m->job, 2);
    return mosaic_split_middle(m) && mosaic_match_gains(m) &&
           (m->options.seam == PYR_SEAM_MIDDLE || mosaic_cut_seams(m));
}

static void note_covered_layers(const struct mosaic *m)
{
    struct pyr_outcome *outcomes = m->options.outcomes;
    for (size_t i = 0; i < m->count; i++)
        outcomes[m->layer[i].frame].reason = "it shows nothing that other layers do not";
    for (size_t i = 0; i < m->grid.width * m->grid.height; i++) {
        if (m->owner[i] != NO_LAYER)
            outcomes[m->layer[m->owner[i]].frame].reason = NULL;
        buffer_sweep(m->job, i, sizeof *m->owner);
    }
}

/* Layers that have no position give a result with none, unless its canvas was put elsewhere. */
static void set_position(const struct mosaic *m, struct canvas_position *position)
{
    if (m->options.places)
        *position = (struct canvas_position){0};
    position->known = position->known || m->origin.x || m->origin.y;
    position->x = m->origin.x;
    position->y = m->origin.y;
}

static pyr_image *result_of(const struct mosaic *m, struct rows *rows)
{
    pyr_image *result = picture_like(&m->traits.model, rows);
    if (result) {
        set_position(m, &result->metadata.position);
        result->overshoots = true;
    }
    return result;
}

static const pyr_image *seam_drawing(struct mosaic *m)
{
    const struct region_map map = {m->owner, m->grid.width, m->grid.height, m->shift, NO_LAYER};
    pyr_image *drawing =
        result_of(m, draw_seams(encoded_rows(&m->traits.model, mosaic_render(m)), &map));
    if (drawing) {
        image_set_linear(drawing, false);
        drawing->depth = PYR_DEPTH_8;
        drawing->metadata = (struct metadata){.colour = drawing->metadata.colour};
        if (m->traits.colours == 1)
            colour_space_untag(&drawing->metadata.colour);
    }
    return drawing;
}

/* A single layer that is the whole canvas is passed on as it is. */
static const pyr_image *copy_of_only_layer(const struct mosaic *m)
{
    const struct mosaic_layer *l = m->layer;
    if (m->frames->count > 1 || l->place.x || l->place.y || l->place.width != m->canvas.width ||
        l->place.height != m->canvas.height)
        return NULL;
    pyr_image *copy = image_copy(pyr_frame(m->frames, 0), PYR_PICTURE);
    if (copy)
        set_position(m, &copy->metadata.position);
    return copy;
}

const pyr_image *pyr_mosaic(const pyr_frames *layers, const struct pyr_mosaic *options)
{
    const pyr_image **seams = options ? options->seam_map : NULL;
    if (seams)
        *seams = NULL;
    struct mosaic *m = frames_ok(layers) ? job_alloc(layers->job, 1, sizeof *m) : NULL;
    if (!m)
        return NULL;
    *m = (struct mosaic){.job = layers->job, .frames = layers};
    if (options)
        m->options = *options;
    const char *error = options_error(&m->options);
    if ((error && !job_misuse(m->job, NULL, "%s", error)) || !mosaic_lay_out(m))
        return NULL;
    const pyr_image *copy = copy_of_only_layer(m);
    if (copy && !seams)
        return copy;
    if (m->options.linear)
        image_set_linear(&m->traits.model, true);
    if (!find_seams(m) || !mosaic_blend_bands(m))
        return NULL;
    if (m->options.outcomes)
        note_covered_layers(m);
    job_stage(m->job, "blending");
    struct rows *rows = mosaic_render(m);
    const pyr_image *result =
        result_of(m, m->traits.alpha || mosaic_has_gaps(m) ? rows : rows_colour(rows));
    if (seams)
        *seams = seam_drawing(m);
    return image_done(copy ? copy : result);
}
