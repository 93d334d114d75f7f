/*
 * Each view becomes a layer by one warp from its file, followed by its gain. Nothing is decoded
 * until a layer's rows are read. A coarse copy of a layer is the same warp at a coarser step, from
 * a picture that the decoder has shrunk.
 */
#include "ops/warp.h"
#include "stitch/panorama.h"

#define MOST_MINIFICATION 1.45 /* that the warp does without aliasing */

enum { ALIGNMENT = 8 }; /* of a layer's corner, at which the mosaic can use its coarse copy */

struct placed_view {
    const pyr_panorama *panorama;
    size_t view;
    struct rectangle box; /* from the corner of the canvas's part */
};

/* A layer at one scale. */
struct scaled_layer {
    const struct placed_view *placed;
    struct sampling layer;  /* of the layer's pixels on the canvas, from the corner of its box */
    struct sampling source; /* of the warp's source in the view */
};

static bool pixel_in_view(const struct scaled_layer *scaled, struct point at, struct point *pixel)
{
    const struct placed_view *placed = scaled->placed;
    const struct canvas *canvas = &placed->panorama->canvas;
    const struct point p = to_full_size(scaled->layer, at);
    const struct vector ray = canvas_ray(canvas, (double)(canvas->part.x + placed->box.x) + p.x,
                                         (double)(canvas->part.y + placed->box.y) + p.y);
    return view_project(&placed->panorama->scene, placed->view, ray, pixel);
}

static bool place_in_source(const void *context, struct point at, struct point *place)
{
    const struct scaled_layer *scaled = context;
    if (!pixel_in_view(scaled, at, place))
        return false;
    *place = from_full_size(scaled->source, *place);
    return true;
}

static double gain_at(const void *context, struct point at)
{
    const struct scaled_layer *scaled = context;
    struct point pixel;
    if (!pixel_in_view(scaled, at, &pixel))
        return 1;
    return view_correction(&scaled->placed->panorama->scene, scaled->placed->view, pixel);
}

struct disc {
    struct point centre;
    double radius;
};

static void disc_row(struct cursor *cursor, size_t y, void *out)
{
    const struct disc *disc = cursor->rows->state;
    for (size_t x = 0; x < cursor->rows->width; x++)
        ((float *)out)[x] = squared_distance((struct point){(double)x, (double)y}, disc->centre) <=
                                    disc->radius * disc->radius
                                ? 1.F
                                : 0.F;
}

/* The source of a warp. What lies outside a fisheye's image circle is transparent. */
static struct rows *within_circle(struct rows *rows, const struct camera *camera,
                                  struct sampling sampling)
{
    static const struct rows_ops ops = {.row = disc_row};
    if (camera->image_circle == 0)
        return rows_prefer_bytes(rows);
    /* The warp's filter reaches two samples. */
    const struct disc disc = {from_full_size(sampling, camera_centre(camera)),
                              camera->image_circle / sampling.step + 2};
    struct rows *inside = rows_like(rows, &ops, 1, NULL, 0, &disc, sizeof disc);
    return rows_join_channels(rows_colour(rows), rows_multiply(rows_alpha(rows), inside));
}

static struct rows *warped_view(const struct placed_view *placed, size_t step)
{
    const pyr_panorama *panorama = placed->panorama;
    const struct scene *scene = &panorama->scene;
    const struct view *view = &scene->views[placed->view];
    const double minification =
        camera_scale(&scene->cameras[placed->view]) / panorama->canvas.scale * (double)step;
    size_t divisor = 1;
    while (minification > MOST_MINIFICATION * (double)divisor && divisor < PYR_MAX_SIDE)
        divisor *= 2;
    const pyr_image *source =
        conform_reduced(&panorama->traits, view_picture(scene, view), divisor);
    const struct scaled_layer *scaled =
        job_copy(scene->job,
                 &(struct scaled_layer){placed, block_sampling((double)step),
                                        block_sampling((double)divisor)},
                 sizeof *scaled);
    if (!source || !scaled)
        return NULL;
    const struct warp warp = {.width = ceil_div(placed->box.width, step),
                              .height = ceil_div(placed->box.height, step),
                              .mapping = place_in_source,
                              .context = scaled,
                              .coverage = true,
                              .radiance = !scene->response.has_white};
    const struct gain gain = {gain_at,
                              scaled,
                              {(float)view->gain[0], (float)view->gain[1], (float)view->gain[2]},
                              scene->response};
    struct rows *warped = rows_warp(
        within_circle(source->level[0], &scene->cameras[placed->view], scaled->source), &warp);
    warped = rows_with_channels(warped, panorama->traits.colours + 1);
    return scene->agrees || scene->options.no_equalize ? warped : rows_gain(warped, &gain);
}

