/*
 * The picture of -o may replace an input, as it appears only when it is whole. Nothing else may:
 * text or a drawing in place of a photograph is always a slip.
 */
#include "common/outputs.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "common/paths.h"
#include "common/report.h"

/* A series is checked this far past a missing file, since it may have been counted from 1. */
enum { LONGEST_GAP = 100 };

static bool declare(const char *text, void *target, enum output_kind kind)
{
    size_t i = 0;
    while (i < shared.option_output_count && shared.option_outputs[i].target != target)
        i++;
    if (i == MOST_OPTION_OUTPUTS)
        return false;
    shared.option_output_count += i == shared.option_output_count;
    shared.option_outputs[i] = (struct declared_output){text, kind, target};
    return file_value.parse(&file_value, text, target);
}

static bool parse_picture(const struct value_type *type, const char *text, void *target)
{
    (void)type;
    return declare(text, target, OUTPUT_PICTURE);
}

static bool parse_series(const struct value_type *type, const char *text, void *target)
{
    (void)type;
    return declare(text, target, OUTPUT_SERIES);
}

static bool parse_text(const struct value_type *type, const char *text, void *target)
{
    (void)type;
    return declare(text, target, OUTPUT_TEXT);
}

const struct value_type picture_output_value = CUSTOM(parse_picture, "a name"),
                        series_output_value = CUSTOM(parse_series, "a name"),
                        text_output_value = CUSTOM(parse_text, "a name");

static bool is_standard(const char *path)
{
    return !path || !strcmp(path, "-") || !strcmp(path, "/dev/stdout");
}

enum pyr_format output_format(void)
{
    if (shared.writing.format)
        return shared.writing.format;
    if (!is_standard(shared.output))
        return pyr_format_of_name(shared.output);
    char *name = realpath("/dev/stdout", NULL);
    const enum pyr_format format = name ? pyr_format_of_name(name) : PYR_FORMAT_AUTO;
    free(name);
    return format;
}

static bool is_operand(const char *operand, const char *path)
{
    return is_same_file(strcmp(operand, "-") != 0 ? operand : "/dev/stdin", path);
}

bool replaces_input(const struct task *task)
{
    if (is_standard(task->output))
        return false;
    for (size_t i = 0; i < task->count + shared.option_input_count; i++)
        if (is_operand(i < task->count ? task->inputs[i] : shared.option_inputs[i - task->count],
                       task->output))
            return true;
    return false;
}

/* An operand stands for a file if it is that file, or a folder that holds it as an image. */
static bool stands_for(const char *operand, const char *path)
{
    if (is_operand(operand, path))
        return true;
    char *folder = folder_of(path);
    const bool inside = is_same_file(operand, folder) && pyr_is_image(path);
    free(folder);
    return inside;
}

/* Returns whether the file exists. */
static bool check_is_no_input(const char *path, const char *const *inputs, size_t count)
{
    struct stat status;
    if (stat(path, &status) || !S_ISREG(status.st_mode))
        return false;
    for (size_t i = 0; i < count + shared.option_input_count; i++)
        if (stands_for(i < count ? inputs[i] : shared.option_inputs[i - count], path))
            usage_error("%s is an input, and would be overwritten; choose another name", path);
    return true;
}

static bool is_series(const struct declared_output *output)
{
    return output->kind == OUTPUT_SERIES && pyr_numbered_path(NULL, 0, output->path, 0);
}

static void check_spares_inputs(const struct declared_output *output, const char *const *inputs,
                                size_t count)
{
    static char *path; /* a refusal exits while it is in use */
    if (!is_series(output)) {
        check_is_no_input(output->path, inputs, count);
        return;
    }
    for (size_t number = 0, gap = 0; gap < LONGEST_GAP + count; number++) {
        path = numbered_name(output->path, number);
        gap = check_is_no_input(path, inputs, count) ? 0 : gap + 1;
        free(path);
    }
}

static void check_text_name(const char *path)
{
    struct stat status;
    if (!stat(path, &status) && !S_ISREG(status.st_mode))
        return;
    if (pyr_format_of_name(path))
        usage_error("%s: this output is text, and cannot have an image's extension; use .txt",
                    path);
    if (pyr_is_image(path))
        usage_error("%s is an image, and text would replace it; choose another name", path);
}

static bool is_same_output(const char *a, const char *b)
{
    struct stat status;
    if (is_standard(a) || is_standard(b))
        return is_standard(a) && is_standard(b);
    if (!stat(a, &status))
        return S_ISREG(status.st_mode) && is_same_file(a, b);
    char *first = folder_of(a), *second = folder_of(b);
    const bool same = !strcmp(base_name(a), base_name(b)) && is_same_file(first, second);
    free(first);
    free(second);
    return same;
}

/* Asks the library whether it could write there, so that a slip costs no work. */
static enum exit_status check_writable(const struct declared_output *output)
{
    struct pyr_output options = {0};
    if (output->kind == OUTPUT_RESULT)
        options = shared.writing;
    options.numbered = output->kind == OUTPUT_RESULT || output->kind == OUTPUT_SERIES;
    pyr_job *job = pyr_begin(&(struct pyr_settings){.threads = 1, .memory = 1});
    if (output->kind == OUTPUT_TEXT)
        pyr_check_text_output(job, output->path);
    else
        pyr_check_output(job, output->path, &options);
    const enum pyr_status status = pyr_status(job);
    if (status != PYR_OK)
        say_with_options(report, pyr_message(job));
    pyr_end(job);
    return status == PYR_OK ? EXIT_DONE : status == PYR_MISUSE ? EXIT_USAGE : EXIT_DATA;
}

/* As with `tool file >>file`: the frames that were written would be read as further ones. */
static void check_does_not_feed_itself(const char *const *inputs, size_t count)
{
    struct stat status;
    if (stat("/dev/stdout", &status) || !S_ISREG(status.st_mode) || !status.st_size)
        return;
    for (size_t i = 0; i < count; i++)
        if (is_operand(inputs[i], "/dev/stdout"))
            usage_error("%s is standard output too; to replace it, use -o", inputs[i]);
}

enum exit_status check_outputs(const char *const *inputs, size_t count)
{
    struct declared_output outputs[MOST_OPTION_OUTPUTS + 1];
    size_t total = shared.option_output_count;
    memcpy(outputs, shared.option_outputs, total * sizeof *outputs);
    if (!shared.output_dir && !shared.skips_output)
        outputs[total++] = (struct declared_output){
            shared.output, shared.writes_text ? OUTPUT_TEXT : OUTPUT_RESULT, NULL};
    for (const struct declared_output *output = outputs; output < outputs + total; output++) {
        for (const struct declared_output *other = outputs; other < output; other++)
            if (is_same_output(other->path, output->path))
                usage_error("%s would get two outputs, which need a file each",
                            is_standard(output->path) ? "standard output" : output->path);
        if (is_standard(output->path)) {
            check_does_not_feed_itself(inputs, count);
            continue;
        }
        if (output->kind != OUTPUT_RESULT)
            check_spares_inputs(output, inputs, count);
        if (output->kind == OUTPUT_TEXT)
            check_text_name(output->path);
    }
    enum exit_status status = EXIT_DONE;
    for (size_t i = 0; i < total && status == EXIT_DONE; i++)
        status = check_writable(&outputs[i]);
    return status;
}
