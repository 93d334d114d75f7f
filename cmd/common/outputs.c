/*
 * The picture of -o may replace an input, as it appears only when it is whole. Nothing else may:
 * text or a drawing in place of a photograph is always a slip.
 */
#include "common/outputs.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "common/options/options.h"
#include "common/report.h"
#include "common/task.h"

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

/* A file with another hard link outlives the name that the output takes. */
static bool is_replaced(const char *operand, const char *output)
{
    struct stat status;
    if (!is_operand(operand, output))
        return false;
    char *own = realpath(strcmp(operand, "-") != 0 ? operand : "/dev/stdin", NULL);
    char *target = realpath(output, NULL);
    const bool outlives =
        own && target && strcasecmp(own, target) != 0 && !stat(own, &status) && status.st_nlink > 1;
    free(own);
    free(target);
    return !outlives;
}

const char *replaced_input(const struct task *task)
{
    if (is_standard(task->output))
        return NULL;
    const char *operand = NULL;
    for (size_t i = 0; (operand = path_to_read(task->inputs, task->count, i)); i++)
        if (is_replaced(operand, task->output))
            return operand;
    return NULL;
}

bool check_text_output(pyr_job *job, const char *path)
{
    struct stat status;
    if (!pyr_check_text_output(job, path))
        return false;
    if (is_standard(path) || (!stat(path, &status) && !S_ISREG(status.st_mode)))
        return true;
    if (pyr_format_of_name(path))
        usage_error("%s: this output is text, and cannot have an image's extension; use .txt",
                    path);
    if (pyr_is_image(path))
        usage_error("%s is an image, and text would replace it; choose another name", path);
    return true;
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

/* Whether some number gives a series this name. The number is among the name's digits. */
static bool series_holds(const char *series, const char *path)
{
    bool holds = false;
    for (const char *at = path; at && *at && !holds; at++) {
        char *name =
            isdigit((unsigned char)*at) ? numbered_name(series, strtoul(at, NULL, 10)) : NULL;
        holds = name && *name && is_same_output(name, path);
        free(name);
    }
    return holds;
}

static bool outputs_clash(const struct declared_output *a, const struct declared_output *b)
{
    if (is_same_output(a->path, b->path))
        return true;
    if (a->kind != OUTPUT_RESULT)
        return b->kind == OUTPUT_SERIES && series_holds(b->path, a->path);
    char *first = numbered_name(a->path ? a->path : "", 0);
    const char *name = *first ? first : a->path;
    const bool clash =
        is_same_output(name, b->path) || (b->kind == OUTPUT_SERIES && series_holds(b->path, name));
    free(first);
    return clash;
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

struct output_list {
    struct declared_output output[MOST_OPTION_OUTPUTS + 1];
    size_t count;
};

static struct output_list list_outputs(void)
{
    struct output_list list = {.count = shared.option_output_count};
    memcpy(list.output, shared.option_outputs, list.count * sizeof *list.output);
    if (!shared.output_dir && !shared.skips_output)
        list.output[list.count++] = (struct declared_output){
            shared.output, shared.writes_text ? OUTPUT_TEXT : OUTPUT_RESULT, NULL};
    return list;
}

void check_output_names(const char *const *inputs, size_t count)
{
    const struct output_list list = list_outputs();
    const struct declared_output *end = list.output + list.count;
    for (const struct declared_output *output = list.output; output < end; output++) {
        for (const struct declared_output *other = list.output; other < end; other++)
            if (other != output && outputs_clash(output, other))
                usage_error("%s would get two outputs, which need a file each",
                            is_standard(output->path) ? "standard output" : output->path);
        if (is_standard(output->path))
            check_does_not_feed_itself(inputs, count);
    }
}

void protect_inputs(const struct task *task, const char *const *paths, size_t count)
{
    const bool may_replace = !shared.writes_text && !is_standard(task->output);
    const char *path = NULL;
    for (size_t i = 0; (path = path_to_read(paths, count, i)); i++)
        if (!may_replace || !is_operand(path, task->output))
            pyr_protect(task->job, path);
    const struct files *lists = lists_read();
    for (size_t i = 0; i < lists->count; i++)
        pyr_protect(task->job, lists->file[i].path);
}

bool check_outputs(pyr_job *job)
{
    const struct output_list list = list_outputs();
    for (const struct declared_output *o = list.output; o < list.output + list.count; o++) {
        struct pyr_output options =
            o->kind == OUTPUT_RESULT ? shared.writing : (struct pyr_output){0};
        options.numbered = o->kind == OUTPUT_RESULT || o->kind == OUTPUT_SERIES;
        if (o->kind == OUTPUT_RESULT && shared.tiles)
            pyr_check_tiles(job, o->path, shared.tiles, &options);
        else if (o->kind != OUTPUT_TEXT)
            pyr_check_output(job, o->path, &options);
        else
            check_text_output(job, o->path);
    }
    return pyr_status(job) == PYR_OK;
}

static bool is_pipe(const char *path)
{
    struct stat status;
    return !stat(is_standard(path) ? "/dev/stdout" : path, &status) &&
           (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode));
}

bool pipe_may_cut_off_outputs(void)
{
    const struct output_list list = list_outputs();
    size_t written = 0, early_pipes = 0;
    for (const struct declared_output *o = list.output; o < list.output + list.count; o++) {
        written += o->target != &shared.report;
        early_pipes += o->target && o->target != &shared.report && is_pipe(o->path);
    }
    return early_pipes && written > 1;
}
