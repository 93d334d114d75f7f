/*
 * A panorama from photographs in any order (Brown and Lowe 2007). All is decided on reduced
 * pictures (scene.h, panorama.h); the full-size pixels are then warped once, and blended.
 */
#include "fuse/radiance/radiance.h"
#include "ops/quantiles.h"
#include "stitch/panorama.h"

static const char *options_error(const struct pyr_stitch *o)
{
    if ((unsigned)o->projection > PYR_EQUIRECTANGULAR)
        return "there is no such projection";
    if ((unsigned)o->lens > PYR_LENS_FISHEYE)
        return "there is no such lens";
    if (!o->columns != !o->rows)
        return "a grid needs both columns and rows";
    if (o->flat && (o->projection > PYR_RECTILINEAR || o->lens == PYR_LENS_FISHEYE))
        return "a flat original has no projection or lens to choose";
    if (!isfinite(o->yaw + o->pitch + o->roll) || (o->flat && (o->yaw != 0 || o->pitch != 0)))
        return "a turn takes finite angles, and a flat original can only roll";
    if (o->crop && o->fill_gaps)
        return "a panorama is either cropped or filled, not both";
    return o->factor > 0 && isfinite(o->factor) ? NULL : "the factor must be above 0";
}

bool check_picture_count(pyr_job *job, size_t count)
{
    return count <= PYR_MAX_LAYERS ||
           job_fail(job, NULL, "a panorama can have at most %d pictures, not %zu", PYR_MAX_LAYERS,
                    count);
}

const size_t *views_in_given_order(const struct scene *scene)
{
    struct keyed *list = job_alloc(scene->job, scene->count, sizeof *list);
    size_t *order = job_alloc(scene->job, scene->count, sizeof *order);
    if (!order)
        return NULL;
    for (size_t i = 0; i < scene->count; i++)
        list[i] = (struct keyed){i, (double)scene->views[i].frame};
    sort_by_key(list, scene->count);
    for (size_t i = 0; i < scene->count; i++)
        order[i] = list[i].index;
    return order;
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
static void describe_outcomes(const struct scene *scene, const struct canvas *canvas)
{
    struct error_sum {
        double squares, points;
    } *sums = job_alloc(scene->job, scene->count, sizeof *sums);
    if (!sums)
        return;
    for (const struct view_pair *p = scene->pairs; p < scene->pairs + scene->pair_count; p++) {
        for (const struct correspondence *c = p->points; c < p->points + p->inliers; c++) {
            struct point to;
            if (!view_transfer(scene, p->a, p->b, c->a, &to))
                continue;
            const double square = squared_distance(to, c->b);
            sums[p->a] = (struct error_sum){sums[p->a].squares + square, sums[p->a].points + 1};
            sums[p->b] = (struct error_sum){sums[p->b].squares + square, sums[p->b].points + 1};
        }
    }
    for (size_t i = 0; i < scene->count; i++) {
        const struct point centre =
            canvas_place(canvas, view_ray(scene, i, camera_centre(&scene->cameras[i])));
        scene->options.outcomes[scene->views[i].frame] = (struct pyr_outcome){
            .has_place = true,
            .has_residual = true,
            .x = centre.x - (double)canvas->part.x,
            .y = centre.y - (double)canvas->part.y,
            .residual = scene->options.factor * sqrt(sums[i].squares / fmax(sums[i].points, 1))};
    }
}

static bool place_photographs(struct scene *scene)
{
    job_stage(scene->job, "finding features");
    if (!scene_read_views(scene))
        return false;
    job_stage(scene->job, "matching");
    if (!scene_find_pairs(scene) || !scene_keep_largest_group(scene))
        return false;
    job_stage(scene->job, "fitting cameras");
    return scene_fit_and_check(scene);
}

static bool place_views(struct scene *scene)
{
    scene->views = job_alloc(scene->job, scene->count, sizeof *scene->views);
    for (size_t i = 0; scene->views && i < scene->count; i++)
        scene->views[i].frame = i;
    if (!scene->views || !scene->options.columns)
        return scene->views && place_photographs(scene);
    job_stage(scene->job, "placing tiles");
    return scene_place_tiles(scene);
}

static bool match_light(struct scene *scene)
{
    return scene->options.no_equalize || scene->agrees ||
           (scene_match_exposure(scene) && scene_fit_to_display(scene));
}

/* All that follows once the photographs are placed. */
static bool plan_panorama(pyr_panorama *panorama)
{
    struct scene *given = &panorama->photographs, *scene = &panorama->scene;
    struct canvas *canvas = &panorama->canvas;
    scene_level_horizon(given);
    if (!canvas_choose(canvas, given) || !scene_traits(given, &panorama->traits) ||
        !scene_conform_thumbnails(given, &panorama->traits) || !match_light(given))
        return false;
    if (given->options.hdr)
        describe_radiance(&panorama->traits.model);
    if (!scene_fuse_brackets(scene, given, &panorama->traits) ||
        (scene->views != given->views && !match_light(scene)) || !canvas_measure(canvas, scene) ||
        (scene->options.crop && !canvas_crop(canvas, scene)))
        return false;
    scale_metadata(&panorama->traits.model, scene->options.factor);
    describe_outcomes(given, canvas);
    return job_ok(scene->job);
}

const pyr_panorama *pyr_stitch(const pyr_frames *frames, const struct pyr_stitch *options)
{
    if (!frames_ok(frames))
        return NULL;
    pyr_job *job = frames->job;
    struct pyr_stitch chosen = options ? *options : (struct pyr_stitch){0};
    chosen.factor = chosen.factor != 0 ? chosen.factor : 1;
    chosen.flat = chosen.flat || chosen.columns;
    const char *error = options_error(&chosen);
    if ((error && !job_misuse(job, NULL, "%s", error)) || !check_picture_count(job, frames->count))
        return NULL;
    if (!chosen.outcomes)
        chosen.outcomes = job_alloc(job, frames->count, sizeof *chosen.outcomes);
    pyr_panorama *panorama = job_alloc(job, 1, sizeof *panorama);
    if (!panorama)
        return NULL;
    panorama->photographs =
        (struct scene){.job = job, .frames = frames, .options = chosen, .count = frames->count};
    return place_views(&panorama->photographs) && plan_panorama(panorama) ? panorama : NULL;
}
