#include "common/result.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/files.h"
#include "common/report.h"
#include "common/text.h"

const struct option_spec report_options[] = {
    {0, "report", "FILE", &text_output_value, &shared.report,
     "write a line of JSON about each result"},
    {0},
};

static struct result {
    const char *kind, *output;
    struct files names, warnings; /* as lists of strings */
    struct pyr_outcome *outcomes;
    size_t pages;
    char *error;
} result;

void result_reset(void)
{
    files_free(&result.names);
    files_free(&result.warnings);
    free(result.outcomes);
    free(result.error);
    result = (struct result){0};
}

void result_warning(const char *text)
{
    if (shared.report)
        files_append(&result.warnings, text);
}

void result_error(const char *text)
{
    if (!result.error)
        result.error = strdup(text); /* the error may be a lack of memory */
}

void result_kind(const char *kind)
{
    result.kind = kind;
}

void result_output(const char *path)
{
    result.output = path;
}

void result_frames(const pyr_frames *frames)
{
    const size_t count = pyr_frame_count(frames);
    result.outcomes = must_have(calloc(count + 1, sizeof *result.outcomes));
    const char *name = NULL;
    for (size_t i = 0; shared.report && i < count && (name = pyr_frame_name(frames, i)); i++)
        files_append(&result.names, name);
}

void result_page_count(size_t count)
{
    result.pages = count;
}

struct pyr_outcome *result_outcomes(void)
{
    return result.outcomes;
}

static void put_number(FILE *json, const char *key, double value)
{
    if (isfinite(value))
        (void)fprintf(json, ", \"%s\": %.3f", key, value);
}

static void put_frame(FILE *json, const char *name, const struct pyr_outcome *outcome, bool failed)
{
    put_json_text(json, "{\"name\": ", name);
    (void)fprintf(json, ", \"used\": %s", failed || outcome->reason ? "false" : "true");
    if (outcome->reason)
        put_json_text(json, ", \"reason\": ", outcome->reason);
    if (outcome->has_place) {
        put_number(json, "x", outcome->x);
        put_number(json, "y", outcome->y);
    }
    if (outcome->has_residual)
        put_number(json, "residual", outcome->residual);
    (void)fputc('}', json);
}

static void put_frames(FILE *json, const struct task *task, bool failed)
{
    static const struct pyr_outcome used;
    const size_t listed = result.names.count, pages = result.pages > 1 ? result.pages : 0;
    for (size_t i = 0; i < (listed ? listed : pages ? pages : task->count); i++) {
        char *page = pages ? new_string("%s[%zu]", task->inputs[0], i) : NULL;
        const char *name = listed ? result.names.file[i].path : page ? page : task->inputs[i];
        (void)fputs(i ? ", " : "", json);
        put_frame(json, name, listed ? &result.outcomes[i] : &used, failed);
        free(page);
    }
}

static void put_reference(FILE *json)
{
    size_t i = 0;
    while (i < result.names.count && !result.outcomes[i].is_reference)
        i++;
    if (i < result.names.count)
        (void)fprintf(json, "%zu", i);
    else
        (void)fputs("null", json);
}

static const char *output_of(const struct task *task)
{
    if (result.output || task->output)
        return result.output ? result.output : task->output;
    for (size_t i = 0; shared.skips_output && i < shared.option_output_count; i++)
        if (shared.option_outputs[i].path != shared.report)
            return shared.option_outputs[i].path;
    return shared.output_dir ? shared.output_dir : "-";
}

char *result_line(const struct task *task, bool failed)
{
    char *line = NULL;
    size_t size = 0;
    FILE *json = must_have(open_memstream(&line, &size));
    const char *kind = result.kind ? result.kind : task->tool->kind;
    put_json_text(json, "{\"output\": ", output_of(task));
    put_json_text(json, ", \"kind\": ", kind ? kind : "single");
    (void)fputs(", \"reference\": ", json);
    put_reference(json);
    (void)fputs(", \"frames\": [", json);
    put_frames(json, task, failed);
    (void)fputs("], \"warnings\": [", json);
    for (size_t i = 0; i < result.warnings.count; i++)
        put_json_text(json, i ? ", " : "", result.warnings.file[i].path);
    (void)fputc(']', json);
    if (failed)
        put_json_text(json,
                      ", \"error\": ", result.error ? result.error : "it stopped before its end");
    (void)fputs("}\n", json);
    const bool whole = !ferror(json);
    return must_have(fclose(json) || !whole ? NULL : line);
}
