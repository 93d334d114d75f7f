/* Reads small copies of a bracket's frames, finds their white, and puts them in order. */
#include <math.h>

#include "fuse/radiance/levels.h"
#include "graph/scheduler.h"
#include "kernel/maths.h"
#include "meta/exif.h"
#include "ops/burt.h"
#include "ops/quantiles.h"

enum { MOST_SAMPLES = 200000 }; /* of a thumbnail */

#define BLANK_SHARE 0.005 /* of a frame, that is well exposed */
#define MISFIRE_RATIO 7   /* of samples: about six stops */

/* A camera's matrix takes a clipped colour up to about a stop past white, which is this sample. */
#define MOST_PAST_WHITE 1.36F

struct surveying {
    struct bracket_survey *survey;
    const struct frame_stack *stack;
    struct small_picture *thumbnail; /* of each frame */
    float *peak;                     /* likewise: the level of its brightest few pixels */
    size_t colours;
    bool is_scene;
};

static void read_thumbnails(const struct surveying *s, struct scope *owner, struct span indices)
{
    struct scope *scope = scope_begin(owner->job);
    struct rows *rows[MOST_FRAMES_A_STEP] = {NULL};
    const size_t count = indices.end - indices.first;
    frame_stack_rows(s->stack, indices, rows);
    for (size_t i = 0; i < count; i++)
        rows[i] = rows_decimate_within(rows[i], MOST_SAMPLES);
    for (size_t i = graph_run_and_keep(owner->job, rows, count) ? count : 0; i--;)
        s->thumbnail[indices.first + i] =
            small_picture_in_buffer(owner, rows[i], (struct sampling){.step = 1});
    scope_end(scope);
}

/* The level that more than `most` samples reach, by bisection, which is faster than sorting. */
static float level_below(const float *samples, size_t count, size_t most, float greatest)
{
    float low = 0, high = greatest;
    for (size_t step = 0; step < 12; step++) {
        const float middle = (low + high) / 2;
        size_t above = 0;
        for (size_t i = 0; i < count; i++)
            above += samples[i] >= middle;
        *(above > most ? &low : &high) = middle;
    }
    return low;
}

/* Raises the survey's white and greatest sample to a frame's, and returns its brightness: the mean
 * square of its green, which a lifted black hardly sways. */
static double measure_frame(const struct surveying *s, size_t index, float *spare)
{
    const struct small_picture *t = &s->thumbnail[index];
    struct bracket_survey *survey = s->survey;
    double sum = 0;
    size_t count = 0;
    for (size_t y = 0; y < t->height; y++)
        for (size_t x = 0; x < t->width; x++) {
            if (!is_opaque(t, x, y))
                continue;
            const struct range r = range_at(t, x, y);
            const float level =
                s->is_scene ? larger(r.least, r.greatest / MOST_PAST_WHITE) : r.greatest;
            const float green = clamp(small_row(t, y, s->colours / 2)[x], 0, r.greatest);
            sum += green * green;
            survey->greatest = larger(r.greatest, survey->greatest);
            spare[count++] = level;
        }
    const size_t clipped = (size_t)((1 - WHITE_SHARE) * (double)count);
    survey->white = larger(level_below(spare, count, clipped, survey->greatest), survey->white);
    s->peak[index] = level_below(spare, count, FEWEST_PIXELS, survey->greatest);
    return count ? sum / (double)count : 0;
}

static bool is_blank(const struct small_picture *t, float white)
{
    size_t exposed = 0;
    for (size_t y = 0; y < t->height; y++)
        for (size_t x = 0; x < t->width; x++)
            exposed += is_opaque(t, x, y) && trust_in(range_at(t, x, y).greatest / white) > 0.5F;
    return (double)exposed < BLANK_SHARE * (double)small_area(t);
}

/* A frame that is black even where the next is bright had its cap on, whatever its exposure. */
static void disown_black_frames(const struct surveying *s)
{
    struct surveyed_frame *frame = s->survey->frame;
    size_t lit = 0;
    while (lit < s->survey->count && s->peak[frame[lit].index] < HIGHEST_BLACK * s->survey->white)
        lit++;
    for (size_t i = 0; lit < s->survey->count && i < lit; i++)
        if (MISFIRE_RATIO * s->peak[frame[i].index] < s->peak[frame[lit].index])
            frame[i] =
                (struct surveyed_frame){.index = frame[i].index, .stated = NAN, .is_blank = true};
}

static double exif_stops(const pyr_frames *frames, size_t index)
{
    struct scope *scope = scope_begin(frames->job);
    const pyr_image *picture = pyr_frame(frames, index);
    const struct camera_settings settings =
        picture ? camera_settings(&picture->metadata) : (struct camera_settings){0};
    scope_end(scope);
    const double light = camera_exposure(&settings);
    return light > 0 ? (double)log_2((float)light) : (double)NAN;
}

bool survey_bracket(struct bracket_survey *survey, const struct frame_stack *stack,
                    const double *stops)
{
    pyr_job *job = stack->frames->job;
    const size_t count = stack->count;
    *survey = (struct bracket_survey){.frames = stack->frames,
                                      .frame = job_alloc(job, count, sizeof *survey->frame),
                                      .count = count,
                                      .white = 1e-6F,
                                      .is_given = stops};
    struct scope *scope = scope_begin(job);
    const struct surveying s = {survey,
                                stack,
                                job_alloc(job, count, sizeof *s.thumbnail),
                                job_alloc(job, count, sizeof *s.peak),
                                stack->traits.colours,
                                image_light(&stack->traits.model) == LIGHT_SCENE};
    struct keyed *order = job_alloc(job, count, sizeof *order);
    float *spare = job_alloc(job, MOST_SAMPLES, sizeof *spare);
    for (size_t i = 0; i < count && job_ok(job); i += MOST_FRAMES_A_STEP)
        read_thumbnails(&s, scope, (struct span){i, min_size(i + MOST_FRAMES_A_STEP, count)});
    for (size_t i = 0; i < count && job_ok(job); i++)
        order[i] = (struct keyed){i, measure_frame(&s, i, spare)};
    if (!s.is_scene || stack->traits.model.format == PYR_RAW) /* a warp may have overshot */
        survey->white = smaller(survey->white, 1);
    if (job_ok(job))
        sort_by_key(order, count);
    for (size_t k = 0; k < count && job_ok(job); k++) {
        const size_t i = order[k].index;
        survey->frame[k].index = i;
        survey->frame[k].stated = stops ? stops[i] : exif_stops(stack->frames, i);
        survey->frame[k].is_blank = is_blank(&s.thumbnail[i], survey->white);
        if (k)
            link_frames(survey, k - 1, s.thumbnail, s.is_scene);
    }
    if (job_ok(job))
        disown_black_frames(&s);
    scope_end(scope);
    return job_ok(job);
}
