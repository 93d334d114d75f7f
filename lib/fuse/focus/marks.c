/*
 * Alignment moves whatever is fixed to the sensor, and a stack then keeps every copy of it, since
 * each is sharp. So such marks are sought before the frames are warped, in a few of them. Specks
 * hide the scene (specks.c), and the soft shadows of dust only dim it (dust.c).
 */
#include "fuse/focus/marks.h"

#include "frames/frames.h"
#include "graph/fold.h"
#include "graph/scheduler.h"
#include "measure/small_picture.h"
#include "ops/quantiles.h"

enum { DETAIL_OCTAVES = 2 }; /* the width of the high-pass filter */
enum { GREY_SIDE = 384 };    /* the short side of the reduced frames, at most */

static const double least_motion = 1.5; /* pixels, at a corner; less leaves no streak */
static const double usual_share = 0.9, highlight_share = 0.99;

/* The van Cittert step that undoes the blur of reducing and expanding, in samples. */
static const double resampling_sigma = 0.85;

enum { LEAST, DETAIL, GREY = DETAIL + 2, MAPS = GREY + MOST_MARKED_FRAMES };

struct reading {
    const struct selection *selection;
    struct size size;
    size_t halvings;
    size_t frame[MOST_MARKED_FRAMES], frames;
    struct rows *map[MAPS];
};

static size_t farthest_frame(const struct reading *s, size_t from, double *distance)
{
    const struct registration *list = s->selection->list;
    size_t farthest = from;
    *distance = 0;
    for (size_t i = 0; i < s->selection->frames->count; i++) {
        const double own = motion_distance(&list[from].motion, &list[i].motion,
                                           centre_of(s->size.width, s->size.height));
        farthest = own > *distance ? i : farthest;
        *distance = fmax(own, *distance);
    }
    return farthest;
}

/* False if the frames hardly move, or some lie sideways. */
static bool choose_frames(struct reading *s)
{
    const pyr_frames *frames = s->selection->frames;
    double distance = 0;
    const size_t a = farthest_frame(s, s->selection->reference, &distance);
    const size_t b = farthest_frame(s, a, &distance);
    const size_t spread = min_size(frames->count, MOST_MARKED_FRAMES);
    for (size_t k = 1; k + 1 < spread; k++) {
        const size_t index = k * (frames->count - 1) / (spread - 1);
        if (index != a && index != b)
            s->frame[s->frames++] = index;
    }
    s->frame[s->frames++] = a;
    s->frame[s->frames++] = b;
    for (size_t i = 0; i < frames->count; i++) {
        const pyr_image outline = frame_outline(frames, i);
        if (!same_size(source_size(&outline), s->size))
            return false;
    }
    return distance >= least_motion;
}

static void add_frame(void *context, size_t step)
{
    struct reading *r = context;
    const pyr_image *picture = pyr_frame(r->selection->frames, r->frame[step]);
    struct rows *colour = picture ? rows_colour(rows_premultiply(picture->level[0])) : NULL;
    struct rows *half = map_reduce(colour, 1, PYR_MIRROR);
    struct rows *coarse = map_reduce(half, DETAIL_OCTAVES - 1, PYR_MIRROR);
    struct rows *band =
        rows_subtract(colour, map_expand(coarse, r->size, DETAIL_OCTAVES, PYR_MIRROR));
    struct rows *detail = rows_store(rows_greatest_channel(rows_max(band, rows_scale(band, -1))));
    for (size_t m = DETAIL; m < MAPS; m++) /* a fold keeps only what its last step has made */
        r->map[m] = r->map[m] ? rows_scale(r->map[m], 1) : NULL;
    r->map[LEAST] = step ? rows_min(r->map[LEAST], detail) : rows_scale(detail, 1);
    if (step + 2 >= r->frames)
        r->map[DETAIL + step + 2 - r->frames] = detail;
    r->map[GREY + step] = map_reduce(rows_luma(half), r->halvings - 1, PYR_MIRROR);
}

static bool read_frames(struct reading *r, struct mark_search *s)
{
    const struct registration *list = r->selection->list;
    const struct sampling full = {.step = 1}, reduced = {.step = ldexp(1, (int)r->halvings)};
    *s = (struct mark_search){
        .job = r->selection->frames->job, .frames = r->frames, .halvings = r->halvings};
    if (!graph_fold(s->job, &(struct fold){r->map, MAPS, add_frame, r}, r->frames))
        return false;
    for (size_t i = 0; i < r->frames; i++) {
        struct matrix back = matrix_identity();
        matrix_invert(&list[r->frame[i]].motion, &back);
        for (size_t j = 0; j < r->frames; j++)
            s->motion[i][j] = matrix_multiply(&list[r->frame[j]].motion, &back);
        s->grey[i] = small_picture_view(r->map[GREY + i], reduced);
    }
    s->highlight = sampled_quantile(r->map[GREY], highlight_share);
    s->least_detail = small_picture_view(r->map[LEAST], full);
    for (size_t i = 0; i < COUNT(s->detail); i++)
        s->detail[i] = small_picture_view(r->map[DETAIL + i], full);
    s->usual_detail = sampled_quantile(r->map[LEAST], usual_share);
    return job_ok(s->job);
}

static struct rows *gain_map(pyr_job *job, const struct small_picture *dust)
{
    struct rows *shade = map_keep(small_picture_rows(job, dust));
    struct rows *sharpened =
        rows_subtract(rows_scale(shade, 2), map_blur(shade, resampling_sigma, PYR_MIRROR));
    struct rows *gain = map_keep(rows_map(point_kernels()->exp_2, sharpened, 1));
    rows_discard(shade);
    return gain;
}

struct sensor_marks find_sensor_marks(const struct selection *selection)
{
    pyr_job *job = selection->frames->job;
    const pyr_image first = frame_outline(selection->frames, 0);
    const size_t halvings = halvings_to(min_size(first.width, first.height), GREY_SIDE);
    struct reading r = {
        .selection = selection, .size = source_size(&first), .halvings = max_size(halvings, 1)};
    struct sensor_marks marks = {.gain_halvings = r.halvings};
    if (!first.job || !choose_frames(&r))
        return marks;
    struct scope *scope = scope_begin(job);
    struct mark_search search;
    if (read_frames(&r, &search)) {
        const uint8_t *specks = find_specks(&search);
        const struct small_picture dust = find_dust(&search, specks);
        scope_leave(scope);
        marks.gain = dust.row ? gain_map(job, &dust) : NULL;
        if (specks)
            list_covered_pixels(job, specks, r.size, &marks);
    }
    scope_end(scope);
    return marks;
}
