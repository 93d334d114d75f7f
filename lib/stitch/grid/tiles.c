/*
 * Places all tiles by one fit to their links (after Preibisch et al. 2009). A link counts if its
 * correlation is beyond chance, and either near the usual step or very good. The others, such as
 * those of empty tiles, are replaced by the usual step, with a weight so low that it moves no tile
 * that has a true link. Places are rounded to whole pixels, so that no value changes.
 */
#include "ops/quantiles.h"
#include "stitch/fit/fit.h"
#include "stitch/grid/grid.h"

#define LEAST_SCORE 0.45
#define LEAST_STRENGTH 7.0
#define SURE_SCORE 0.93
#define USUAL_SLIP 3.0 /* pixels from the usual step, beyond some times the median distance */
#define SLIPS 5.0
#define GUESS_WEIGHT 1e-3
#define TEXTURED 0.3    /* the energy of an overlap that should match, against those that do */
#define MOST_FAILED 0.3 /* the share of those */

static bool is_beyond_chance(const struct tile_link *link)
{
    return link->match.score > LEAST_SCORE && link->match.strength > LEAST_STRENGTH;
}

/* What the links along an axis that are beyond chance have in common. */
struct usual_link {
    struct point shift;
    double slip, energy;
    size_t count;
};

enum link_measure { SHIFT_X, SHIFT_Y, SLIP, ENERGY };

static double median_of(const struct tile_link *links, size_t count, enum grid_axis axis,
                        enum link_measure measure, struct usual_link *usual, float *room)
{
    usual->count = 0;
    for (const struct tile_link *l = links; l < links + count; l++) {
        const double values[] = {l->shift.x, l->shift.y,
                                 sqrt(squared_distance(l->shift, usual->shift)), l->match.energy};
        if (l->axis == axis && is_beyond_chance(l))
            room[usual->count++] = (float)values[measure];
    }
    return sorted_quantile(room, usual->count, 0.5);
}

static struct usual_link usual_link_of(const struct tile_link *links, size_t count,
                                       enum grid_axis axis, float *room)
{
    struct usual_link usual = {0};
    usual.shift.x = median_of(links, count, axis, SHIFT_X, &usual, room);
    usual.shift.y = median_of(links, count, axis, SHIFT_Y, &usual, room);
    usual.slip = median_of(links, count, axis, SLIP, &usual, room);
    usual.energy = median_of(links, count, axis, ENERGY, &usual, room);
    return usual;
}

static bool is_trusted(const struct tile_link *link, const struct usual_link *usual)
{
    return is_beyond_chance(link) &&
           (link->match.score > SURE_SCORE ||
            sqrt(squared_distance(link->shift, usual->shift)) < USUAL_SLIP + SLIPS * usual->slip);
}

/* Whether an overlap has detail, and yet does not match. */
static bool has_failed(const struct tile_link *link, const struct usual_link *usual)
{
    const double energy = usual[usual[link->axis].count ? link->axis : !link->axis].energy;
    return !is_trusted(link, &usual[link->axis]) && link->match.energy > TEXTURED * energy;
}

static bool refuse_grid(const struct scene *scene, enum grid_axis axis)
{
    return job_fail(scene->job, NULL,
                    "the tiles do not match from one %s to the next, as a grid of %zu columns and "
                    "%zu rows; they must come row by row, and overlap where there is some detail",
                    axis == ACROSS ? "column" : "row", scene->options.columns, scene->options.rows);
}

static bool check_axis(const struct scene *scene, const struct tile_link *links, size_t count,
                       const struct usual_link *usual, enum grid_axis axis)
{
    double trusted = 0, failed = 0, all = 0;
    for (const struct tile_link *l = links; l < links + count; l++) {
        all += l->axis == axis;
        trusted += l->axis == axis && is_trusted(l, &usual[axis]);
        failed += l->axis == axis && has_failed(l, usual);
    }
    return all == 0 || (trusted > 0 && failed <= fmax(MOST_FAILED * (trusted + failed), 1)) ||
           refuse_grid(scene, axis);
}

/*
 * Looks at the failed links between the groups that trusted links join. A single tile may be a
 * wrong file, or show things that have moved. Between two larger groups, the layout is wrong.
 */
static bool check_groups(const struct scene *scene, const struct tile_link *links, size_t count,
                         const struct usual_link *usual)
{
    struct scene joined = *scene;
    size_t *labels = job_alloc(scene->job, scene->count, sizeof *labels);
    bool *is_linked = job_alloc(scene->job, scene->count, sizeof *is_linked);
    joined.pairs = job_alloc(scene->job, count, sizeof *joined.pairs);
    if (!joined.pairs)
        return false;
    for (const struct tile_link *l = links; l < links + count; l++) {
        if (is_trusted(l, &usual[l->axis])) {
            joined.pairs[joined.pair_count++] = (struct view_pair){.a = l->a, .b = l->b};
            is_linked[l->a] = is_linked[l->b] = true;
        }
    }
    scene_label_groups(&joined, labels);
    for (const struct tile_link *l = links; l < links + count; l++)
        if (has_failed(l, usual) && labels[l->a] != labels[l->b] && is_linked[l->a] &&
            is_linked[l->b])
            return refuse_grid(scene, l->axis);
    for (const struct tile_link *l = links; l < links + count; l++)
        for (size_t side = 0; side < 2 && has_failed(l, usual); side++)
            if (!is_linked[side ? l->b : l->a])
                job_warn(scene->job, scene->views[side ? l->b : l->a].name,
                         "matches none of its neighbours; it is placed by the stage's step");
    return true;
}

