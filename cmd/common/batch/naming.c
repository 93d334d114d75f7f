#include "common/batch/naming.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/task.h"

struct suffix same_suffix(const char *of_format, bool from_stream)
{
    return from_stream && of_format ? pyramid_suffix(of_format, true)
                                    : (struct suffix){.extension = of_format};
}

struct suffix pyramid_suffix(const char *of_format, bool from_stream)
{
    struct pyr_format_info format;
    (void)from_stream;
    if (!pyr_format_info(shared.writing.format, &format))
        return (struct suffix){.extension = ".pyr"};
    return (struct suffix){.extension = of_format, .numbered = !format.pages};
}

struct suffix picture_suffix(const char *of_format, bool from_stream)
{
    return (struct suffix){.extension = from_stream && !of_format ? ".png" : of_format};
}

struct suffix radiance_suffix(const char *of_format, bool from_stream)
{
    return picture_suffix(shared.hdr && !of_format ? ".exr" : of_format, from_stream);
}

enum pyr_format writable_format(enum pyr_format format)
{
    struct pyr_format_info info;
    return pyr_format_info(format, &info) ? info.substitute : format;
}

/* An input's own extension, unless its format can only be read. */
static const char *writable_extension(const char *name)
{
    struct pyr_format_info info;
    const enum pyr_format named = pyr_format_of_name(name), written = writable_format(named);
    return written != named && pyr_format_info(written, &info) ? info.extension
                                                               : extension_of(name);
}

/* The suffix of the output for an input called `name`. */
static struct suffix choose_suffix(const struct tool *tool, const char *name, bool is_pyramid)
{
    struct pyr_format_info asked = {0};
    (void)pyr_format_info(shared.writing.format, &asked);
    const char *own = extension_of(name);
    const bool from_stream = is_pyramid || !strcasecmp(own, ".pyr");
    struct suffix suffix =
        (tool->suffix ? tool->suffix : picture_suffix)(asked.extension, from_stream);
    const enum pyr_format named = pyr_format_of_name(name);
    if (!suffix.extension)
        suffix.extension = writable_extension(name);
    else if (!suffix.numbered && suffix.extension == asked.extension &&
             named == shared.writing.format)
        suffix.extension = own; /* -f jpeg leaves a.JPEG as it is spelt */
    return suffix;
}

static struct output_name with_suffix(const struct file *file, struct suffix suffix)
{
    const char *name = file->name, *end = suffix.appended ? strchr(name, '\0') : extension_of(name);
    char *own = new_string("%.*s%s%s", (int)(end - name), name, suffix.numbered ? "-%d" : "",
                           suffix.extension);
    char *path = join_path(shared.output_dir, own);
    free(own);
    return (struct output_name){.path = path, .numbered = suffix.numbered, .input = file->path};
}

struct output_name name_output(const struct tool *tool, const struct file *file, bool is_pyramid)
{
    return with_suffix(file, choose_suffix(tool, file->name, is_pyramid));
}

struct output_name name_pages(const struct tool *tool, const struct file *file)
{
    struct suffix suffix = choose_suffix(tool, file->name, false);
    suffix.numbered = true;
    return with_suffix(file, suffix);
}

char *level_path(const struct output_name *output, size_t level)
{
    return output->numbered ? numbered_name(output->path, level) : new_string("%s", output->path);
}

struct timespec newest_input(const struct task *task)
{
    struct timespec newest = {0};
    const char *path = NULL;
    for (size_t i = 0; (path = path_to_read(task->inputs, task->count, i)); i++) {
        struct stat status;
        if (!stat(path, &status) && S_ISREG(status.st_mode) && is_before(newest, status.st_mtim))
            newest = status.st_mtim;
    }
    return newest;
}

/* Deep Zoom's descriptor stands for its folder, and its page if one is asked for. */
static bool lacks_companion(const char *path)
{
    const char *extension = extension_of(path);
    bool lacks = false;
    for (int page = 0; shared.tiles && !strcmp(extension, ".dzi") && page <= shared.tiles->html;
         page++) {
        char *name = new_string("%.*s%s", (int)(extension - path), path, page ? ".html" : "_files");
        lacks |= access(name, F_OK) != 0;
        free(name);
    }
    return lacks;
}

bool output_is_finished(const struct output_name *output, struct timespec newest_input)
{
    const size_t most = !output->path ? 0 : output->numbered ? PYR_MAX_LEVELS : 1;
    size_t found = 0;
    for (struct stat status; found < most; found++) {
        char *path = level_path(output, found);
        const bool exists = !stat(path, &status);
        free(path);
        if (!exists)
            break;
        if (S_ISREG(status.st_mode) && (!status.st_size || is_before(status.st_mtim, newest_input)))
            return false;
    }
    return found > 0 && !lacks_companion(output->path);
}

void free_output_names(struct output_name *outputs, size_t count)
{
    for (size_t i = 0; i < count; i++)
        free(outputs[i].path);
    free(outputs);
}
