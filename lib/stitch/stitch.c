/*
 * A panorama from photographs in any order (Brown and Lowe 2007). All is decided on reduced
 * pictures (scene.h, panorama.h); the full-size pixels are then warped once, and blended.
 */
#include "stitch/panorama.h"

static bool check_options(pyr_job *job, const struct pyr_stitch *options)
{
    if ((unsigned)options->projection > PYR_EQUIRECTANGULAR)
        return job_misuse(job, NULL, "there is no such projection");
    if (options->flat && options->projection > PYR_RECTILINEAR)
        return job_misuse(job, NULL, "a flat original has no projection to choose");
    return (options->factor > 0 && isfinite(options->factor)) ||
           job_misuse(job, NULL, "the factor must be above 0");
}

static bool list_given_order(pyr_panorama *panorama)
{
    const struct scene *scene = &panorama->scene;
    panorama->given_order = job_alloc(scene->job, scene->count, sizeof(size_t));
    size_t count = 0;
    for (size_t frame = 0; panorama->given_order && frame < scene->frames->count; frame++)
        for (size_t i = 0; i < scene->count; i++)
            if (scene->views[i].frame == frame)
                panorama->given_order[count++] = i;
    return job_ok(scene->job);
}

/* EXIF's pixels to a millimetre of the sensor follow the scale. */
static void scale_metadata(pyr_image *model, double factor)
{
    if (factor != 1)
        metadata_scale(model->job, &model->metadata, model->width, model->height,
                       scaled_side(model->width, factor), scaled_side(model->height, factor));
}

/*
 * A view's residual is the root mean square of its shared points' errors, in the result's pixels.
 */
static void describe_outcomes(const pyr_panorama *panorama, double factor)
{
    const struct scene *scene = &panorama->scene;
    struct error_sum {
        double squares, points;
    } *sums = job_alloc(scene->job, scene->count, sizeof *sums);
    if (!sums)
        return;
    for (const struct view_pair *p = scene->pairs; p < scene->pairs + scene->pair_count; p++)
        for (const struct correspondence *c = p->points; c < p->points + p->inliers; c++) {
            const double square =
                bundle_squared_error(&scene->cameras[p->a], &scene->cameras[p->b], c) / c->weight;
            sums[p->a] = (struct error_sum){sums[p->a].squares + square, sums[p->a].points + 1};
            sums[p->b] = (struct error_sum){sums[p->b].squares + square, sums[p->b].points + 1};
        }
    for (size_t i = 0; i < scene->count; i++) {
        const struct camera *camera = &scene->cameras[i];
        const struct point centre =
            canvas_place(&panorama->canvas, camera_ray(camera, camera_centre(camera)));
        scene->outcomes[scene->views[i].frame] = (struct pyr_outcome){
            .has_place = true,
            .has_residual = true,
            .x = centre.x - (double)panorama->canvas.part.x,
            .y = centre.y - (double)panorama->canvas.part.y,
            .residual = factor * sqrt(sums[i].squares / fmax(sums[i].points, 1))};
    }
}

const pyr_panorama *pyr_stitch(const pyr_frames *frames, const struct pyr_stitch *options)
{
    if (!frames_ok(frames))
        return NULL;
    pyr_job *job = frames->job;
    struct pyr_stitch chosen = options ? *options : (struct pyr_stitch){0};
    chosen.factor = chosen.factor != 0 ? chosen.factor : 1;
    pyr_panorama *panorama = job_alloc(job, 1, sizeof *panorama);
    if (!panorama || !check_options(job, &chosen))
        return NULL;
    if (frames->count > PYR_MAX_LAYERS) {
        job_fail(job, NULL, "a panorama can have at most %d pictures, not %zu", PYR_MAX_LAYERS,
                 frames->count);
        return NULL;
    }
    if (!chosen.outcomes)
        chosen.outcomes = job_alloc(job, frames->count, sizeof *chosen.outcomes);
    struct scene *scene = &panorama->scene;
    *scene = (struct scene){
        .job = job, .frames = frames, .flat = chosen.flat, .outcomes = chosen.outcomes};
    job_stage(job, "finding features");
    if (!scene_read_views(scene))
        return NULL;
    job_stage(job, "matching");
    if (!scene_find_pairs(scene) || !scene_keep_largest_group(scene))
        return NULL;
    job_stage(job, "fitting cameras");
    if (!scene_fit_cameras(scene))
        return NULL;
    scene_level_horizon(scene);
    const bool planned = canvas_plan(&panorama->canvas, scene, &chosen) &&
                         (!chosen.crop || canvas_crop(&panorama->canvas, scene));
    panorama->cropped = chosen.crop;
    if (!planned || !list_given_order(panorama) || !scene_traits(scene, &panorama->traits) ||
        !scene_conform_thumbnails(scene, &panorama->traits) || !scene_match_exposure(scene))
        return NULL;
    scale_metadata(&panorama->traits.model, chosen.factor);
    describe_outcomes(panorama, chosen.factor);
    return job_ok(job) ? panorama : NULL;
}

const pyr_frames *pyr_panorama_layers(const pyr_panorama *panorama)
{
    if (!panorama_ok(panorama))
        return NULL;
    job_stage(panorama->scene.job, "warping");
    return panorama_layers(panorama, LAYERS_FOR_FILES);
}

static struct panorama_area area_of_sphere(const struct canvas *canvas)
{
    const size_t turn = canvas_circumference(canvas);
    const struct rectangle part = canvas->part;
    return (struct panorama_area){
        turn,
        turn / 2,
        {part.x + (ptrdiff_t)turn / 2, part.y + (ptrdiff_t)turn / 4, part.width, part.height}};
}

const pyr_image *pyr_panorama_picture(const pyr_panorama *panorama)
{
    if (!panorama_ok(panorama))
        return NULL;
    pyr_job *job = panorama->scene.job;
    const struct canvas *canvas = &panorama->canvas;
    const struct pyr_mosaic options = {
        .width = canvas->part.width, .height = canvas->part.height, .wrap = canvas->wraps};
    const pyr_image *mosaic = pyr_mosaic(panorama_layers(panorama, LAYERS_FOR_MOSAIC), &options);
    if (!mosaic)
        return NULL;
    const bool opaque = panorama->cropped && !panorama->traits.alpha;
    pyr_image *picture =
        picture_like(mosaic, opaque ? rows_colour(mosaic->level[0]) : mosaic->level[0]);
    if (!picture)
        return NULL;
    picture->pixels_changed = picture->overshoots = true;
    picture->metadata.position = (struct canvas_position){0};
    const struct panorama_area area = area_of_sphere(canvas);
    metadata_set_panorama(job, &picture->metadata,
                          canvas->projection == PYR_EQUIRECTANGULAR ? &area : NULL);
    return image_done(picture);
}
