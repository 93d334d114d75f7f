/*
 * Frames that are far apart in exposure or focus share little detail. So they are put in a chain,
 * by brightness if they are a bracket and else as they were given. Each is registered to the one
 * before it, and the motions are multiplied together.
 *
 * The chain is known only when every frame has been seen. The pyramids of the first few frames are
 * kept from that first pass, so a usual bracket is decoded once. Later ones are computed a few at a
 * time, as the chain reaches them, and memory does not grow with their number.
 */
#include "align/chain.h"

#include <math.h>

#include "graph/scheduler.h"

enum { WHOLLY_HELD = 5 }; /* up to this many frames, all pyramids are kept */
enum { HELD_FRAMES = 3 }; /* of more frames, this many are kept at a time */

#define FLICKER 1.04       /* a ratio of brightness that is no change of exposure */
#define WIDEST_FLICKER 2.2 /* and one that a stack's frames stay within: 2.5 stops */

/*
 * The camera stood still if no corner has moved by a pixel, as on a tripod, nor by more than the
 * fit can be trusted. Fits of blurred frames err by up to two residuals.
 */
#define STILL_DISTANCE 1.0
#define STILL_RESIDUALS 3.0
#define STILL_SAMPLES 2.0 /* at most */
#define PLAIN_SAMPLES 8.0

#define FARTHEST_SHIFT 0.4 /* across and down together, as shares of the frame */
#define NEGLIGIBLE 0.1     /* pixels; a simpler motion that is this near is as good */

bool load_places(const struct chain *chain, size_t first, size_t count)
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

/* Measures every frame's tones. */
static bool survey_chain(const struct chain *chain)
{
    const pyr_frames *frames = chain->frames;
    const size_t held = frames->count <= WHOLLY_HELD ? frames->count : HELD_FRAMES;
    for (size_t i = 0; i < frames->count; i++)
        chain->order[i].index = i;
    if (!load_places(chain, 0, held) || !survey_frames(frames, held, chain->tones))
        return false;
    for (size_t i = 0; i < held; i++)
        chain->tones[i] = tones_of(&chain->luma[i]);
    for (size_t i = 0; i < frames->count; i++)
        chain->appearance[i] = (struct appearance){.brightness = tones_brightness(&chain->tones[i]),
                                                   .cover = chain->tones[i].cover};
    return true;
}

static bool may_be_stack(const struct chain *chain)
{
    double darkest = 0;
    return find_usual_exposure(chain->appearance, chain->frames->count, &darkest);
}

/* A stack keeps its order of focus, even if a flash has fired unevenly. */
static void order_frames(const struct chain *chain)
{
    const size_t count = chain->frames->count;
    if (!is_bracket(chain->tones, count) ||
        (may_be_stack(chain) && brightness_ratio(chain->appearance, count) < WIDEST_FLICKER))
        return;
    for (size_t i = 0; i < count; i++)
        chain->order[i].key = chain->appearance[i].brightness;
    sort_by_exposure(chain->order, count);
}

bool register_link(const struct chain *chain, size_t from, size_t to, struct registration *link)
{
    return register_pair(luma_at(chain, from), luma_at(chain, to), chain->options->model, link);
}

/* Whether frames that register overlap so little that they are two views, and no pair of one. */
static bool is_another_view(const struct luma *a, const struct luma *b, const struct matrix *motion)
{
    const struct point centre = matrix_apply(motion, a->centre);
    return fabs(centre.x - b->centre.x) / (double)b->width +
               fabs(centre.y - b->centre.y) / (double)b->height >
           FARTHEST_SHIFT;
}

/*
 * Registers a place with the one before it; or takes it as unmoved, if the purpose allows. Clouds,
 * water or a near person may fill most of the frame, so a still part shows a tripod.
 */
static bool find_link(const struct chain *chain, size_t at, struct registration *link, bool *moved)
{
    const struct luma *a = luma_at(chain, at - 1), *b = luma_at(chain, at);
    const struct registration unmoved = {.motion = matrix_identity()};
    bool found = chain->purpose != TO_LOOK && register_link(chain, at - 1, at, link);
    if (chain->purpose == TO_FUSE_IF_MOVED) {
        const bool moves =
            !found || motion_distance(&link->motion, &unmoved.motion, a->centre) > STILL_DISTANCE;
        if (moves && !*moved && part_stands_still(a, b, found ? &link->motion : NULL)) {
            *link = unmoved;
            return true;
        }
        if (found && (link->is_by_chance || is_another_view(a, b, &link->motion)))
            return false;
    }
    if (found)
        return true;
    *link = unmoved;
    chain->unlinked[chain->order[at].index] = true;
    if (chain->purpose == TO_LOOK)
        *chain->are_unlike |= tones_disagree(a, b, &unmoved.motion);
    if (chain->purpose == TO_LOOK || chain->purpose == TO_ALIGN)
        return chain->purpose == TO_LOOK;
    if (pair_may_match(a, b))
        return true;
    /* Clipping can upset the order of the tones. Such a frame is not trusted, and so left out. */
    *moved = true;
    return (is_nearly_blank(tones_of(a)) || is_nearly_blank(tones_of(b))) &&
           !share_much_detail(a, b);
}

