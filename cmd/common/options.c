#include "options.h"

#include <getopt.h>
#include <string.h>

enum { MOST_OPTIONS = 64, FIRST_LONG_ONLY = 256, WORDS_SIZE = 128, HELP_COLUMN = 28 };

/* The tool's options in order, the general ones last. */
static size_t list_options(const struct tool *tool, const struct option_spec **list)
{
    size_t count = 0;
    for (const struct option_spec *const *table = tool->options;; table++) {
        for (const struct option_spec *o = *table ? *table : general_options; o->name; o++)
            if (count < MOST_OPTIONS)
                list[count++] = o;
        if (!*table)
            return count;
    }
}

bool takes_options(const struct tool *tool, const struct option_spec *table)
{
    const struct option_spec *const *own = tool->options;
    while (*own && *own != table)
        own++;
    return *own;
}

static const char *join_words(const struct value_type *type, char text[WORDS_SIZE])
{
    *text = '\0';
    const char *word = NULL;
    for (unsigned i = 0; choice_word(type, i, &word); i++) {
        const size_t used = strlen(text);
        if (word)
            (void)snprintf(text + used, WORDS_SIZE - used, "%s%s", used ? "|" : "", word);
    }
    return text;
}

static const char *what_it_takes(const struct value_type *type, char text[WORDS_SIZE])
{
    return type->words || type->word_at ? join_words(type, text) : type->takes;
}

void parse_value(const char *prefix, const char *source, const struct value_type *type,
                 const char *text, void *target)
{
    char words[WORDS_SIZE];
    if (!type->parse(type, text, target))
        usage_error("%s%s takes %s, not '%s'", prefix, source, what_it_takes(type, words), text);
}

static int code_of(const struct option_spec *const *list, size_t index)
{
    return list[index]->letter ? list[index]->letter : FIRST_LONG_ONLY + (int)index;
}

static const struct option_spec *find(const struct option_spec *const *list, size_t count, int code)
{
    for (size_t i = 0; i < count; i++)
        if (code_of(list, i) == code)
            return list[i];
    return NULL;
}

_Noreturn static void refuse(const struct tool *tool, const struct option_spec *known,
                             const char *argument)
{
    char words[WORDS_SIZE];
    if (known)
        usage_error("--%s takes %s", known->name,
                    known->type ? what_it_takes(known->type, words) : "no value");
    if (optopt)
        usage_error("unknown option -%c; try %s --help", optopt, tool->name);
    usage_error("unknown or ambiguous option %s; try %s --help", argument, tool->name);
}

int parse_options(const struct tool *tool, int argc, char **argv)
{
    const struct option_spec *list[MOST_OPTIONS];
    struct option longs[MOST_OPTIONS + 1] = {{0}};
    char shorts[2 * MOST_OPTIONS + 2] = ":", *next = shorts + 1;
    const size_t count = list_options(tool, list);
    for (size_t i = 0; i < count; i++) {
        longs[i] = (struct option){list[i]->name, list[i]->type ? required_argument : no_argument,
                                   NULL, code_of(list, i)};
        if (list[i]->letter)
            *next++ = list[i]->letter;
        if (list[i]->letter && list[i]->type)
            *next++ = ':';
    }
    for (int code = 0; (code = getopt_long(argc, argv, shorts, longs, NULL)) != -1;) {
        const struct option_spec *option = find(list, count, code);
        if (!option)
            refuse(tool, find(list, count, optopt), argv[optind - 1]);
        if (option->type)
            parse_value("--", option->name, option->type, optarg, option->target);
        else
            *(bool *)option->target = true;
    }
    return optind;
}

void print_usage(FILE *stream, const struct tool *tool)
{
    const char *lead = "usage:";
    for (const char *form = tool->usage; *form; lead = "      ") {
        const size_t length = strcspn(form, "\n");
        (void)fprintf(stream, "%s %s [OPTION]... %.*s\n", lead, tool->name, (int)length, form);
        form += length + (form[length] != '\0');
    }
    if (takes_options(tool, batch_options))
        (void)fprintf(stream, "%s %s [OPTION]... -O DIR FILE|FOLDER...\n", lead, tool->name);
    (void)fprintf(stream, "%s\n", tool->summary);
}

static void print_option(const struct option_spec *option)
{
    char words[WORDS_SIZE];
    const char *value = option->value  ? option->value
                        : option->type ? join_words(option->type, words)
                                       : "";
    int used = option->letter ? printf("  -%c, ", option->letter) : printf("      ");
    used += printf("--%s%s%s", option->name, *value ? " " : "", value);
    if (used > HELP_COLUMN - 2)
        used = printf("\n") - 1;
    printf("%*s%s\n", HELP_COLUMN - used, "", option->help);
}

void print_help(const struct tool *tool)
{
    const struct option_spec *list[MOST_OPTIONS];
    const size_t count = list_options(tool, list);
    print_usage(stdout, tool);
    printf("\nOptions, with defaults in brackets. See also: man %s, man 7 pyr.\n", tool->name);
    for (size_t i = 0; i < count; i++)
        print_option(list[i]);
    printf("\nExamples:\n");
    for (const char *line = tool->examples; *line;) {
        const size_t length = strcspn(line, "\n");
        printf("  %.*s\n", (int)length, line);
        line += length + (line[length] != '\0');
    }
}
