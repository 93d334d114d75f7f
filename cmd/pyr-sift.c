#include <math.h>
#include <string.h>

#include "common/tool.h"

static struct pyr_sift sift;
static enum pyr_keypoint_format format;
static const char *drawing;

/* Octave -1 is the first that there is. */
static bool parse_octave(const struct value_type *type, const char *text, void *target)
{
    size_t *skipped = target, octave = 0;
    const bool doubled = !strcmp(text, "-1");
    if (!doubled && !parse_whole(type, text, &octave))
        return false;
    *skipped = doubled ? 0 : octave + 1;
    return true;
}

static const char *const formats[] = {
    [PYR_KEYPOINTS_TSV] = "tsv", [PYR_KEYPOINTS_LOWE] = "lowe", [PYR_KEYPOINTS_COLMAP] = "colmap"};
static const char *const norms[] = {[PYR_NORM_ROOT] = "root", [PYR_NORM_L2] = "l2"};
static const struct value_type format_value = CHOICE(formats), norm_value = CHOICE(norms);
static const struct value_type count_value = WHOLE(1, INFINITY, "a whole number from 1 up");
static const struct value_type edge_value = REAL(1, 1e9, "a number from 1 up");
static const struct value_type contrast_value = {
    .takes = "a number above 0 and up to 1, such as 0.03 or 0.04/3",
    .parse = parse_ratio,
    .least = ABOVE_ZERO,
    .most = 1};
static const struct value_type octave_value = {
    .takes = "a whole number from -1 to 20", .parse = parse_octave, .least = 0, .most = 20};

static const struct option_spec options[] = {
    {0, "contrast", "C", &contrast_value, &sift.contrast,
     "drop keypoints with less contrast (0.04/3)"},
    {0, "edge", "R", &edge_value, &sift.edge, "lower drops more keypoints along edges (10)"},
    {0, "max-features", "N", &count_value, &sift.max_features,
     "keep only the N strongest keypoints"},
    {0, "first-octave", "O", &octave_value, &sift.skip_octaves,
     "-1 doubles the picture, 1 halves it (-1)"},
    {0, "norm", NULL, &norm_value, &sift.norm, "RootSIFT, or Lowe's descriptor (root)"},
    {0, "draw", "FILE", &picture_output_value, &drawing, "also write a picture of the keypoints"},
    {'f', "format", NULL, &format_value, &format, "layout of the text (tsv)"},
    {0},
};

static void check(size_t operands)
{
    (void)operands;
    if (drawing && shared.output_dir)
        usage_error("--draw takes one picture, and does not go with -O");
    shared.writes_text = true;
}

/* The drawing comes first, since a reader of the text may stop early. */
static bool run(const struct task *task)
{
    const pyr_image *picture = as_picture(pyr_read(task->job, task->inputs[0]));
    const pyr_keypoints *keypoints = pyr_sift(drawing ? pyr_keep(picture) : picture, &sift);
    if (drawing)
        pyr_write(pyr_draw_keypoints(picture, keypoints), drawing, NULL);
    return pyr_write_keypoints(keypoints, task->output, format);
}

static struct suffix suffix(const char *of_format, bool from_stream)
{
    static const struct suffix suffixes[] = {
        [PYR_KEYPOINTS_TSV] = {.extension = ".tsv"},
        [PYR_KEYPOINTS_LOWE] = {.extension = ".key"},
        [PYR_KEYPOINTS_COLMAP] = {.extension = ".txt", .appended = true}};
    (void)of_format;
    (void)from_stream;
    return suffixes[format];
}

int main(int argc, char **argv)
{
    static const struct option_spec *const tables[] = {options, output_options, batch_options,
                                                       NULL};
    static const struct tool tool = {
        .name = "pyr-sift",
        .usage = "[FILE]",
        .summary = "Find a picture's scale-invariant keypoints, and describe them.",
        .examples = "pyr-sift photo.jpg -o photo.tsv\n"
                    "pyr-sift --max-features 500 --draw keypoints.png photo.jpg | cut -f 1-4\n"
                    "pyr-sift -f lowe --norm l2 -O keys/ photos/",
        .options = tables,
        .most_inputs = 1,
        .check = check,
        .run = run,
        .suffix = suffix,
    };
    return tool_main(&tool, argc, argv);
}