struct drift {
    struct matrix motion; /* from the chain's first frame */
    double tolerance;     /* pixels */
};

/*
 * Adds a link, and returns whether the camera has now moved. A fit to a few clipped edges may bend
 * the corners by some pixels, so a link that is small beside the frame must be seen to help.
 */
static bool drifts_away(struct drift *drift, const struct luma *a, const struct luma *b,
                        const struct registration *link)
{
    const struct matrix unmoved = matrix_identity();
    const double own = motion_distance(&link->motion, &unmoved, a->centre);
    drift->tolerance = fmax(drift->tolerance, fmin(STILL_RESIDUALS * link->residual,
                                                   STILL_SAMPLES * a->level->sampling.step));
    if (own < STILL_DISTANCE / 2 || own > PLAIN_SAMPLES * a->level->sampling.step ||
        motion_helps(a, b, &link->motion))
        drift->motion = matrix_multiply(&link->motion, &drift->motion);
    return motion_distance(&drift->motion, &unmoved, a->centre) > drift->tolerance;
}

/*
 * Fills in the motion from the chain's first frame to each, and the score of the link to it.
 * `moved` says whether the frames plainly need aligning.
 */
static bool follow_chain(const struct chain *chain, bool *moved)
{
    const bool is_stack_like = may_be_stack(chain);
    struct registration *list = chain->list;
    struct drift drift = {matrix_identity(), STILL_DISTANCE};
    list[chain->order[0].index] = (struct registration){.motion = matrix_identity(), .score = 1};
    for (size_t at = 1; at < chain->frames->count; at++) {
        const size_t previous = chain->order[at - 1].index, frame = chain->order[at].index;
        const struct luma *a = luma_at(chain, at - 1), *b = luma_at(chain, at);
        struct registration *link = &list[frame];
        if ((!a->levels || !b->levels) && !load_places(chain, at - 1, HELD_FRAMES))
            return false;
        if (!find_link(chain, at, link, moved))
            return handle_mismatch(chain, at);
        const struct appearance both[] = {chain->appearance[previous], chain->appearance[frame]};
        if (chain->purpose != TO_ALIGN &&
            (is_stack_like || brightness_ratio(both, 2) < ONE_EXPOSURE))
            chain->appearance[frame].focus =
                follow_focus(&chain->appearance[previous].focus, a, b, &link->motion);
        *moved = *moved || drifts_away(&drift, a, b, link);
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
static bool refer_to(const struct chain *chain, size_t reference)
{
    struct registration *list = chain->list;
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

bool register_frames(struct selection *selection, const struct pyr_align *options,
                     enum purpose purpose)
{
    const pyr_frames *frames = selection->frames;
    const pyr_image first = frame_outline(frames, 0);
    pyr_job *job = frames->job;
    const struct chain chain = {.frames = frames,
                                .options = options,
                                .purpose = purpose,
                                .area = alignment_area(source_size(&first)),
                                .order = job_alloc(job, frames->count, sizeof *chain.order),
                                .luma = job_alloc(job, frames->count, sizeof *chain.luma),
                                .tones = job_alloc(job, frames->count, sizeof *chain.tones),
                                .are_unlike = &selection->are_unlike,
                                .list = selection->list,
                                .appearance = selection->appearance,
                                .unlinked = job_alloc(job, frames->count, sizeof(bool))};
    if (!job_ok(job))
        return false;
    graph_expect_runs(job, 5 * frames->count);
    bool moved = purpose == TO_ALIGN || purpose == TO_FUSE;
    bool found = survey_chain(&chain) && check_blanks(&chain);
    if (found)
        order_frames(&chain);
    found = found && follow_chain(&chain, &moved) && (!moved || check_links(&chain));
    for (size_t i = 0; i < frames->count; i++) {
        luma_discard(&chain.luma[i]);
        if (!moved)
            chain.list[i].motion = matrix_identity();
    }
    selection->reference =
        options->has_reference ? options->reference : best_reference(chain.tones, frames->count);
    return found && refer_to(&chain, selection->reference);
}
