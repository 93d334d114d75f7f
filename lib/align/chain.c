/*
 * Frames that are far apart in exposure or focus share little detail. So they are put in a chain,
 * by brightness if they are a bracket and else as they were given. Each is registered to the one
 * before it, and the motions are multiplied together.
 *
 * The chain is known only when every frame has been seen. The pyramids of the first few frames are
 * kept from that first pass, so a usual bracket is decoded once. Later ones are computed a few at a
 * time, as the chain reaches them, and memory does not grow with their number.
 */
#include "align/align.h"
#include "align/survey.h"
#include "frames/frames.h"
#include "graph/scheduler.h"
#include "ops/quantiles.h"

enum { WHOLLY_HELD = 5 }; /* up to this many frames, all pyramids are kept */
enum { HELD_FRAMES = 3 }; /* of more frames, this many are kept at a time */

enum { OPEN_GROUPS = 4 }; /* that a frame may join, while bad ones are sought */

/* Errors are a few hundredths of a sample, so large pictures are reduced less. */
enum { USUAL_AREA = 1000000, LARGEST_AREA = 2600000, USUAL_REDUCTION = 4 };

#define FLICKER 1.04   /* a ratio of brightness that is no change of exposure */
#define NEGLIGIBLE 0.1 /* pixels; a simpler motion that is this near is as good */

struct chain {
    const pyr_frames *frames;
    const struct pyr_align *options;
    size_t area;         /* of the first level of each pyramid, at most */
    struct keyed *order; /* of the frames */
    struct luma *luma;   /* for each frame; it has no levels unless it is held */
};

/* Computes the missing pyramids of some places in the chain. */
static bool load(const struct chain *chain, size_t first, size_t count)
{
    struct luma *missing[MOST_LUMAS_AT_ONCE];
    size_t total = 0;
    for (size_t at = first; at < min_size(first + count, chain->frames->count); at++) {
        const size_t frame = chain->order[at].index;
        if (chain->luma[frame].levels)
            continue;
        chain->luma[frame] = luma_of_frame(chain->frames, frame, chain->area);
        missing[total++] = &chain->luma[frame];
    }
    return luma_compute(missing, total);
}

static const struct luma *luma_at(const struct chain *chain, size_t at)
{
    return &chain->luma[chain->order[at].index];
}

/* Sorts by the keys, which are brightnesses. Frames of one exposure keep their given order. */
static void sort_by_exposure(struct keyed *order, size_t count)
{
    sort_by_key(order, count);
    double previous = order[0].key, exposure = 0;
    for (size_t at = 0; at < count; at++) {
        exposure += order[at].key > FLICKER * previous;
        previous = order[at].key;
        order[at].key = exposure;
    }
    sort_by_key(order, count);
}

/* Measures every frame, puts them in order, and chooses the default reference. */
static bool order_frames(const struct chain *chain, size_t *reference, struct registration *list)
{
    const pyr_frames *frames = chain->frames;
    struct tones *tones = job_alloc(frames->job, frames->count, sizeof *tones);
    const size_t held = frames->count <= WHOLLY_HELD ? frames->count : HELD_FRAMES;
    for (size_t i = 0; i < frames->count; i++)
        chain->order[i].index = i;
    if (!tones || !load(chain, 0, held) || !survey_frames(frames, held, tones))
        return false;
    for (size_t i = 0; i < held; i++)
        tones[i] = tones_of(&chain->luma[i]);
    const bool bracket = is_bracket(tones, frames->count);
    size_t blanks = 0;
    for (size_t i = 0; i < frames->count; i++) {
        list[i].fault = is_blank(tones[i]) ? "it is blank" : NULL;
        blanks += list[i].fault != NULL;
        if (list[i].fault && !may_skip(chain->options, i))
            return job_fail(frames->job, frame_label(frames, i),
                            "is blank, so it cannot be aligned; leave it out");
        chain->order[i].key = bracket ? tones_brightness(&tones[i]) : 0;
    }
    sort_by_exposure(chain->order, frames->count);
    *reference = best_reference(tones, frames->count);
    return !blanks;
}

static bool register_link(const struct chain *chain, size_t from, size_t to,
                          struct registration *link)
{
    return register_pair(luma_at(chain, from), luma_at(chain, to), chain->options->model, link);
}

/*
 * Reports the frame at a place, which does not match the one before it. But if frames 0 and 1 do
 * not match while 1 and 2 do, it reports frame 0.
 */
static bool report_mismatch(const struct chain *chain, size_t at)
{
    const pyr_frames *frames = chain->frames;
    struct registration unused;
    const bool first_is_odd =
        at == 1 && frames->count > 2 && load(chain, 2, 1) && register_link(chain, 1, 2, &unused);
    const size_t odd = chain->order[first_is_odd ? 0 : at].index;
    const size_t other = chain->order[first_is_odd ? 1 : at - 1].index;
    return job_fail(frames->job, frame_label(frames, odd),
                    "cannot be aligned with %s: it shows another scene, or too little of the same "
                    "detail; leave it out",
                    frame_label(frames, other));
}

/* Frames that match one after another, by their places in the chain. */
struct linked_group {
    size_t first, last;
    size_t weight; /* their number; the reference alone outweighs all others */
};

