/*
 * SIFT, the scale-invariant feature transform (Lowe 2004). Its steps are:
 *
 *     scale_space.c   blur the luma in steps, and halve its size at each doubling of sigma
 *     detect.c        find the extrema of the differences of Gaussians, to a fraction of a sample
 *     orientation.c   give each extremum the dominant directions of the gradient around it
 *     describe.c      summarise the gradient around it, relative to each such direction
 *
 * Each octave has a sink that searches and describes its levels strip by strip, so the scale space
 * passes through memory as a band of rows. The steps work in samples of their octave and radians;
 * this file converts to pixels and degrees. Keypoints arrive in any order, and are then sorted.
 */
#include "feature/sift.h"

#include <stdlib.h>
#include <string.h>

#include "feature/lists.h"
#include "graph/scheduler.h"
#include "kernel/point.h"
#include "pyramid/image.h"

enum { RANGE_OCTAVE = 2 }; /* it has a sixteenth of the samples of the first */

/* What the searches of all octaves share. */
struct collector {
    struct pyr_sift options;
    pyr_keypoints *keypoints;
    struct range range;   /* of the luma, in RANGE_OCTAVE */
    pthread_mutex_t lock; /* guards the keypoints and the range */
};

struct octave_search {
    struct collector *collector;
    double step;
    bool measures_range;
};

struct search_scratch {
    struct samples samples;
    uint8_t flags[];
};

static double round_to(double value, int decimals)
{
    double scale = 1;
    while (decimals--)
        scale *= 10;
    return round(value * scale) / scale;
}

static double degrees(double radians)
{
    const double angle =
        round_to(radians * (180 / PI) + (radians < 0 ? 360 : 0), POSITION_DECIMALS);
    return angle < 360 ? angle : 0;
}

static void add_keypoints(struct cursor *octave, const struct extremum *at)
{
    struct search_scratch *scratch = octave->scratch;
    const struct octave_search *search = octave->rows->state;
    struct collector *collector = search->collector;
    struct pyr_keypoint keypoint = {.x = round_to(at->x * search->step, POSITION_DECIMALS),
                                    .y = round_to(at->y * search->step, POSITION_DECIMALS),
                                    .sigma = round_to(at->sigma * search->step, POSITION_DECIMALS),
                                    .response = round_to(at->response, RESPONSE_DECIMALS)};
    double angles[MOST_ORIENTATIONS];
    const size_t count = sift_find_orientations(octave, at, &scratch->samples, angles);
    for (size_t i = 0; i < count; i++) {
        keypoint.angle = degrees(angles[i]);
        sift_describe(octave, at, angles[i], collector->options.norm, &scratch->samples,
                      keypoint.descriptor);
        pthread_mutex_lock(&collector->lock);
        keypoints_append(collector->keypoints, &keypoint);
        pthread_mutex_unlock(&collector->lock);
    }
}

static void measure_range(struct cursor *octave, struct span span, struct collector *collector)
{
    struct range range = {INFINITY, -INFINITY};
    for (size_t y = span.first; y < span.end; y++)
        point_kernels()->widen(&range, cursor_row(octave->input[0], y), octave->rows->width);
    pthread_mutex_lock(&collector->lock);
    point_kernels()->widen(&collector->range, (const float[]){range.least, range.greatest}, 2);
    pthread_mutex_unlock(&collector->lock);
}

static void search_strip(struct cursor *octave, struct span span, void *out)
{
    const struct octave_search *search = octave->rows->state;
    const struct pyr_sift *options = &search->collector->options;
    struct search_scratch *scratch = octave->scratch;
    const struct detector detector = {options->contrast, options->edge, scratch->flags,
                                      add_keypoints};
    (void)out;
    for (size_t y = span.first; y < span.end && job_ok(octave->rows->job); y++)
        sift_detect_in_row(octave, y, &detector);
    if (search->measures_range)
        measure_range(octave, span, search->collector);
}

static struct span search_reach(const struct rows *rows, size_t input, struct span span)
{
    (void)input;
    return (struct span){span.first - min_size(span.first, REACH),
                         min_size(span.end + REACH, rows->height)};
}

static struct rows *search_octave(const struct octave *octave, struct collector *collector,
                                  bool measures_range)
{
    static const struct rows_ops ops = {.strip = search_strip, .reach = search_reach};
    const struct octave_search search = {collector, octave->step, measures_range};
    struct link links[LEVELS];
    for (size_t s = 0; s < LEVELS; s++)
        links[s] = (struct link){octave->level[s], 2 * REACH + 1};
    return rows_with_scratch(
        rows_like(octave->level[0], &ops, 0, links, LEVELS, &search, sizeof search),
        sizeof(struct search_scratch) + octave->level[0]->stride);
}

