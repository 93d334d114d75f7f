#include <float.h>
#include <stdint.h>

#include "common/report.h"
#include "common/tool.h"

enum { MOST_WEIGHTS = 256 };

static double feather;
static struct split split;
static struct position at;
static const char *weights[MOST_WEIGHTS];
static size_t weight_count;

static bool add_weight(const struct value_type *type, const char *text, void *target)
{
    (void)type, (void)target;
    return weight_count < MOST_WEIGHTS && input_value.parse(NULL, text, &weights[weight_count++]);
}

static const struct value_type weight_value = CUSTOM(add_weight, "a file, up to 256 times");
static const struct value_type feather_value =
    REAL(ABOVE_ZERO, 16384, "a width above 0, up to 16384");

static const struct option_spec options[] = {
    {0, "split", "x|y[:PERCENT]", &split_value, &split,
     "take the left (x) or top (y) from A, to here (50%)"},
    {0, "at", "X,Y", &position_value, &at, "paste A into B, with its top-left corner here"},
    {0, "feather", "WIDTH", &feather_value, &feather, "use a plain cross-fade of this many pixels"},
    {'w', "weight", "FILE", &weight_value, NULL, "blend many pictures: give one mask for each"},
    {0},
};

static void check(size_t operands)
{
    if (weight_count && (split.axis || at.given))
        usage_error("--weight goes with neither --split nor --at");
    if (weight_count && weight_count != operands)
        usage_error("give one --weight for each input, not %zu for %zu; and -o FILE for the output",
                    weight_count, operands);
    if (split.axis && operands != 2)
        usage_error(
            "--split takes the place of the mask: give A and B only, and -o FILE for the output");
    if (!weight_count && operands != 3 && (operands != 2 || !(split.axis || at.given)))
        usage_error(
            "give A, B and MASK; or A and B with --split or --at; and -o FILE for the output");
    if (feather > 0 && feather < 1)
        warning("--feather counts pixels, so %g leaves a hard edge", feather);
}

static struct pyr_blend chosen_blend(void)
{
    return (struct pyr_blend){
        .scheme = shared.scheme,
        .split = split.axis == 'x'   ? PYR_SPLIT_X
                 : split.axis == 'y' ? PYR_SPLIT_Y
                                     : PYR_SPLIT_NONE,
        .share = split.share > 0 ? split.share : DBL_MIN, /* 0 would be the default */
        .place = at.given,
        .x = at.x,
        .y = at.y,
        .feather = feather,
    };
}

static const pyr_image *blend_by_weights(const struct task *task, const struct pyr_blend *blend)
{
    const pyr_image *images[MOST_WEIGHTS], *weight_images[MOST_WEIGHTS];
    for (size_t i = 0; i < weight_count; i++) {
        images[i] = in_chosen_light(pyr_read(task->job, task->inputs[i]));
        weight_images[i] = pyr_read(task->job, weights[i]);
    }
    return pyr_blend_weighted(images, weight_images, weight_count, blend);
}

/* The library would refuse this too, but cannot name the option. */
static bool sizes_match(const struct task *task, const pyr_image *a, const pyr_image *b)
{
    struct pyr_shape first, second;
    if (at.given || !pyr_shape(a, 0, &first) || !pyr_shape(b, 0, &second) ||
        first.kind != PYR_PICTURE || second.kind != PYR_PICTURE ||
        (first.width == second.width && first.height == second.height))
        return true;
    report("%s: is %zux%zu, but %s is %zux%zu; the sizes must match, so use pyr-resize --fill "
           "%zux%zu, or place A on B with --at X,Y",
           task->inputs[1], second.width, second.height, task->inputs[0], first.width, first.height,
           first.width, first.height);
    return false;
}

static bool run(const struct task *task)
{
    const struct pyr_blend blend = chosen_blend();
    if (weight_count)
        return write_image(task, blend_by_weights(task, &blend));
    const pyr_image *a = in_chosen_light(pyr_read(task->job, task->inputs[0]));
    const pyr_image *b = in_chosen_light(pyr_read(task->job, task->inputs[1]));
    const pyr_image *mask = task->count > 2 ? pyr_read(task->job, task->inputs[2]) : NULL;
    return sizes_match(task, a, b) && write_image(task, pyr_blend(a, b, mask, &blend));
}

int main(int argc, char **argv)
{
    static const struct option_spec *const tables[] = {
        options, scheme_options, linear_options, stream_options, output_options, image_options,
        NULL};
    static const struct tool tool = {
        .name = "pyr-blend",
        .usage = "A B MASK\n--split x|y[:PERCENT] A B\n--at X,Y A B [MASK]\n-w WEIGHT... FILE...",
        .summary = "Blend pictures without a seam. White in the mask selects A.",
        .examples = "pyr-blend apple.jpg orange.jpg mask.png -o both.png\n"
                    "pyr-blend --split x apple.jpg orange.jpg -o halves.png\n"
                    "pyr-blend --at 40,30 cutout.png photo.jpg -o placed.jpg",
        .options = tables,
        .most_inputs = SIZE_MAX,
        .flattens = true,
        .check = check,
        .run = run,
    };
    return tool_main(&tool, argc, argv);
}
