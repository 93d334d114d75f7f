#include <stdint.h>

#include "common/batch/batch.h"
#include "common/frames.h"
#include "common/outputs.h"
#include "common/result.h"
#include "common/task.h"

static struct pyr_stitch stitch;
static bool no_crop;
static struct box grid;
static struct angles turn;
static const char *project, *layers;

static const char *const projections[] = {[PYR_PROJECTION_AUTO] = "auto",
                                          [PYR_RECTILINEAR] = "rectilinear",
                                          [PYR_CYLINDRICAL] = "cylindrical",
                                          [PYR_EQUIRECTANGULAR] = "equirectangular"};
static const struct value_type projection_value = CHOICE(projections);
static const char *const lenses[] = {[PYR_LENS_AUTO] = "auto",
                                     [PYR_LENS_RECTILINEAR] = "rectilinear",
                                     [PYR_LENS_FISHEYE] = "fisheye"};
static const struct value_type lens_value = CHOICE(lenses);
static const struct value_type factor_value = {
    .takes = "a factor above 0, up to 10, such as 0.25, 1/4 or 25%",
    .parse = parse_ratio,
    .least = ABOVE_ZERO,
    .most = 10};

static const struct option_spec options[] = {
    {0, "projection", NULL, &projection_value, &stitch.projection,
     "how the view is flattened (auto)"},
    {0, "turn", "YAW,PITCH,ROLL", &angles_value, &turn, "turn the view right, up and clockwise"},
    {0, "lens", NULL, &lens_value, &stitch.lens, "the kind of lens (auto)"},
    {0, "flat", NULL, NULL, &stitch.flat, "join scans, pages or screenshots"},
    {0, "grid", "COLSxROWS", &grid_value, &grid, "join the tiles of a stage scan, row by row"},
    {0, "rigid", NULL, NULL, &stitch.rigid, "do not bend the photographs against parallax"},
    {0, "no-equalize", NULL, NULL, &stitch.no_equalize, "leave their exposures alone"},
    {0, "hdr", NULL, NULL, &shared.hdr, "make a radiance map, merging any brackets"},
    {0, "factor", "F", &factor_value, &stitch.factor,
     "scale the result; 1/4 gives a quick preview (1)"},
    {0, "crop", NULL, NULL, &stitch.crop, "crop to a filled rectangle (default for JPEG)"},
    {0, "no-crop", NULL, NULL, &no_crop, "keep the ragged outline (default otherwise)"},
    {0, "fill-gaps", NULL, NULL, &stitch.fill_gaps, "fill all that is uncovered, and crop nothing"},
    {0, "pto", "FILE", &text_output_value, &project,
     "write a Hugin project; a picture too only with -o"},
    {0, "layers", "NAME-%d.tif", &series_output_value, &layers,
     "write warped layers, to retouch for pyr-mosaic"},
    {0},
};

static void check(size_t operands)
{
    (void)operands;
    if (stitch.crop && no_crop)
        usage_error("give --crop or --no-crop, not both");
    if (stitch.crop && stitch.fill_gaps)
        usage_error("give --crop or --fill-gaps, not both");
    const char *flat = grid.width ? "--grid" : stitch.flat ? "--flat" : NULL;
    if (flat && stitch.projection > PYR_RECTILINEAR)
        usage_error("%s takes no --projection: the original is flat", flat);
    if (flat && stitch.lens == PYR_LENS_FISHEYE)
        usage_error("%s takes no --lens fisheye", flat);
    if (flat && (turn.yaw != 0 || turn.pitch != 0))
        usage_error("%s can only roll: give --turn 0,0,ROLL", flat);
    stitch.columns = grid.width, stitch.rows = grid.height;
    stitch.yaw = turn.yaw, stitch.pitch = turn.pitch, stitch.roll = turn.roll;
    struct pyr_format_info format;
    if (layers && !pyr_numbered_path(NULL, 0, layers, 0) &&
        pyr_format_info(pyr_format_of_name(layers), &format) && !format.pages)
        usage_error("%s: holds one picture; put %%d in the name for a file a layer", layers);
    shared.skips_output = (project || layers) && !shared.output && !output_format();
}

static bool write_layers(const struct task *task, const pyr_panorama *panorama)
{
    struct pyr_output writing = task->writing;
    writing.format = PYR_FORMAT_AUTO; /* -f is the panorama's */
    if (pyr_format_of_name(layers) != PYR_TIFF)
        writing.compression = PYR_COMPRESSION_NONE;
    return pyr_write_frames(pyr_panorama_layers(panorama), layers, &writing);
}

static size_t group(const char *const *paths, size_t count, size_t *firsts)
{
    return group_for_stitching(paths, count, firsts, &stitch);
}

/* Integers would clip scene light. Raw files keep it only with --hdr, or in a stage scan. */
static bool is_toned(const struct task *task, const pyr_image *first)
{
    struct pyr_shape shape;
    if (!pyr_shape(first, 0, &shape) || !(shared.hdr || shape.format == PYR_RAW))
        return false;
    return !(shared.hdr || grid.width) || !writes_floats(task, first);
}

static bool run(const struct task *task)
{
    struct pyr_stitch chosen = stitch;
    const pyr_frames *frames = read_frames(task);
    chosen.crop = stitch.crop || (destination_format_of(task, pyr_frame(frames, 0)) == PYR_JPEG &&
                                  !no_crop && !stitch.fill_gaps);
    chosen.rigid = stitch.rigid || (shared.skips_output && !layers); /* a project has no bend */
    chosen.hdr = shared.hdr;
    chosen.toned = is_toned(task, pyr_frame(frames, 0));
    chosen.outcomes = result_outcomes();
    const pyr_panorama *panorama = pyr_stitch(frames, &chosen);
    if (!panorama || (project && !pyr_write_pto(panorama, project)) ||
        (layers && !write_layers(task, panorama)))
        return false;
    return shared.skips_output || write_image(task, pyr_panorama_picture(panorama));
}

int main(int argc, char **argv)
{
    static const struct option_spec *const tables[] = {options, output_options, image_options,
                                                       batch_options, NULL};
    static const struct tool tool = {
        .name = "pyr-stitch",
        .usage = "FILE|FOLDER...",
        .summary = "Make a panorama from overlapping photographs, given in any order.",
        .examples = "pyr-stitch holiday/ -o panorama.jpg\n"
                    "pyr-stitch -O stitched/ trip/\n"
                    "pyr-stitch --flat scans/ -o map.png",
        .options = tables,
        .kind = "panorama",
        .most_inputs = SIZE_MAX,
        .check = check,
        .run = run,
        .suffix = radiance_suffix,
        .group = group,
    };
    shared.settings.max_frames = PYR_MAX_LAYERS;
    return tool_main(&tool, argc, argv);
}
