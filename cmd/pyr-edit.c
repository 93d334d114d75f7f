#include "common/report.h"
#include "common/tool.h"

enum { MOST_EDITS = 256 };

static struct pyr_edit edits[MOST_EDITS];
static const char *files[MOST_EDITS]; /* of the replacements */
static size_t count;
static const char *mask;

/* The option's target is its action. Thresholds and steps are given in 1/255 of full scale. */
static bool add_edit(const struct value_type *type, const char *text, void *target)
{
    if (count == MOST_EDITS)
        usage_error("there may be at most %d edits", MOST_EDITS);
    struct pyr_edit *edit = &edits[count];
    const char **file = &files[count++];
    edit->action = *(const enum pyr_action *)target;
    text = scan_levels(text, &edit->first, &edit->last);
    if (text && edit->action == PYR_REPLACE)
        return (edit->first == edit->last || edit->last == PYR_LAST_LEVEL) &&
               input_value.parse(NULL, text, file);
    if (!text || !parse_real(type, text, &edit->amount))
        return false;
    if (edit->action == PYR_THRESHOLD && edit->amount > 0 && edit->amount < 0.25)
        defer_warning("--threshold counts in 1/255 of full scale, so %s is very little; for that "
                      "share of white, give %.3g",
                      text, 255 * edit->amount);
    if (edit->action != PYR_GAIN)
        edit->amount /= 255;
    return true;
}

static bool set_mask(const struct value_type *type, const char *text, void *target)
{
    return !mask && input_value.parse(type, text, target);
}

static enum pyr_action actions[] = {PYR_GAIN, PYR_THRESHOLD, PYR_QUANTIZE, PYR_REPLACE};

static const struct value_type
    gain_value = {"LEVELS=G, such as 2=0.5, 0-3=1.8 or 4-=0", add_edit, -1e6, 1e6, NULL, 0, NULL},
    threshold_value = {"LEVELS=T with T from 0 up, such as 0-1=8", add_edit, 0, 1e6, NULL, 0, NULL},
    quantize_value =
        {"LEVELS=STEP with STEP above 0, such as 0=24", add_edit, 1e-6, 1e6, NULL, 0, NULL},
    replace_value = CUSTOM(add_edit, "K=FILE, such as 3=painted.png"),
    mask_value = CUSTOM(set_mask, "one file");

static const struct option_spec options[] = {
    {0, "gain", "LEVELS=G", &gain_value, &actions[PYR_GAIN],
     "multiply detail by G: above 1 sharpens"},
    {0, "threshold", "LEVELS=T", &threshold_value, &actions[PYR_THRESHOLD],
     "denoise: remove detail weaker than T out of 255"},
    {0, "quantize", "LEVELS=STEP", &quantize_value, &actions[PYR_QUANTIZE],
     "round detail to multiples of STEP out of 255"},
    {0, "replace", "K=FILE", &replace_value, &actions[PYR_REPLACE],
     "take level K from this file; finer detail stays"},
    {0, "mask", "FILE", &mask_value, &mask, "edit only where this mask is white"},
    {0},
};

static const pyr_image *transform(const struct task *task, const pyr_image *image)
{
    struct pyr_edit chosen[MOST_EDITS];
    for (size_t i = 0; i < count; i++) {
        chosen[i] = edits[i];
        chosen[i].picture = option_image(task, files[i]);
    }
    return pyr_edit(in_chosen_light(image), chosen, count, option_image(task, mask));
}

static bool is_pyramid(const struct pyr_shape *shape)
{
    return shape->kind != PYR_PICTURE;
}

static struct suffix suffix(const char *of_format, bool from_stream)
{
    return (from_stream ? pyramid_suffix : picture_suffix)(of_format, from_stream);
}

int main(int argc, char **argv)
{
    static const struct option_spec *const tables[] = {
        options, linear_options, stream_options, output_options, image_options, batch_options,
        NULL};
    static const struct tool tool = {
        .name = "pyr-edit",
        .usage = "[FILE]",
        .summary =
            "Sharpen, denoise or retouch a picture or a Laplacian pyramid. Edits apply in\n"
            "order. LEVELS is one level, or a range such as 0-2 or 3-; 0 is the finest detail.",
        .examples = "pyr-edit --gain 0-1=1.8 photo.jpg -o crisp.jpg\n"
                    "pyr-edit --gain 0-1=1.8 -O crisp/ photos/\n"
                    "pyr-lap photo.jpg | pyr-edit --threshold 0=8 | pyr-collapse -o calm.jpg",
        .options = tables,
        .most_inputs = 1,
        .transform = transform,
        .suffix = suffix,
        .is_pyramid = is_pyramid,
    };
    return tool_main(&tool, argc, argv);
}
