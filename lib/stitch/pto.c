/*
 * Writes a Hugin project: a "p" line for the canvas, an "i" line for each photograph, "v" lines for
 * what its optimiser may change, and a "c" line for each control point.
 *
 * Hugin ignores EXIF's orientation when it reads pixels, so cameras and points are turned back to
 * the pictures as stored. Its canvas is symmetric about the centre; our part of it is its crop.
 */
#include <stdlib.h>
#include <string.h>

#include "core/locale.h"
#include "stitch/panorama.h"

#define DEGREES (180 / PI)
#define GAMMA 2.2 /* Hugin's exposures are of light, and ours of samples with about this curve */

enum { CONTROL_POINTS = 40 }; /* of a pair, at most */

struct hugin_project {
    const struct scene *scene;
    const struct canvas *canvas;
    bool is_scene_light;
    const size_t *order; /* the views, as they were given */
    struct output *out;
    const char *folder; /* of the project, with no links or dots; or NULL */
    size_t *numbers;    /* of each view in the project */
};

static struct point stored_point(const struct view *view, struct point p)
{
    turn_back_point(orientation_turn(view->orientation), view->width, view->height, &p.x, &p.y);
    return p;
}

/* False if the stored picture is a mirror image, which no camera gives. */
static bool stored_camera(const struct view *view, struct camera *camera)
{
    const struct point origin = stored_point(view, (struct point){0, 0});
    const struct point x = stored_point(view, (struct point){1, 0});
    const struct point y = stored_point(view, (struct point){0, 1});
    const struct matrix to_stored = {
        {x.x - origin.x, y.x - origin.x, 0, x.y - origin.y, y.y - origin.y, 0, 0, 0, 1}};
    const struct matrix to_upright = rotation_inverse(&to_stored);
    camera->rotation = matrix_multiply(&camera->rotation, &to_upright);
    camera->shift = matrix_apply(&to_stored, camera->shift);
    if (orientation_turn(view->orientation).swap) {
        camera->width = view->height;
        camera->height = view->width;
    }
    return to_stored.m[0] * to_stored.m[4] - to_stored.m[1] * to_stored.m[3] > 0;
}

static size_t symmetric_size(ptrdiff_t first, size_t count)
{
    return 2 * max_size((size_t)labs(first), (size_t)labs(first + (ptrdiff_t)count));
}

static void write_canvas(const struct hugin_project *project)
{
    const struct canvas *canvas = project->canvas;
    const struct rectangle part = canvas->part;
    const size_t width = symmetric_size(part.x, part.width),
                 height = symmetric_size(part.y, part.height);
    const size_t left = (size_t)(part.x + (ptrdiff_t)width / 2),
                 top = (size_t)(part.y + (ptrdiff_t)height / 2);
    const double half = (double)width / 2 / canvas->scale;
    const double field = 2 * DEGREES * (canvas->projection == PYR_RECTILINEAR ? atan(half) : half);
    output_printf(
        project->out,
        "# hugin project file\n#hugin_ptoversion 2\n"
        "p f%d w%zu h%zu v%.10g E0 R0 S%zu,%zu,%zu,%zu n\"TIFF_m c:LZW r:CROP\"\nm i0\n\n",
        (int)canvas->projection - PYR_RECTILINEAR, width, height, fmin(field, 360), left,
        left + part.width, top, top + part.height);
}

/* The first reason why Hugin cannot use a photograph, perhaps beside the first one; or NULL. */
static const char *hugin_objection(const pyr_image *picture, const pyr_image *first)
{
    const enum pyr_format format = picture->format;
    if (format == PYR_HEIC || format == PYR_AVIF || format == PYR_WEBP)
        return "open HEIC, AVIF or WebP; for Hugin, stitch TIFF or JPEG copies";
    if (picture->metadata.storage == STORED_AS_PAM || format == PYR_PFM)
        return "open PAM or PFM; for Hugin, stitch TIFF copies";
    if (picture->metadata.storage == STORED_IN_TILES)
        return "open tiled TIFF; for Hugin, stitch copies in strips, as pyr-collapse writes them";
    if (picture->metadata.storage == STORED_AS_INKS)
        return "open CMYK or L*a*b*; for Hugin, stitch RGB copies, as pyr-collapse writes them";
    if (colour_channels(image_channels(picture)) != colour_channels(image_channels(first)))
        return "mix grey and colour pictures; for Hugin, stitch copies of one kind";
    return picture->depth != first->depth
               ? "mix pictures of different depths; for Hugin, stitch copies of one depth"
               : NULL;
}

