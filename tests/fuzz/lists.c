/* Any bytes, as an @LIST or a --files0-from list, either are refused or give names. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/options/options.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { MOST_BRACES = 6 };

static void require(bool promise)
{
    if (!promise)
        abort();
}

static FILE *create(const char *path)
{
    (void)remove(path); /* truncating a file would wait for the disk */
    FILE *file = fopen(path, "we");
    require(file);
    return file;
}

/* Works in a folder of its own, with files for names, patterns and inner lists to find. */
static void enter_folder(void)
{
    static const char *const names[] = {"2.png", "10.png", "a b.tif", "raw.nef", "inner"};
    (void)mkdir("lists", 0777);
    (void)mkdir("lists/work", 0777);
    require(!chdir("lists/work"));
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        FILE *file = create(names[i]);
        require(fputs("2.png\n", file) >= 0 && !fclose(file));
    }
}

/* Without / and ~ a name stays near that folder. Each { can double the time that glob takes. */
static void write_list(const uint8_t *data, size_t size)
{
    FILE *file = create("list");
    for (size_t i = 0, braces = 0; i < size; i++) {
        const bool barred =
            data[i] == '/' || data[i] == '~' || (data[i] == '{' && ++braces > MOST_BRACES);
        require(fputc(barred ? '_' : data[i], file) != EOF);
    }
    require(!fclose(file));
}

/* A name in a list is never empty, and never stands for standard input. */
static void check_and_free(struct files *files)
{
    for (size_t i = 0; i < files->count; i++) {
        const struct file *file = &files->file[i];
        require(*file->path && strcmp(file->path, "-") != 0);
        require(file->name >= file->path && file->name <= file->path + strlen(file->path));
    }
    files_free(files);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static bool entered;
    if (!entered)
        enter_folder();
    entered = true;
    write_list(data, size);

    struct files operands = {0}, listed = {0};
    add_operand(&operands, "@list");
    require(operands.count || operands.incomplete);
    check_and_free(&operands);
    files_find(&listed, NULL, 0, "list");
    check_and_free(&listed);
    return 0;
}
