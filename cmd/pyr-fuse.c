#include <limits.h>
#include <stdint.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "common/batch/batch.h"
#include "common/frames.h"
#include "common/hugin/hugin.h"
#include "common/result.h"
#include "common/weights.h"

#define NO_REFERENCE SIZE_MAX

enum { MOST_STOPS = 1024 };

static struct pyr_fuse fuse = {.reference = NO_REFERENCE};
static const char *depth_map_path;
static unsigned pick = UINT_MAX; /* an enum pyr_pick, once it is given */

static const char *const pick_words[] = {[PYR_PICK_BAND] = "band", [PYR_PICK_DEPTH] = "depth"};
static const char *const kind_words[] = {[PYR_FUSION_SINGLE] = "single",
                                         [PYR_FUSION_BRACKET] = "bracket",
                                         [PYR_FUSION_FOCUS] = "focus",
                                         [PYR_FUSION_BURST] = "burst"};
static const struct value_type pick_value = CHOICE(pick_words);

static bool parse_stops(const struct value_type *type, const char *text, void *target)
{
    static double stops[MOST_STOPS];
    struct pyr_fuse *o = target;
    o->stops = stops;
    o->stop_count = scan_list(text, stops, COUNT_OF(stops));
    (void)type;
    return o->stop_count;
}

static const struct value_type stops_value =
    CUSTOM(parse_stops, "stops for each frame, such as -2,0,2");

static const struct option_spec options[] = {
    {0, "bracket", NULL, NULL, &fuse.bracket, "the frames differ in exposure (found out)"},
    {0, "focus", NULL, NULL, &fuse.focus, "they differ in focus"},
    {0, "burst", NULL, NULL, &fuse.burst, "they differ only in their noise"},
    {0, "hdr", NULL, NULL, &shared.hdr, "merge a bracket into a radiance map"},
    {0, "ev", "LIST", &stops_value, &fuse, "the same, with each frame's exposure in stops"},
    {0, "align", NULL, NULL, &fuse.align, "align the frames, however little they have moved"},
    {0, "no-align", NULL, NULL, &fuse.no_align, "fuse them as they are"},
    {0, "model", NULL, &motion_value, &fuse.model, "how frames may have moved (auto)"},
    {0, "no-crop", NULL, NULL, &fuse.no_crop, "keep the full size of the reference frame"},
    {0, "deghost", NULL, NULL, &fuse.deghost, "remove ghosts, even if most of the scene differs"},
    {0, "no-deghost", NULL, NULL, &fuse.no_deghost, "leave the ghosts of moving things"},
    {0, "reference", "N", &frame_value, &fuse.reference,
     "show moving things as frame N does, from 0 (the best)"},
    {0, "pick", NULL, &pick_value, &pick, "in a stack: depth suits smooth surfaces (band)"},
    {0, "depth-map", "FILE", &picture_output_value, &depth_map_path,
     "of a stack: also write a map of the depth"},
    {0},
};

static void refuse_both(const char *option, const char *other)
{
    if (option && other)
        usage_error("%s does not go with %s", option, other);
}

static void check_kind(void)
{
    const char *of_stack = fuse.focus         ? "--focus"
                           : depth_map_path   ? "--depth-map"
                           : pick != UINT_MAX ? "--pick"
                                              : NULL;
    const char *of_radiance = shared.hdr ? "--hdr" : fuse.stops ? "--ev" : NULL;
    const char *weights = fuse.exponents || fuse.summed ? "the weights of exposures" : NULL;
    const char *of_bracket = of_radiance ? of_radiance : fuse.bracket ? "--bracket" : weights;
    const char *of_burst = fuse.burst ? "--burst" : NULL;
    refuse_both(of_stack, of_bracket);
    refuse_both(of_stack, of_burst);
    refuse_both(of_burst, of_bracket);
    refuse_both(of_stack, fuse.deghost ? "--deghost" : NULL);
    refuse_both(of_radiance, weights);
    fuse.hdr = shared.hdr = of_radiance;
    fuse.focus = of_stack;
    fuse.pick = pick == PYR_PICK_DEPTH ? PYR_PICK_DEPTH : PYR_PICK_BAND;
}

