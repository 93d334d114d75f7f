/*
 * What is known about a set of photographs, which are called views. The stages fill it in:
 *
 *     views.c    reduced pictures, their features, and an order that comes from the content
 *     match/     which views overlap, their shared points, and the groups that they form
 *     fit/       where each view looks, through what lens, and how it is bent against parallax
 *     grid/      in place of those three, the places of the tiles of a stage scan
 *     brackets.c views from one position, which are fused into one
 *     light/     how each view is brightened or darkened
 *     draw/      the canvas, its crop, and the layers (panorama.h)
 */
#ifndef STITCH_SCENE_H
#define STITCH_SCENE_H

#include <stdint.h>

#include "feature/lists.h"
#include "frames/frames.h"
#include "geometry/bundle.h"
#include "measure/small_picture.h"
#include "pyramid/output_traits.h"

enum { THUMBNAIL_ALPHA = 3, THUMBNAIL_CHANNELS }; /* after red, green and blue */

/* The luma at up to a quarter of a megapixel, on which a fit is checked. */
struct detail_picture {
    size_t width, height;
    struct sampling sampling;
    const uint8_t *samples;
    float white; /* the luma that the greatest sample stands for */
};

struct view {
    size_t frame;
    const char *name;     /* never NULL */
    size_t width, height; /* upright, as are all places in it */
    unsigned orientation; /* of its file, as in EXIF */
    double stated_focal;  /* in pixels, from EXIF; or 0 */
    double millimetres;   /* the lens's own focal length, which identifies its zoom; or 0 */
    double unit;          /* pixels to one of the reduced picture, in which errors are judged */
    double lit_radius;    /* beyond which it is black; or 0, if its corners are lit */
    float brightness;     /* the mean of its thumbnail */
    uint32_t digest[2];   /* of that and of its detail, by which copies are known */
    /* In full-size pixels. However many are taken from the start, they cover the picture evenly. */
    pyr_keypoints keypoints;
    struct small_picture thumbnail; /* a tile of a grid has none, unless it has alpha */
    struct detail_picture detail;
    struct small_picture bend; /* is added to the camera's pixels; it has no rows if it is 0 */
    double gain[3];            /* that matches its red, green and blue samples to the panorama's */
    struct small_picture easing; /* the logarithm of a further gain; no rows if there is none */
    const pyr_image *fused;      /* replaces its frame; or NULL */
};

#define INLIER_ERROR 3.0 /* the weighted error within which the cameras explain a point */

/*
 * The light that falls on a view is exp(sum of v[k] term[k]). The terms are r^2, r^4, x, y,
 * x^2 - y^2 and 2 x y, from the centre, where the radius r is 1 in a corner.
 */
enum { VIGNETTING_TERMS = 2, SHADING_TERMS = 6 };

struct scene {
    pyr_job *job;
    const pyr_frames *frames;
    struct pyr_stitch options; /* with outcomes; a grid is flat */
    struct view *views;
    size_t count;
    struct view_pair *pairs;
    size_t pair_count;
    struct camera *cameras;      /* one for each view */
    struct camera_prior *priors; /* likewise */
    bool whole_pixels;           /* the views are only shifted, and by whole pixels */
    bool agrees;                 /* their tones are the same without any correction */
    double shading[SHADING_TERMS];
    struct response response;
    struct colour_space space; /* of the thumbnails */
};

/* The stages, in order. Each returns whether the job is still sound. */
bool scene_read_views(struct scene *scene);
bool scene_find_pairs(struct scene *scene);
bool scene_keep_largest_group(struct scene *scene);
bool scene_fit_and_check(struct scene *scene); /* it may leave views out */
bool scene_place_tiles(struct scene *scene);
void scene_level_horizon(struct scene *scene);
bool scene_fuse_brackets(struct scene *merged, const struct scene *scene,
                         const struct output_traits *traits); /* a view for each position */
bool scene_match_exposure(struct scene *scene);
bool scene_fit_to_display(struct scene *scene);

/* These fail if there are too many, or too few. */
bool check_picture_count(pyr_job *job, size_t count);
bool check_two_views(const struct scene *scene);

/* ---- Views ---- */

/* A view's rows that are to be computed and kept, and then given to view_finish. */
enum view_rows { VIEW_LUMA, VIEW_THUMBNAIL, VIEW_ROWS };

/* What the header tells. Like all that a view holds, its name belongs to `owner`. */
struct view view_of(struct scope *owner, const pyr_image *picture, size_t frame);
void view_begin(struct view *view, const pyr_image *picture, const struct output_traits *traits,
                struct rows *rows[VIEW_ROWS]);
