#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/frames.h"
#include "common/hugin/hugin.h"
#include "common/report.h"
#include "common/result.h"

static struct pyr_mosaic mosaic;
static const char *seams_path;

static struct place_list {
    struct pyr_place *place;
    size_t count;
} places;

static bool parse_place(const struct value_type *type, const char *text, void *target)
{
    struct place_list *list = target;
    struct position position = {0};
    (void)type;
    if (!position_value.parse(&position_value, text, &position))
        return false;
    list->place = must_have(reallocarray(list->place, list->count + 1, sizeof *list->place));
    list->place[list->count++] = (struct pyr_place){position.x, position.y};
    return true;
}

/* enblend's names for the two kinds of seam. */
static bool parse_generator(const struct value_type *type, const char *text, void *target)
{
    const bool cut = !strcasecmp(text, "graph-cut") || !strcasecmp(text, "gc");
    (void)type;
    *(enum pyr_seam *)target = cut ? PYR_SEAM_CUT : PYR_SEAM_MIDDLE;
    return cut || !strcasecmp(text, "nearest-feature-transform") || !strcasecmp(text, "nft");
}

static const char *const seam_words[] = {[PYR_SEAM_CUT] = "cut", [PYR_SEAM_MIDDLE] = "middle"};
static const struct value_type seam_value = CHOICE(seam_words);
static const struct value_type place_value =
    CUSTOM(parse_place, "X,Y, each from -1048576 to 1048576");
static const struct value_type generator_value =
    CUSTOM(parse_generator, "graph-cut|nearest-feature-transform");

static const struct option_spec options[] = {
    {0, "place", "X,Y", &place_value, &places, "position a layer; give once for each, in order"},
    {0, "seam", NULL, &seam_value, &mosaic.seam, "route seams round differences, or midway (cut)"},
    {0, "seams", "FILE", &picture_output_value, &seams_path,
     "also write a copy with the seams drawn in red"},
    {0, "equalize", NULL, NULL, &mosaic.equalize, "first match the layers' brightness and colour"},
    {0},
};

static bool no_optimize;
static const char other_optimizer[] = "it tunes enblend's own search for seams";

static const struct option_spec enblend_options[] = {
    {0, "no-optimize", NULL, NULL, &no_optimize, NULL},
    {0, "optimize", NULL, &ignored_value, NULL, NULL},
    {0, "fine-mask", NULL, NULL, &mosaic.fine_seams,
     "place seams to the exact pixel, which is slower"},
    {0, "coarse-mask", "[=FACTOR]", &ignored_value, NULL, NULL},
    {0, "primary-seam-generator", "ALGORITHM", &generator_value, &mosaic.seam, NULL},
    {'a', "pre-assemble", NULL, &ignored_value, NULL, NULL}, /* all layers are taken at once */
    {0, "no-pre-assemble", NULL, &ignored_value, NULL, NULL},
    {'x', "checkpoint", NULL, &refused_value, NULL, "there are no partial results"},
    {0, "visualize", "[=TEMPLATE]", &refused_value, NULL, "--seams FILE draws the seams"},
    {0, "image-difference", "ALGORITHM", &refused_value, NULL, other_optimizer},
    {0, "optimizer-weights", "WEIGHTS", &refused_value, NULL, other_optimizer},
    {0, "mask-vectorize", "LENGTH", &refused_value, NULL, other_optimizer},
    {0, "anneal", "TAU", &refused_value, NULL, other_optimizer},
    {0, "dijkstra", "RADIUS", &refused_value, NULL, other_optimizer},
    {0},
};

static bool run(const struct task *task)
{
    const pyr_frames *layers = read_frames(task);
    if (layers && places.count && places.count != pyr_frame_count(layers))
        usage_error("give --place once for each layer: there are %zu layers and %zu places",
                    pyr_frame_count(layers), places.count);
    struct pyr_mosaic chosen = mosaic;
    chosen.places = places.place;
    chosen.width = hugin.width;
    chosen.height = hugin.height;
    chosen.x = hugin.x;
    chosen.y = hugin.y;
    chosen.wrap = hugin.wrap;
    chosen.seam = no_optimize ? PYR_SEAM_MIDDLE : mosaic.seam;
    chosen.levels = shared.scheme.levels;
    chosen.linear = shared.linear;
    const pyr_image *seams = NULL;
    chosen.seam_map = seams_path ? &seams : NULL;
    chosen.outcomes = result_outcomes();
    const pyr_image *picture = pyr_mosaic(layers, &chosen);
    return (!seams_path || pyr_write(seams, seams_path, NULL)) && write_image(task, picture);
}

int main(int argc, char **argv)
{
    static const struct option_spec *const tables[] = {
        options,        enblend_options, hugin_options, linear_options,
        output_options, image_options,   NULL};
    static const struct tool tool = {
        .name = "pyr-mosaic",
        .usage = "LAYER|FOLDER|@LIST...",
        .summary = "Join placed layers into one picture: find the seams, and blend across them.",
        .examples = "pyr-mosaic layer*.tif -o panorama.tif\n"
                    "pyr-mosaic --place 0,0 --place 600,20 left.jpg right.jpg -o both.png",
        .options = tables,
        .kind = "mosaic",
        .most_inputs = SIZE_MAX,
        .run = run,
    };
    shared.settings.max_frames = PYR_MAX_LAYERS;
    return tool_main(&tool, argc, argv);
}