static void warn_of_objections(const struct hugin_project *project)
{
    const struct scene *scene = project->scene;
    const pyr_image *first = view_picture(scene, &scene->views[project->order[0]]);
    for (size_t i = 0; first && i < scene->count; i++) {
        struct scope *scope = scope_begin(scene->job);
        const pyr_image *picture = view_picture(scene, &scene->views[project->order[i]]);
        const char *objection = picture ? hugin_objection(picture, first) : NULL;
        scope_end(scope);
        if (objection)
            job_warn(scene->job, output_name(project->out), "Hugin cannot %s", objection);
    }
}

/* Relative to the project if the file lies in or below its folder, and else absolute. */
static void write_name(const struct hugin_project *project, const struct view *view)
{
    pyr_job *job = project->scene->job;
    char *path = pyr_is_image(view->name) ? realpath(view->name, NULL) : NULL;
    const size_t length = project->folder ? strlen(project->folder) : 0;
    if (!path)
        job_fail(job, view->name, "is not a file of its own, so a Hugin project cannot name it");
    else if (strpbrk(path, "\"\n\r"))
        job_fail(job, view->name,
                 "a Hugin project cannot hold a name with a quote or a line break");
    else if (length && !strncmp(path, project->folder, length) && path[length] == '/')
        output_printf(project->out, " n\"%s\"\n", path + length + 1);
    else
        output_printf(project->out, " n\"%s\"\n", path);
    free(path);
}

/*
 * Hugin's vignetting is a polynomial: the series of exp(gamma (v0 r^2 + v1 r^4)). Its response Rt1
 * is linear; it would otherwise take scene light for a camera's samples, and clip it.
 */
static void write_exposure(const struct hugin_project *project, const struct view *view)
{
    const double *shading = project->scene->shading, *gain = view->gain;
    const double gamma = project->is_scene_light ? 1 : GAMMA;
    const double v0 = gamma * shading[0], v1 = gamma * shading[1];
    const double second = v1 + v0 * v0 / 2, third = exp(v0 + v1) - 1 - v0 - second;
    output_printf(project->out, " Eev%.6f Er%.6f Eb%.6f%s Va1 Vb%.6f Vc%.6f Vd%.6f Vx0 Vy0 Vm5",
                  gamma * log2(gain[1]), pow(gain[1] / gain[0], gamma),
                  pow(gain[1] / gain[2], gamma), project->is_scene_light ? " Rt1" : "", v0, second,
                  third);
}

/* Hugin's z runs backward. It calls a fisheye with an image circle circular. */
static void write_place(const struct hugin_project *project, const struct camera *camera)
{
    const struct euler_angles angles = rotation_angles(&camera->rotation);
    output_printf(project->out, " y%.8f p%.8f r%.8f", DEGREES * angles.yaw, DEGREES * angles.pitch,
                  DEGREES * angles.roll);
    if (project->scene->options.flat)
        output_printf(project->out, " TrX%.9f TrY%.9f TrZ%.9f Tpy0 Tpp0", camera->position.x,
                      camera->position.y, -camera->position.z);
    const struct point centre = camera_centre(camera);
    const double radius = camera->image_circle;
    if (radius > 0)
        output_printf(project->out, " S%.0f,%.0f,%.0f,%.0f", centre.x - radius, centre.x + radius,
                      centre.y - radius, centre.y + radius);
}

/* The number of the first earlier photograph with exactly this lens; or its own. */
static size_t first_with_lens(const struct hugin_project *project, size_t number)
{
    const struct scene *scene = project->scene;
    const size_t view = project->order[number];
    for (size_t i = 0; i < number; i++) {
        const size_t other = project->order[i];
        const struct camera *a = &scene->cameras[view], *b = &scene->cameras[other];
        if (scene->priors[view].lens == scene->priors[other].lens && a->width == b->width &&
            a->height == b->height &&
            scene->views[view].orientation == scene->views[other].orientation &&
            a->focal == b->focal && a->shift.x == b->shift.x && a->shift.y == b->shift.y)
            return i;
    }
    return number;
}

