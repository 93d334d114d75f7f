/*
 * A list has a name a line. White space round a name is dropped, and so are empty lines and those
 * that start with #. A line that starts with @ names another list. Names are relative to the
 * list's folder. The comment "# glob: wildcard" (or "shell") turns on patterns.
 */

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "common/options/options.h"
#include "common/report.h"

enum { DEEPEST_NESTING = 16, LITERAL = -1 };

/* Sixteen lists that each name the next one ten times would have the last read 10^15 times. */
enum { MOST_REPEATS = 100 };

struct response_file {
    struct files *operands;
    const char *path;
    int depth;
    int glob_flags; /* or LITERAL */
};

static void read_list(struct files *operands, const char *path, int depth);

static bool exists(const char *path)
{
    return !access(path, F_OK);
}

static char *trim(char *text)
{
    text += strspn(text, " \t");
    size_t length = strlen(text);
    while (length && strchr(" \t", text[length - 1]))
        text[--length] = '\0';
    return text;
}

static char *beside_list(const struct response_file *list, const char *name)
{
    const int folder = *name == '/' ? 0 : (int)(base_name(list->path) - list->path);
    return new_string("%.*s%s", folder, list->path, name);
}

/* A new string. `ls photos/a* >/tmp/list` gives names that exist only from the working folder. */
static char *locate(const struct response_file *list, const char *name)
{
    char *path = beside_list(list, name);
    if (strcmp(path, "-") != 0 && (exists(path) || !exists(name)))
        return path;
    free(path);
    return new_string("%s", strcmp(name, "-") != 0 ? name : "./-");
}

static void read_comment(struct response_file *list, char *comment)
{
    char *colon = strchr(comment, ':');
    if (!colon)
        return;
    *colon = '\0';
    const char *key = trim(comment), *value = trim(colon + 1);
    if (strcasecmp(key, "glob") != 0 && strcasecmp(key, "globbing") != 0 &&
        strcasecmp(key, "filename-globbing") != 0)
        return;
    const bool shell = !strcasecmp(value, "shell") || !strcasecmp(value, "sh");
    list->glob_flags = shell                           ? GLOB_BRACE | GLOB_TILDE
                       : strcasecmp(value, "wildcard") ? LITERAL
                                                       : 0;
}

static int in_natural_order(const void *first, const void *second)
{
    return pyr_compare_names(*(char *const *)first, *(char *const *)second);
}

static bool add_matches(const struct response_file *list, const char *name)
{
    char *pattern = *name == '~' ? new_string("%s", name) : beside_list(list, name);
    glob_t found = {0};
    const bool any = !glob(pattern, list->glob_flags, NULL, &found);
    if (any)
        qsort(found.gl_pathv, found.gl_pathc, sizeof *found.gl_pathv, in_natural_order);
    for (size_t i = 0; any && i < found.gl_pathc; i++)
        files_append(list->operands, found.gl_pathv[i]);
    globfree(&found);
    free(pattern);
    return any;
}

static const char *read_name(const struct response_file *list, char *name)
{
    char *path = locate(list, name), *last = name + strlen(name) - 1;
    const bool found = exists(path);
    const char *fault = NULL;
    if (!found && *name == '"' && *last == '"' && last > name + 1) { /* as Windows copies a path */
        *last = '\0';
        fault = read_name(list, name + 1);
    } else if (!found && *name == '@' && name[1]) {
        char *inner = locate(list, trim(name + 1));
        read_list(list->operands, inner, list->depth + 1);
        free(inner);
    } else if (found || list->glob_flags == LITERAL || !add_matches(list, name)) {
        fault = found ? NULL : encoding_fault(name);
        files_append(list->operands, path);
    }
    free(path);
    return fault;
}

static const char *read_line(void *context, char *line, size_t size)
{
    struct response_file *list = context;
    if (strlen(line) < size)
        return "holds NUL bytes, so it is not UTF-8 text; save UTF-16 as UTF-8, or give names "
               "between NULs to --files0-from";
    const char *fault = NULL;
    while (line && !fault && !list->operands->incomplete) {
        char *text = trim(strsep(&line, "\r\n"));
        if (*text == '#')
            read_comment(list, text + 1);
        else if (*text)
            fault = read_name(list, text);
    }
    return fault;
}

static void read_list(struct files *operands, const char *path, int depth)
{
    static size_t readings;
    struct response_file list = {operands, path, depth, LITERAL};
    const char *fault = NULL;
    if (depth == DEEPEST_NESTING)
        fault = "the lists name each other without end";
    else if (depth && ++readings > lists_read()->count + MOST_REPEATS)
        fault = "the lists name each other over and over; name each list once";
    else if (strcmp(path, "-") != 0 && pyr_is_image(path))
        fault = "is an image, not a list of names; leave out the @";
    else
        fault = read_name_list(path, '\n', read_line, &list);
    if (fault) {
        report("@%s: %s", path, fault);
        operands->incomplete = true;
    }
}

void add_operand(struct files *operands, const char *operand)
{
    const size_t before = operands->count;
    if (strpbrk(operand, "\r\n") && !exists(operand))
        warning("%s: this name holds a line break; a list of names on lines is given as @FILE",
                operand);
    if (*operand != '@' || !operand[1] || exists(operand))
        files_append(operands, operand);
    else
        read_list(operands, operand + 1, 0);
    if (operands->count == before && !operands->incomplete) {
        report("%s: the list names no files", operand);
        operands->incomplete = true;
    }
}