void view_finish(struct scope *owner, struct view *view, enum pyr_depth depth,
                 struct rows *rows[VIEW_ROWS]);

/* Puts the views in an order that depends on their content alone. */
void scene_sort_views(struct scene *scene);

/* Their numbers, in the order of their frames. */
const size_t *views_in_given_order(const struct scene *scene);

/* A view's picture, to be read afresh. */
const pyr_image *view_picture(const struct scene *scene, const struct view *view);

/* Reads a view's thumbnail again. */
bool view_renew_thumbnail(const struct scene *scene, struct view *view,
                          const struct output_traits *traits);

/* Whether a view is opaque at a place, by its thumbnail. */
static inline bool view_is_opaque(const struct view *view, struct point pixel, float least_alpha)
{
    return !view->thumbnail.row ||
           small_nearest(&view->thumbnail, pixel, THUMBNAIL_ALPHA) > least_alpha;
}

/* camera_project and camera_ray, with the view's bend. */
bool view_project(const struct scene *scene, size_t view, struct vector ray, struct point *pixel);
struct vector view_ray(const struct scene *scene, size_t view, struct point pixel);

/* Where a pixel of one view lies in another, perhaps outside its picture. */
static inline bool view_transfer(const struct scene *scene, size_t from, size_t to,
                                 struct point pixel, struct point *place)
{
    return view_project(scene, to, view_ray(scene, from, pixel), place);
}

/* The factor on a view's samples at a pixel, apart from its gains. */
double view_correction(const struct scene *scene, size_t view, struct point pixel);

/* Records why a view is left out, and warns of it. The reason is a constant. */
void leave_out(const struct scene *scene, const struct view *view, const char *reason);

/* ---- All views together ---- */

/* The sum, in the world's axes, of one axis of every camera. */
struct vector sum_of_axes(const struct scene *scene, struct vector axis);

/* Turns all cameras together. */
void scene_turn(struct scene *scene, const struct matrix *rotation);

/* Gives each view the lowest number among those that a chain of pairs joins it to. */
void scene_label_groups(const struct scene *scene, size_t *labels);

/* The same. Returns the label of the group with the most views. */
size_t scene_largest_group(const struct scene *scene, size_t *labels);

/*
 * Keeps the views that pairs join to one, numbered so that neighbours are close together.
 * Their cameras and bends are forgotten.
 */
bool scene_keep_group_of(struct scene *scene, size_t view);

/* A ball that holds all that a view sees: on the unit sphere, or in the plane of a flat original.
 */
struct footprint {
    struct vector centre;
    double radius;
};

const struct footprint *scene_footprints(const struct scene *scene);

/* Where a ray meets that sphere or plane. */
struct vector scene_point(const struct scene *scene, struct vector ray);

static inline double footprint_distance(const struct footprint *footprint, struct vector point)
{
    const struct vector d = vector_add_scaled(point, -1, footprint->centre);
    return sqrt(vector_dot(d, d));
}

/* Lists some of the views that may overlap one, evenly taken, and returns their number. */
enum { MOST_NEIGHBOURS = 40 };
size_t scene_neighbours(const struct scene *scene, const struct footprint *footprints, size_t view,
                        size_t list[MOST_NEIGHBOURS]);

/* The centre of cell `index` of a grid of n x n over a picture. */
static inline struct point grid_centre(const struct camera *camera, size_t index, size_t n)
{
    const size_t column = index % n, row = index / n;
    return (struct point){((double)column + 0.5) * (double)camera->width / (double)n,
                          ((double)row + 0.5) * (double)camera->height / (double)n};
}

/* Which of some equal cells along a side holds a coordinate. */
static inline size_t grid_cell(double coordinate, size_t side, size_t cells)
{
    return min_size((size_t)(fmax(coordinate, 0) * (double)cells / (double)side), cells - 1);
}

/* ---- The colour space, depth and metadata that a set of views gives to its panorama ---- */

/* For an order that comes from the content. */
uint32_t digest_of(const void *data, size_t size);

/* Of the scene's views, only the frame numbers need be known. */
bool scene_traits(const struct scene *scene, struct output_traits *traits);

/* A picture at 1 / divisor of its size, in the traits' colour space. It may use the picture up. */
const pyr_image *conform_reduced(const struct output_traits *traits, const pyr_image *picture,
                                 size_t divisor);

/*
 * Reads the thumbnails again if their colour space came from a picture that is now left out. Tiles
 * get theirs, if the crop needs their alpha.
 */
bool scene_conform_thumbnails(struct scene *scene, const struct output_traits *traits);

#endif
