#include <math.h>

#include "common/tool.h"

static struct pyr_sift sift = {.stretch = true};
static double ratio;
static bool homography, template;
static const char *drawing;

static const char *const norms[] = {[PYR_NORM_ROOT] = "root", [PYR_NORM_L2] = "l2"};
static const struct value_type norm_value = CHOICE(norms);
static const struct value_type count_value = WHOLE(1, INFINITY, "a whole number from 1 up");
static const struct value_type ratio_value = REAL(ABOVE_ZERO, 1, "a number above 0, up to 1");

static const struct option_spec options[] = {
    {0, "ratio", "R", &ratio_value, &ratio, "lower keeps only clearer matches; up to 1 (0.8)"},
    {0, "homography", NULL, NULL, &homography, "print the 3x3 perspective transform from A to B"},
    {0, "draw", "FILE", &picture_output_value, &drawing, "also write a picture of the pairs"},
    {0, "max-features", "N", &count_value, &sift.max_features,
     "use the N strongest keypoints of each input"},
    {0, "norm", NULL, &norm_value, &sift.norm, "RootSIFT, or Lowe's descriptor (root)"},
    {0, "template", NULL, NULL, &template, "find picture A inside B; print x, y and score"},
    {0},
};

static void check(size_t operands)
{
    if (operands != 2)
        usage_error("give two files, A and B; use -o FILE for the output");
    if (template && (ratio > 0 || homography || drawing || sift.max_features || sift.norm))
        usage_error("--template uses no keypoints, and takes none of their options");
    shared.writes_text = true;
}

static bool find_template(const struct task *task)
{
    const pyr_image *patch = pyr_read(task->job, task->inputs[0]);
    double place[3];
    return pyr_locate(patch, pyr_read(task->job, task->inputs[1]), place) &&
           pyr_write_numbers(task->job, place, 1, 3, task->output);
}

/* The drawing comes first, since a reader of the text may stop early. */
static bool match_keypoints(const struct task *task)
{
    const pyr_image *pictures[2] = {NULL};
    const pyr_keypoints *keypoints[2];
    for (size_t i = 0; i < 2; i++) {
        if (drawing)
            pictures[i] = pyr_keep(as_picture(pyr_read(task->job, task->inputs[i])));
        keypoints[i] = drawing ? pyr_sift(pictures[i], &sift)
                               : pyr_read_keypoints(task->job, task->inputs[i], &sift);
    }
    double matrix[9] = {0};
    const pyr_matches *matches =
        homography ? pyr_match_homography(keypoints[0], keypoints[1], ratio, matrix)
                   : pyr_match(keypoints[0], keypoints[1], ratio);
    if (drawing)
        pyr_write(pyr_draw_matches(pictures[0], pictures[1], matches), drawing, NULL);
    return homography ? pyr_write_numbers(task->job, matrix, 3, 3, task->output)
                      : pyr_write_matches(matches, task->output);
}

static bool run(const struct task *task)
{
    return template ? find_template(task) : match_keypoints(task);
}

int main(int argc, char **argv)
{
    static const struct option_spec *const tables[] = {options, output_options, NULL};
    static const struct tool tool = {
        .name = "pyr-match",
        .usage = "A B\n--template PATCH PICTURE",
        .summary = "Match two pictures, or their keypoint files; or find a patch in a picture.",
        .examples = "pyr-match a.png b.png -o pairs.tsv\n"
                    "pyr-match --homography --draw pairs.png a.png b.png\n"
                    "pyr-match --template patch.png photo.jpg",
        .options = tables,
        .most_inputs = 2,
        .check = check,
        .run = run,
    };
    return tool_main(&tool, argc, argv);
}