static int strongest_first(const void *left, const void *right)
{
    const struct pyr_keypoint *a = left, *b = right;
    const double keys[][2] = {{b->response, a->response},
                              {a->y, b->y},
                              {a->x, b->x},
                              {a->sigma, b->sigma},
                              {a->angle, b->angle}};
    for (size_t i = 0; i < COUNT(keys); i++)
        if (keys[i][0] != keys[i][1])
            return compare_numbers(keys[i][0], keys[i][1]);
    return memcmp(a->descriptor, b->descriptor, sizeof a->descriptor);
}

/* Two searches may converge on one sample. Duplicates would fail each other's ratio test. */
static void sort_and_drop_duplicates(pyr_keypoints *keypoints)
{
    struct pyr_keypoint *list = keypoints->list;
    qsort(list, keypoints->count, sizeof *list, strongest_first);
    size_t kept = 0;
    for (size_t i = 0; i < keypoints->count; i++)
        if (!kept || strongest_first(&list[kept - 1], &list[i]))
            list[kept++] = list[i];
    keypoints->count = kept;
}

static bool resolve_options(pyr_job *job, struct pyr_sift *options)
{
    options->contrast = options->contrast != 0 ? options->contrast : 0.04 / SCALES;
    options->edge = options->edge != 0 ? options->edge : 10;
    options->norm = options->norm ? options->norm : PYR_NORM_ROOT;
    if (!(options->contrast > 0 && options->contrast <= 1))
        return job_misuse(job, NULL, "the contrast must be above 0, and at most 1");
    if (!(options->edge >= 1))
        return job_misuse(job, NULL, "the edge ratio must be at least 1");
    return options->norm == PYR_NORM_ROOT || options->norm == PYR_NORM_L2 ||
           job_misuse(job, NULL, "there is no such norm");
}

/* Twelve bits in a 16-bit file are the usual cause. A blank picture needs no explanation. */
static void warn_of_low_contrast(const struct collector *collector)
{
    const double span = (double)(collector->range.greatest - collector->range.least);
    if (!collector->keypoints->count && span > 1e-3 && span <= (double)NARROW_RANGE)
        job_warn(collector->keypoints->job, collector->keypoints->name,
                 "no keypoints: its contrast is low, as it spans only %.2g%% of black to white; "
                 "try a least contrast of %.1g",
                 100 * span, collector->options.contrast * span);
}

const pyr_keypoints *find_keypoints(const pyr_image *image, const struct pyr_sift *options,
                                    bool warns)
{
    struct rows *grey = scale_space_luma(image);
    if (!grey)
        return NULL;
    struct collector collector = {.options = options ? *options : (struct pyr_sift){0},
                                  .keypoints = keypoints_new(image->job, image->name),
                                  .range = {INFINITY, -INFINITY},
                                  .lock = PTHREAD_MUTEX_INITIALIZER};
    if (!collector.keypoints || !resolve_options(image->job, &collector.options))
        return NULL;
    if (collector.options.stretch && image->depth != PYR_DEPTH_8 &&
        !(grey = rows_stretch_if_narrow(grey)))
        return NULL;
    collector.keypoints->stored_orientation = image->metadata.stored_orientation;
    collector.keypoints->width = grey->width;
    collector.keypoints->height = grey->height;
    collector.keypoints->norm = collector.options.norm;

    struct octave octaves[MOST_OCTAVES];
    struct rows *sinks[MOST_OCTAVES] = {grey}; /* with no octaves, a damaged file still fails */
    const size_t count = scale_space_build(grey, collector.options.skip_octaves, octaves);
    for (size_t o = 0; o < count; o++)
        sinks[o] = search_octave(&octaves[o], &collector, o == min_size(RANGE_OCTAVE, count - 1));
    if (graph_run(image->job, sinks, max_size(count, 1))) {
        sort_and_drop_duplicates(collector.keypoints);
        if (warns)
            warn_of_low_contrast(&collector);
    }
    pthread_mutex_destroy(&collector.lock);
    return keypoints_done(collector.keypoints, collector.options.max_features);
}

const pyr_keypoints *pyr_sift(const pyr_image *image, const struct pyr_sift *options)
{
    return find_keypoints(image, options, true);
}
