/* Tests of two pictures as they lie, for telling a tripod from a hand, and one scene from two. */
#include <math.h>

#include "align/align.h"
#include "align/survey.h"
#include "core/buffer.h"

enum { DETAIL_AREA = 100000 }; /* the first level this small has little noise */
enum { FEWEST_STILL_PATCHES = 12 };

#define CLEAR_DETAIL 0.01 /* the energy of a patch whose slopes are about 2 levels of 255 */
#define MUCH_DETAIL 0.15  /* of the patches; a bracket's ends share less with their neighbours */

#define STILL_ERROR 0.25 /* samples */
#define CLEAR_MOTION 1.0 /* likewise */
#define STILL_SHARE 0.15 /* of the patches with clear detail */

struct observed_level {
    pyr_job *job;
    struct observation *list;
    size_t count;
};

/* Empty if the pictures differ in size. It needs `release`. */
static struct observed_level observe(const struct luma *a, const struct luma *b, size_t level,
                                     struct matrix motion)
{
    struct observed_level seen = {.job = a->job};
    const size_t count = a->width == b->width ? patch_count(&a->level[level]) : 0;
    seen.list = count ? buffer_get(a->job, count * sizeof *seen.list) : NULL;
    if (seen.list &&
        patches_observe(a->job, &a->level[level], &b->level[level], &motion, seen.list))
        seen.count = count;
    else
        buffer_put(a->job, seen.list, count * sizeof *seen.list);
    return seen;
}

static void release(struct observed_level seen)
{
    if (seen.count)
        buffer_put(seen.job, seen.list, seen.count * sizeof *seen.list);
}

static double correlation_through(const struct luma *a, const struct luma *b, struct matrix motion)
{
    const struct observed_level seen = observe(a, b, 0, motion);
    const double correlation = seen.count ? patches_agreement(a->level, seen.list).correlation : 0;
    release(seen);
    return correlation;
}

bool motion_helps(const struct luma *a, const struct luma *b, const struct matrix *motion)
{
    return a->width != b->width ||
           correlation_through(a, b, *motion) > correlation_through(a, b, matrix_identity());
}

static bool has_clear_detail(const struct observation *o)
{
    return fmin(o->energy[0], o->energy[1]) > CLEAR_DETAIL;
}

static bool stays_put(const struct observation *o, double step)
{
    return patch_matches(o) &&
           squared_distance(o->a, o->b) < STILL_ERROR * STILL_ERROR * step * step;
}

bool part_stands_still(const struct luma *a, const struct luma *b, const struct matrix *motion)
{
    const struct observed_level seen = observe(a, b, 0, matrix_identity());
    const double step = a->level->sampling.step, clear = CLEAR_MOTION * step;
    size_t detailed = 0, still = 0;
    for (size_t i = 0; i < seen.count; i++) {
        const struct observation *o = &seen.list[i];
        detailed += has_clear_detail(o);
        still += has_clear_detail(o) && stays_put(o, step) &&
                 (!motion || squared_distance(o->a, matrix_apply(motion, o->a)) > clear * clear);
    }
    release(seen);
    return still >= FEWEST_STILL_PATCHES && (double)still > STILL_SHARE * (double)detailed;
}

bool share_much_detail(const struct luma *a, const struct luma *b)
{
    const size_t level = (size_t)(luma_level_within(a, DETAIL_AREA) - a->level);
    const struct observed_level seen = observe(a, b, level, matrix_identity());
    size_t detailed = 0;
    for (size_t i = 0; i < seen.count; i++)
        detailed += has_clear_detail(&seen.list[i]);
    release(seen);
    return (double)detailed > MUCH_DETAIL * (double)seen.count;
}

bool pair_may_match(const struct luma *a, const struct luma *b)
{
    struct matrix guesses[MOST_GUESSES];
    const struct matrix unmoved = matrix_identity();
    return a->width == b->width && !share_much_detail(a, b) &&
           (!tones_disagree(a, b, &unmoved) ||
            ((tones_fault(tones_of(a)) || tones_fault(tones_of(b))) &&
             search_motions(a, b, 0, guesses) && !tones_disagree(a, b, guesses)));
}