static void check(size_t operands)
{
    (void)operands;
    check_grouping();
    check_weights(&fuse);
    check_kind();
    refuse_both(fuse.align ? "--align" : NULL, fuse.no_align ? "--no-align" : NULL);
    refuse_both(fuse.deghost ? "--deghost" : NULL, fuse.no_deghost ? "--no-deghost" : NULL);
    fuse.has_reference = fuse.reference != NO_REFERENCE;
    fuse.scheme = shared.scheme;
    if (hugin.wrap && fuse.scheme.border != PYR_WRAP)
        fuse.scheme.border = PYR_WRAP_X;
    fuse.linear = shared.linear;
    fuse.width = hugin.width;
    fuse.height = hugin.height;
    fuse.x = hugin.x;
    fuse.y = hugin.y;
}

/* Whether the only frame is a whole file, and is to be written just as that has it. */
static bool is_plain_copy(const struct task *task, const pyr_frames *frames)
{
    const struct pyr_output *w = &task->writing;
    const char *name = pyr_frame_count(frames) == 1 ? pyr_frame_name(frames, 0) : NULL;
    const char *from = name ? strrchr(name, '.') : NULL;
    const char *to = task->output ? strrchr(task->output, '.') : NULL;
    struct stat status;
    struct pyr_shape shape;
    return from && to && !strcasecmp(from, to) && !stat(name, &status) && S_ISREG(status.st_mode) &&
           pyr_shape(pyr_read(task->job, name), 0, &shape) && shape.kind == PYR_PICTURE &&
           shape.format == pyr_format_of_name(task->output) &&
           !(w->format || w->depth || w->quality || w->strip || w->strip_private || w->srgb ||
             w->compression || strchr(task->output, '%') || shared.settings.light || fuse.width ||
             depth_map_path || fuse.hdr);
}

/* Integers would clip a radiance map, and show what is made of raw files dark and flat. */
static const pyr_image *finished(const struct task *task, const pyr_image *fused)
{
    struct pyr_shape shape;
    const bool is_scene_light = pyr_shape(fused, 0, &shape) && shape.depth == PYR_DEPTH_FLOAT &&
                                (fuse.hdr || shape.format == PYR_RAW);
    const struct pyr_tone tone = {.border = fuse.scheme.border == PYR_WRAP_X ? PYR_WRAP_X
                                                                             : PYR_BORDER_AUTO};
    return is_scene_light && !writes_floats(task, fused) ? pyr_tone(fused, NULL, &tone) : fused;
}

static bool run(const struct task *task)
{
    const pyr_image *depth_map = NULL;
    enum pyr_fusion kind = fuse.focus   ? PYR_FUSION_FOCUS
                           : fuse.burst ? PYR_FUSION_BURST
                                        : PYR_FUSION_BRACKET;
    struct pyr_fuse chosen = fuse;
    chosen.range = range_for(task);
    chosen.depth_map = depth_map_path ? &depth_map : NULL;
    chosen.kind = &kind;
    const pyr_frames *frames = read_frames(task);
    /* A card's single photographs have no other frame to choose. */
    chosen.has_reference &= !(shared.output_dir && pyr_frame_count(frames) == 1);
    if (!(chosen.has_reference && chosen.reference) && is_plain_copy(task, frames)) {
        result_kind(kind_words[PYR_FUSION_SINGLE]);
        return pyr_copy(task->job, pyr_frame_name(frames, 0), task->output);
    }
    chosen.outcomes = result_outcomes();
    const pyr_image *fused = pyr_fuse_frames(frames, &chosen);
    result_kind(kind_words[kind]);
    return (!depth_map_path || pyr_write(depth_map, depth_map_path, NULL)) &&
           write_image(task, finished(task, fused));
}

int main(int argc, char **argv)
{
    static const struct option_spec *const tables[] = {
        options,        weight_options, hugin_options, scheme_options, linear_options,
        output_options, image_options,  group_options, batch_options,  NULL};
    static const struct tool tool = {
        .name = "pyr-fuse",
        .usage = "FILE|FOLDER...",
        .summary = "Fuse an exposure bracket, a focus stack or a burst into one picture.",
        .examples = "pyr-fuse dark.jpg normal.jpg bright.jpg -o fused.jpg\n"
                    "pyr-fuse -O done/ card/\n"
                    "pyr-fuse --hdr dark.jpg normal.jpg bright.jpg | pyr-tone -o toned.jpg",
        .options = tables,
        .kind = "bracket",
        .most_inputs = SIZE_MAX,
        .check = check,
        .run = run,
        .suffix = radiance_suffix,
        .group = group_for_fusion,
    };
    return tool_main(&tool, argc, argv);
}
