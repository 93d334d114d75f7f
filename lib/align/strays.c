/* Frames that are blank, of another scene, or too white or black: which they are, and their fate.
 */
#include "align/chain.h"

enum { OPEN_GROUPS = 4 }; /* that a frame may join, while bad ones are sought */

static const char *way_out(const struct chain *chain)
{
    return chain->purpose == TO_ALIGN ? "leave it out"
                                      : "leave it out, or fuse the frames as they are";
}

/* Why a fusion may do without a frame; or NULL. */
static const char *excuse(const struct chain *chain, size_t frame)
{
    const struct pyr_align *o = chain->options;
    return chain->purpose == TO_ALIGN || (o->has_reference && o->reference == frame)
               ? NULL
               : tones_fault(chain->tones[frame]);
}

bool check_blanks(const struct chain *chain)
{
    const pyr_frames *frames = chain->frames;
    size_t blanks = 0;
    for (size_t i = 0; i < frames->count; i++)
        blanks += is_blank(chain->tones[i]);
    if (chain->purpose == TO_LOOK ||
        (chain->purpose == TO_FUSE_IF_MOVED && blanks == frames->count))
        return true;
    for (size_t i = 0; i < frames->count; i++) {
        if (!is_blank(chain->tones[i]))
            continue;
        chain->list[i].fault = may_skip(chain->options, i) ? "it is blank" : excuse(chain, i);
        if (!chain->list[i].fault)
            return job_fail(frames->job, frame_label(frames, i),
                            "is blank, so it cannot be aligned; %s", way_out(chain));
    }
    return !blanks;
}

/*
 * Reports the frame at a place, which does not match the one before it. But if frames 0 and 1 do
 * not match while 1 and 2 do, it reports frame 0.
 */
static bool report_mismatch(const struct chain *chain, size_t at)
{
    const pyr_frames *frames = chain->frames;
    struct registration unused;
    const bool first_is_odd = at == 1 && frames->count > 2 && load_places(chain, 1, 2) &&
                              register_link(chain, 1, 2, &unused);
    const size_t odd = chain->order[first_is_odd ? 0 : at].index;
    const size_t other = chain->order[first_is_odd ? 1 : at - 1].index;
    return job_fail(frames->job, frame_label(frames, odd),
                    "cannot be aligned with %s: it shows another scene, or too little of the same "
                    "detail; %s",
                    frame_label(frames, other), way_out(chain));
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
    while (g < OPEN_GROUPS && groups[g].weight && load_places(chain, groups[g].last, 1) &&
           load_places(chain, at, 1) && !register_link(chain, groups[g].last, at, &unused))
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
static bool mark_strays(const struct chain *chain, size_t broken)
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
        chain->list[chain->order[at].index].fault =
            group_of[at] == groups->first
                ? NULL
                : "it shows another scene, or too little of the same detail";
    return false;
}

bool handle_mismatch(const struct chain *chain, size_t at)
{
    return chain->options->skip_bad ? mark_strays(chain, at) : report_mismatch(chain, at);
}

/* Of the runs of places that are linked, the one with the most frames that have no excuse. */
static struct span main_run(const struct chain *chain)
{
    const size_t count = chain->frames->count;
    struct span best = {0, 0};
    for (size_t at = 0, first = 0, weight = 0, most = 0; at < count; at++) {
        const size_t frame = chain->order[at].index;
        if (chain->unlinked[frame])
            first = at, weight = 0;
        weight += excuse(chain, frame) ? 1 : count;
        if (weight > most)
            best = (struct span){first, at + 1}, most = weight;
    }
    return best;
}

bool check_links(const struct chain *chain)
{
    const struct span run = main_run(chain);
    for (size_t at = 0; at < chain->frames->count; at++) {
        const size_t frame = chain->order[at].index;
        if ((at < run.first || at >= run.end) && !(chain->list[frame].fault = excuse(chain, frame)))
            return report_mismatch(chain, at < run.first ? run.first : run.end);
    }
    return run.end - run.first == chain->frames->count;
}