static struct rows *shrunk_layer(const pyr_image *layer, unsigned divisor, struct axis *x,
                                 struct axis *y)
{
    axes_from_full_size(block_sampling(divisor), x, y);
    return warped_view(layer->source, divisor);
}

static const pyr_image *layer_picture(const pyr_frames *layers, size_t index)
{
    static const struct shortcuts shortcuts = {.shrunk = shrunk_layer};
    const struct placed_view *list = layers->state;
    struct placed_view *placed = job_copy(layers->job, &list[index], sizeof *placed);
    pyr_image *layer =
        placed ? picture_like(&placed->panorama->traits.model, warped_view(placed, 1)) : NULL;
    if (!layer)
        return NULL;
    layer->name = placed->panorama->scene.views[placed->view].name;
    layer->pixels_changed = layer->overshoots = true;
    layer->metadata.position = (struct canvas_position){true, placed->box.x, placed->box.y,
                                                        placed->panorama->canvas.part.width,
                                                        placed->panorama->canvas.part.height};
    layer->shortcuts = &shortcuts;
    layer->source = placed;
    return layer;
}

/* Aligns the start of a range of pixels, and cuts it to 0..size. False if nothing is left. */
static bool clip(ptrdiff_t *first, size_t *count, size_t size)
{
    const ptrdiff_t end = *first + (ptrdiff_t)*count;
    if (end <= 0 || *first >= (ptrdiff_t)size)
        return false;
    *first = *first > 0 ? *first / ALIGNMENT * ALIGNMENT : 0;
    *count = min_size((size_t)end, size) - (size_t)*first;
    return true;
}

/* Where a view lies on the canvas's part. False if it lies outside. */
static bool place_view(const struct canvas *canvas, size_t view, enum layer_use use,
                       struct rectangle *box)
{
    const size_t width = canvas->part.width;
    *box = canvas->boxes[view];
    box->x -= canvas->part.x;
    box->y -= canvas->part.y;
    if (!clip(&box->y, &box->height, canvas->part.height))
        return false;
    if (canvas->projection == PYR_RECTILINEAR)
        return clip(&box->x, &box->width, width);

    const ptrdiff_t turn = (ptrdiff_t)canvas_circumference(canvas);
    box->x = (ptrdiff_t)wrapped(box->x, (size_t)turn);
    const ptrdiff_t overhang = rectangle_right(*box) - turn;
    if (overhang <= 1) /* the circumference is rounded */
        return clip(&box->x, &box->width, width);
    if (canvas->wraps && use == LAYERS_FOR_MOSAIC && box->width + ALIGNMENT <= width)
        return clip(&box->x, &box->width, 2 * width);
    box->width = box->x < (ptrdiff_t)width ? width : min_size((size_t)overhang + 1, width);
    box->x = 0;
    return true;
}

const pyr_frames *panorama_layers(const pyr_panorama *panorama, enum layer_use use)
{
    const struct scene *scene = &panorama->scene;
    struct placed_view *list = job_alloc(scene->job, scene->count, sizeof *list);
    const size_t *order = views_in_given_order(scene);
    size_t count = 0;
    for (size_t i = 0; order && i < scene->count; i++) {
        list[count].panorama = panorama;
        list[count].view = use == LAYERS_FOR_FILES ? order[i] : i;
        count += place_view(&panorama->canvas, list[count].view, use, &list[count].box);
    }
    return frames_new(scene->job, count, layer_picture, list);
}

const pyr_frames *pyr_panorama_layers(const pyr_panorama *panorama)
{
    if (!panorama_ok(panorama))
        return NULL;
    job_stage(panorama->scene.job, "warping");
    return panorama_layers(panorama, LAYERS_FOR_FILES);
}
