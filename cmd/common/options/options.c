#include "common/options/options.h"

#include <getopt.h>
#include <string.h>

#include "common/report.h"

enum { MOST_OPTIONS = 128, FIRST_LONG_ONLY = 256, WORDS_SIZE = 128, HELP_COLUMN = 28 };

/* A tool's options in order, the general ones last. */
struct option_list {
    struct option_spec option[MOST_OPTIONS];
    size_t count;
};

/* An earlier option of the same name replaces this one. One of the same letter keeps the letter. */
static void add_option(struct option_list *list, struct option_spec option)
{
    for (size_t i = 0; i < list->count; i++) {
        if (!strcmp(list->option[i].name, option.name))
            return;
        if (list->option[i].letter == option.letter)
            option.letter = 0;
    }
    if (list->count == MOST_OPTIONS)
        usage_error("internal error: the tool has over %d options", MOST_OPTIONS);
    list->option[list->count++] = option;
}

static void list_options(const struct tool *tool, struct option_list *list)
{
    list->count = 0;
    for (const struct option_spec *const *table = tool->options; *table; table++)
        for (const struct option_spec *option = *table; option->name; option++)
            add_option(list, *option);
    if (tool->kind || takes_options(tool, batch_options))
        add_option(list, *report_options);
    for (const struct option_spec *option = general_options; option->name; option++)
        add_option(list, *option);
}

const struct value_type ignored_value = {.takes = "a value"}, refused_value = {.takes = "a value"};

/* Whether it is another program's option, which has no effect here. */
static bool is_foreign(const struct option_spec *option)
{
    return option->type == &ignored_value || option->type == &refused_value;
}

static int argument_kind(const struct option_spec *option)
{
    if (!option->type || (is_foreign(option) && !option->value))
        return no_argument;
    return option->value && !strncmp(option->value, "[=", 2) ? optional_argument
                                                             : required_argument;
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
    const char *unit = overlooked_unit(type, text);
    if (unit)
        defer_warning("%s%s %s %s", prefix, source, text, unit);
}

static int code_of(const struct option_list *list, size_t index)
{
    return list->option[index].letter ? list->option[index].letter : FIRST_LONG_ONLY + (int)index;
}

static const struct option_spec *find(const struct option_list *list, int code)
{
    for (size_t i = 0; i < list->count; i++)
        if (code_of(list, i) == code)
            return &list->option[i];
    return NULL;
}

_Noreturn static void refuse(const struct tool *tool, const struct option_spec *known,
                             const char *argument)
{
    char words[WORDS_SIZE];
    if (known)
        usage_error("--%s takes %s", known->name,
                    argument_kind(known) ? what_it_takes(known->type, words) : "no value");
    if (optopt)
        usage_error("unknown option -%c; try %s --help", optopt, tool->name);
    usage_error("unknown or ambiguous option %s; try %s --help", argument, tool->name);
}

static void long_options(const struct option_list *list, struct option *longs)
{
    for (size_t i = 0; i < list->count; i++)
        longs[i] = (struct option){list->option[i].name, argument_kind(&list->option[i]), NULL,
                                   code_of(list, i)};
    longs[list->count] = (struct option){0};
}

static void short_options(const struct option_list *list, char *text)
{
    *text++ = ':';
    for (const struct option_spec *o = list->option; o < list->option + list->count; o++) {
        if (o->letter)
            *text++ = o->letter;
        if (o->letter && argument_kind(o) != no_argument)
            *text++ = ':';
        if (o->letter && argument_kind(o) == optional_argument)
            *text++ = ':';
    }
    *text = '\0';
}

static void apply(const struct option_spec *option, const char *text)
{
    if (option->type == &refused_value)
        usage_error("--%s is not supported: %s", option->name, option->help);
    if (option->type == &ignored_value) {
        if (option->help)
            defer_warning("--%s is ignored: %s", option->name, option->help);
    } else if (option->type) {
        parse_value("--", option->name, option->type, text ? text : "", option->target);
    } else {
        *(bool *)option->target = true;
    }
}

int parse_options(const struct tool *tool, int argc, char **argv)
{
    struct option_list list;
    struct option longs[MOST_OPTIONS + 1];
    char shorts[3 * MOST_OPTIONS + 2];
    list_options(tool, &list);
    short_options(&list, shorts);
    long_options(&list, longs);
    for (int code = 0; (code = getopt_long(argc, argv, shorts, longs, NULL)) != -1;) {
        const struct option_spec *option = find(&list, code);
        if (!option)
            refuse(tool, find(&list, optopt), argv[optind - 1]);
        apply(option, optarg);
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
        (void)fprintf(stream, "%s %s [OPTION]... %s-O DIR FILE|FOLDER...\n", lead, tool->name,
                      tool->group ? "--group N|auto " : "");
    (void)fprintf(stream, "%s\n", tool->summary);
}

static void print_option(const struct option_spec *option)
{
    char words[WORDS_SIZE];
    const char *value = option->value  ? option->value
                        : option->type ? join_words(option->type, words)
                                       : "";
    int used = option->letter ? printf("  -%c, ", option->letter) : printf("      ");
    const bool spaced = argument_kind(option) == required_argument;
    used += printf("--%s%s%s", option->name, spaced ? " " : "", value);
    if (used > HELP_COLUMN - 2)
        used = printf("\n") - 1;
    printf("%*s%s\n", HELP_COLUMN - used, "", option->help);
}

void print_help(const struct tool *tool)
{
    struct option_list list;
    list_options(tool, &list);
    print_usage(stdout, tool);
    printf("\nOptions, with defaults in brackets. See also: man %s, man 7 pyr.\n", tool->name);
    for (size_t i = 0; i < list.count; i++)
        if (list.option[i].help && !is_foreign(&list.option[i]))
            print_option(&list.option[i]);
    printf("\nExamples:\n");
    for (const char *line = tool->examples; *line;) {
        const size_t length = strcspn(line, "\n");
        printf("  %.*s\n", (int)length, line);
        line += length + (line[length] != '\0');
    }
}