/* Adds a place to the first group whose last frame it matches, or else to a new one. */
static size_t join_group(const struct chain *chain, struct linked_group *groups, size_t at)
{
    struct registration unused;
    size_t g = 0;
    while (g < OPEN_GROUPS && groups[g].weight && load(chain, groups[g].last, 1) &&
           load(chain, at, 1) && !register_link(chain, groups[g].last, at, &unused))
        g++;
    const bool joins = g < OPEN_GROUPS && groups[g].weight;
    g = min_size(g, OPEN_GROUPS - 1);
    if (groups[g].weight)
        luma_discard(&chain->luma[chain->order[groups[g].last].index]);
    struct linked_group group = joins ? groups[g] : (struct linked_group){.first = at};
    group.last = at;
    group.weight += may_skip(chain->options, chain->order[at].index) ? 1 : chain->frames->count;
    for (; g && group.weight > groups[g - 1].weight; g--) /* the heaviest stays first */
        groups[g] = groups[g - 1];
    groups[g] = group;
    return group.first;
}

/* The chain breaks at a place. Gives a fault to each frame outside the heaviest group. */
static bool mark_strays(const struct chain *chain, size_t broken, struct registration *list)
{
    const pyr_frames *frames = chain->frames;
    size_t *group_of = job_alloc(frames->job, frames->count, sizeof *group_of);
    struct linked_group groups[OPEN_GROUPS] = {{.last = broken - 1}};
    for (size_t at = 0; at < frames->count && job_ok(frames->job); at++)
        if (at < broken)
            groups->weight += may_skip(chain->options, chain->order[at].index) ? 1 : frames->count;
        else
            group_of[at] = join_group(chain, groups, at);
    if (!job_ok(frames->job))
        return false;
    if (groups->first == groups->last)
        return job_fail(frames->job, frame_label(frames, chain->order[groups->first].index),
                        "cannot be aligned with any other frame: it shows another scene, or too "
                        "little of the same detail");
    for (size_t at = 0; at < frames->count; at++)
        list[chain->order[at].index].fault =
            group_of[at] == groups->first
                ? NULL
                : "it shows another scene, or too little of the same detail";
    return false;
}

/* Fills in the motion from the chain's first frame to each, and the score of the link to it. */
static bool follow_chain(const struct chain *chain, struct registration *list)
{
    list[chain->order[0].index] = (struct registration){.motion = matrix_identity(), .score = 1};
    for (size_t at = 1; at < chain->frames->count; at++) {
        const size_t previous = chain->order[at - 1].index;
        struct registration *link = &list[chain->order[at].index];
        if ((!luma_at(chain, at - 1)->levels || !luma_at(chain, at)->levels) &&
            !load(chain, at - 1, HELD_FRAMES))
            return false;
        if (!register_link(chain, at - 1, at, link))
            return chain->options->skip_bad ? mark_strays(chain, at, list)
                                            : report_mismatch(chain, at);
        link->motion = matrix_multiply(&link->motion, &list[previous].motion);
        luma_discard(&chain->luma[previous]);
    }
    return true;
}

/* The simplest motion that is nearly equal. The identity saves resampling the frame. */
static struct matrix simplest_equal(const struct matrix *motion, struct point centre)
{
    const struct matrix simpler[] = {matrix_identity(),
                                     simplified_motion(motion, MOTION_SHIFT, centre),
                                     simplified_motion(motion, MOTION_SIMILARITY, centre)};
    for (size_t i = 0; i < COUNT(simpler); i++)
        if (motion_distance(motion, &simpler[i], centre) < NEGLIGIBLE)
            return simpler[i];
    return *motion;
}

/* Makes the motions start at the reference, and each score and residual those toward it. */
static bool refer_to(const struct chain *chain, size_t reference, struct registration *list)
{
    const pyr_image *picture = pyr_frame(chain->frames, reference);
    struct matrix inverse;
    if (!picture || !matrix_invert(&list[reference].motion, &inverse))
        return job_internal_error(chain->frames->job, "a motion has no inverse");
    const struct point centre = centre_of(picture->width, picture->height);
    for (const struct keyed *at = chain->order; at->index != reference; at++) {
        list[at->index].score = list[at[1].index].score;
        list[at->index].residual = list[at[1].index].residual;
    }
    for (size_t i = 0; i < chain->frames->count; i++) {
        const struct matrix motion = matrix_multiply(&list[i].motion, &inverse);
        list[i].motion = motion_normalised(motion);
        if (chain->options->model == PYR_MOTION_AUTO)
            list[i].motion = simplest_equal(&list[i].motion, centre);
    }
    list[reference] = (struct registration){.motion = matrix_identity(), .score = 1};
    return true;
}

static size_t working_area(const pyr_image *picture)
{
    const size_t reduced =
        ceil_div(picture->width, USUAL_REDUCTION) * ceil_div(picture->height, USUAL_REDUCTION);
    return min_size(max_size(reduced, USUAL_AREA), LARGEST_AREA);
}

bool register_frames(const pyr_frames *frames, const struct pyr_align *options, size_t *reference,
                     struct registration *list)
{
    const pyr_image *first = pyr_frame(frames, 0);
    const struct chain chain = {frames, options, first ? working_area(first) : 0,
                                job_alloc(frames->job, frames->count, sizeof *chain.order),
                                job_alloc(frames->job, frames->count, sizeof *chain.luma)};
    if (!chain.order || !chain.luma)
        return false;
    graph_expect_runs(frames->job, 5 * frames->count);
    const bool found = order_frames(&chain, reference, list) && follow_chain(&chain, list);
    for (size_t i = 0; i < frames->count; i++)
        luma_discard(&chain.luma[i]);
    *reference = options->has_reference ? options->reference : *reference;
    return found && refer_to(&chain, *reference, list);
}