static void write_image(const struct hugin_project *project, size_t number)
{
    const struct scene *scene = project->scene;
    const size_t index = project->order[number], lens = first_with_lens(project, number);
    const struct view *view = &scene->views[index];
    struct camera camera = scene->cameras[index];
    if (!stored_camera(view, &camera))
        job_fail(scene->job, view->name,
                 "is stored as a mirror image, which a Hugin project cannot express");
    output_printf(project->out, "i w%zu h%zu f%u", camera.width, camera.height,
                  lenses[camera.lens].hugin_number - (camera.image_circle > 0));
    const struct vector side =
        lenses[camera.lens].ray((struct point){(double)camera.width / 2, 0}, camera.focal);
    if (lens < number)
        output_printf(project->out, " v=%zu a=%zu b=%zu c=%zu d=%zu e=%zu", lens, lens, lens, lens,
                      lens, lens);
    else
        output_printf(project->out, " v%.9f a%.9f b%.9f c%.9f d%.5f e%.5f",
                      2 * DEGREES * atan2(side.x, side.z), camera.distortion[0],
                      camera.distortion[1], camera.distortion[2], camera.shift.x, camera.shift.y);
    write_place(project, &camera);
    write_exposure(project, view);
    write_name(project, view);
}

static void write_variables(const struct hugin_project *project)
{
    const struct scene *scene = project->scene;
    output_printf(project->out, "\n");
    static const char *const names[][4] = {{"y", "p", "r"}, {"r", "TrX", "TrY", "TrZ"}};
    const char *const *own = names[scene->options.flat];
    for (size_t i = 1; i < scene->count; i++)
        for (size_t k = 0; k < COUNT(names[0]) && own[k]; k++)
            output_printf(project->out, "v %s%zu\n", own[k], i);
    output_printf(project->out, "v\n\n");
}

static void write_control_points(const struct hugin_project *project, const struct view_pair *pair)
{
    const struct scene *scene = project->scene;
    size_t written = 0;
    for (size_t i = 0; i < pair->inliers && written < CONTROL_POINTS; i++) {
        const struct correspondence *point = &pair->points[i];
        if (bundle_squared_error(&scene->cameras[pair->a], &scene->cameras[pair->b], point) >
            INLIER_ERROR * INLIER_ERROR)
            continue;
        const struct point a = stored_point(&scene->views[pair->a], point->a);
        const struct point b = stored_point(&scene->views[pair->b], point->b);
        output_printf(project->out, "c n%zu N%zu x%.3f y%.3f X%.3f Y%.3f t0\n",
                      project->numbers[pair->a], project->numbers[pair->b], a.x, a.y, b.x, b.y);
        written++;
    }
}

/* To be freed. NULL for standard output, or if there is no such folder. */
static char *folder_of(const char *path)
{
    if (!path || !strcmp(path, "-"))
        return NULL;
    const char *slash = strrchr(path, '/');
    char *given = slash ? strndup(path, (size_t)(slash - path) + 1) : strdup(".");
    char *folder = given ? realpath(given, NULL) : NULL;
    free(given);
    return folder;
}

bool pyr_write_pto(const pyr_panorama *panorama, const char *path)
{
    if (!panorama_ok(panorama))
        return false;
    const struct scene *scene = &panorama->photographs;
    char *folder = folder_of(path);
    const struct hugin_project project = {scene,
                                          &panorama->canvas,
                                          panorama->photographs.space.light == LIGHT_SCENE,
                                          views_in_given_order(scene),
                                          output_open(scene->job, path, CONTENT_TEXT),
                                          folder,
                                          job_alloc(scene->job, scene->count, sizeof(size_t))};
    if (project.out && project.numbers) {
        warn_of_objections(&project);
        const locale_t before = enter_c_locale();
        write_canvas(&project);
        for (size_t i = 0; i < scene->count; i++) {
            project.numbers[project.order[i]] = i;
            write_image(&project, i);
        }
        write_variables(&project);
        for (size_t p = 0; p < scene->pair_count; p++)
            write_control_points(&project, &scene->pairs[p]);
        leave_c_locale(before);
    }
    free(folder);
    return output_finish(project.out);
}