/* Each pair has one point: the middle of its overlap. */
static bool make_pairs(struct scene *scene, const struct stage *stage,
                       const struct tile_link *links, size_t count, const struct usual_link *usual)
{
    struct correspondence *points = job_alloc(scene->job, count, sizeof *points);
    scene->pairs = job_alloc(scene->job, count, sizeof *scene->pairs);
    const struct point centre = centre_of(stage->tile.width, stage->tile.height);
    for (size_t i = 0; scene->pairs && i < count; i++) {
        const bool trusted = is_trusted(&links[i], &usual[links[i].axis]);
        const struct point s = trusted ? links[i].shift : usual[links[i].axis].shift;
        points[i] = (struct correspondence){{centre.x + s.x / 2, centre.y + s.y / 2},
                                            {centre.x - s.x / 2, centre.y - s.y / 2},
                                            trusted ? 1 : GUESS_WEIGHT};
        scene->pairs[scene->pair_count++] =
            (struct view_pair){links[i].a, links[i].b, &points[i], 1, .inliers = 1};
    }
    return job_ok(scene->job) && scene_keep_group_of(scene, 0);
}

/* The circular mean of the corners' fractions, from which rounding moves the fewest tiles apart. */
static struct point usual_fraction(const struct scene *scene)
{
    struct point cosines = {0}, sines = {0};
    for (const struct view_pair *p = scene->pairs; p < scene->pairs + scene->pair_count; p++) {
        const struct point corner = camera_corner(&scene->cameras[p->a]);
        cosines.x += p->points->weight * cos(2 * PI * corner.x);
        cosines.y += p->points->weight * cos(2 * PI * corner.y);
        sines.x += p->points->weight * sin(2 * PI * corner.x);
        sines.y += p->points->weight * sin(2 * PI * corner.y);
    }
    return (struct point){atan2(sines.x, cosines.x) / (2 * PI),
                          atan2(sines.y, cosines.y) / (2 * PI)};
}

static bool fit_places(struct scene *scene, const struct stage *stage,
                       const struct usual_link *usual)
{
    scene->cameras = job_alloc(scene->job, scene->count, sizeof *scene->cameras);
    scene->priors = job_alloc(scene->job, scene->count, sizeof *scene->priors);
    if (!job_ok(scene->job))
        return false;
    for (size_t i = 0; i < scene->count; i++) {
        const size_t tile = scene->views[i].frame, row = tile / stage->columns;
        const double x = (double)(tile_at(stage, tile % stage->columns, row) % stage->columns),
                     y = (double)row;
        scene->cameras[i] =
            plain_camera(&scene->views[i], (double)max_size(stage->tile.width, stage->tile.height));
        scene->priors[i].focal = scene->cameras[i].focal;
        camera_put_corner(&scene->cameras[i],
                          (struct point){x * usual[ACROSS].shift.x + y * usual[DOWN].shift.x,
                                         x * usual[ACROSS].shift.y + y * usual[DOWN].shift.y});
    }
    const struct camera_model shifts = {
        {[CAMERA_MOVE_X] = PARAMETER_RELATIVE, [CAMERA_MOVE_Y] = PARAMETER_RELATIVE}};
    adjust_cameras(scene, &shifts, FIRST_SCALE);
    adjust_cameras(scene, &shifts, MIDDLE_SCALE);
    adjust_cameras(scene, &shifts, FINAL_SCALE);
    const struct point fraction = usual_fraction(scene);
    for (size_t i = 0; i < scene->count; i++) {
        const struct point corner = camera_corner(&scene->cameras[i]);
        camera_put_corner(&scene->cameras[i], (struct point){round(corner.x - fraction.x),
                                                             round(corner.y - fraction.y)});
    }
    scene->whole_pixels = scene->agrees = true;
    return job_ok(scene->job);
}

static bool describe_tiles(struct scene *scene)
{
    struct scope *owner = scene->job->scope;
    for (size_t i = 0; i < scene->count && job_ok(scene->job); i++) {
        struct scope *scope = scope_begin(scene->job);
        const pyr_image *picture = pyr_frame(scene->frames, i);
        if (picture)
            scene->views[i] = view_of(owner, picture, i);
        scope_end(scope);
    }
    return job_ok(scene->job) && frames_check_sizes(scene->frames, ALL_EQUAL);
}

bool scene_place_tiles(struct scene *scene)
{
    pyr_job *job = scene->job;
    struct stage stage = {scene->options.columns, .rows = scene->options.rows};
    if (scene->count % stage.columns || scene->count / stage.columns != stage.rows)
        return job_fail(job, NULL, "a grid of %zux%zu has %.0f tiles, but there are %zu pictures",
                        stage.columns, stage.rows, (double)stage.columns * (double)stage.rows,
                        scene->count);
    if (!describe_tiles(scene) || !check_two_views(scene))
        return false;
    stage.tile = (struct size){scene->views->width, scene->views->height};
    struct tile_link *links = job_alloc(job, scene->count, GRID_AXES * sizeof *links);
    float *room = job_alloc(job, scene->count, sizeof *room);
    if (!room || !find_stage_steps(scene, &stage))
        return false;
    const size_t count = measure_links(scene, &stage, links);
    const struct usual_link usual[] = {usual_link_of(links, count, ACROSS, room),
                                       usual_link_of(links, count, DOWN, room)};
    return job_ok(job) && check_axis(scene, links, count, usual, ACROSS) &&
           check_axis(scene, links, count, usual, DOWN) &&
           check_groups(scene, links, count, usual) &&
           make_pairs(scene, &stage, links, count, usual) && fit_places(scene, &stage, usual);
}
