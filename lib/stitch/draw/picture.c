/* The layers, joined; with their gaps filled, and a sphere's poles levelled. */
#include "stitch/panorama.h"

static struct panorama_area area_of_sphere(const struct canvas *canvas)
{
    const size_t turn = canvas_circumference(canvas);
    const struct rectangle part = canvas->part;
    return (struct panorama_area){
        turn,
        turn / 2,
        {part.x + (ptrdiff_t)turn / 2, part.y + (ptrdiff_t)turn / 4, part.width, part.height}};
}

/* Layers that agree are not blended, so each pixel is one of theirs. */
static const pyr_image *joined_layers(const pyr_panorama *panorama)
{
    const struct scene *scene = &panorama->scene;
    const struct canvas *canvas = &panorama->canvas;
    const struct pyr_mosaic options = {.width = canvas->part.width,
                                       .height = canvas->part.height,
                                       .wrap = canvas->wraps,
                                       .levels = scene->whole_pixels && scene->agrees,
                                       .seam =
                                           scene->options.columns ? PYR_SEAM_MIDDLE : PYR_SEAM_CUT};
    return pyr_mosaic(panorama_layers(panorama, LAYERS_FOR_MOSAIC), &options);
}

static struct rows *filled(struct rows *rows, const struct canvas *canvas)
{
    return rows_fill(rows_colour(rows_store(rows)), rows_alpha(rows),
                     canvas->wraps ? PYR_WRAP_X : PYR_MIRROR);
}

static struct rows *with_level_poles(struct rows *rows, const pyr_panorama *panorama,
                                     bool is_filled)
{
    const struct canvas *canvas = &panorama->canvas;
    const size_t turn = canvas_circumference(canvas);
    const ptrdiff_t edges[] = {-canvas->part.y, rectangle_bottom(canvas->part)};
    for (size_t south = 0; canvas->wraps && canvas->projection == PYR_EQUIRECTANGULAR && south < 2;
         south++) {
        bool shown = is_filled;
        for (size_t i = 0; i < panorama->scene.count; i++)
            shown = shown || camera_sees(&panorama->scene.cameras[i],
                                         (struct vector){0, south ? 1 : -1, 0}, 4);
        if (shown && edges[south] >= (ptrdiff_t)turn / 4)
            rows = rows_level_pole(rows, south, turn);
    }
    return rows;
}

const pyr_image *pyr_panorama_picture(const pyr_panorama *panorama)
{
    if (!panorama_ok(panorama))
        return NULL;
    const struct scene *scene = &panorama->scene;
    const struct canvas *canvas = &panorama->canvas;
    const pyr_image *mosaic = joined_layers(panorama);
    if (!mosaic)
        return NULL;
    if (canvas->holes > 0)
        job_warn(
            scene->job, NULL,
            "the photographs leave holes in %.2g%% of the panorama; they are filled from their "
            "surroundings",
            100 * canvas->holes);
    const bool fills = scene->options.fill_gaps || canvas->holes > 0;
    struct rows *rows = fills ? filled(mosaic->level[0], canvas)
                        : scene->options.crop && !panorama->traits.alpha
                            ? rows_colour(mosaic->level[0])
                            : mosaic->level[0];
    pyr_image *picture = picture_like(mosaic, with_level_poles(rows, panorama, fills));
    if (!picture)
        return NULL;
    picture->pixels_changed = picture->overshoots = true;
    picture->metadata.position = (struct canvas_position){0};
    const struct panorama_area area = area_of_sphere(canvas);
    metadata_set_panorama(scene->job, &picture->metadata,
                          canvas->projection == PYR_EQUIRECTANGULAR ? &area : NULL);
    const struct pyr_tone tone = {.border = canvas->wraps ? PYR_WRAP_X : PYR_MIRROR};
    return scene->options.toned && image_light(picture) == LIGHT_SCENE
               ? pyr_tone(picture, NULL, &tone)
               : image_done(picture);
}
