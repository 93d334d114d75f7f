/* The table of formats, and the ways to look one up. */
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "format/format.h"

/*
 * One line for each format, the commonest first. Files are sniffed from the last line to the first,
 * so that PNG, which also claims files with a damaged signature, is asked last.
 */
/* clang-format off */
#define FORMATS(FORMAT) \
    FORMAT(png_format) \
    FORMAT(jpeg_format) \
    FORMAT(tiff_format) \
    FORMAT(heic_format) \
    FORMAT(avif_format) \
    FORMAT(webp_format) \
    FORMAT(raw_format) \
    FORMAT(openexr_format) \
    FORMAT(radiance_format) \
    FORMAT(netpbm_format) \
    FORMAT(pfm_format) \
    FORMAT(pnm_format) \
    FORMAT(pam_format)
/* clang-format on */

#define DECLARE(name) extern const struct format name;
#define ADDRESS(name) &(name),
FORMATS(DECLARE)
static const struct format *const formats[] = {FORMATS(ADDRESS)};

const struct format *format_of(enum pyr_format id)
{
    for (size_t i = 0; i < COUNT(formats); i++)
        if (formats[i]->id == id)
            return formats[i];
    return NULL;
}

const struct format *format_of_content(const uint8_t *head, size_t size)
{
    for (size_t i = COUNT(formats); i-- > 0;)
        if (formats[i]->sniff && formats[i]->sniff(head, size))
            return formats[i];
    return NULL;
}

static bool owns_extension(const struct format *format, const char *extension)
{
    for (const char *const *own = format->extensions; own && *own; own++)
        if (!strcasecmp(extension, *own))
            return true;
    return false;
}

enum pyr_format pyr_format_of_name(const char *path)
{
    const char *dot = path ? strrchr(path, '.') : NULL;
    for (size_t i = 0; dot && i < COUNT(formats); i++)
        if (owns_extension(formats[i], dot))
            return formats[i]->id;
    return PYR_FORMAT_AUTO;
}

bool pyr_format_info(enum pyr_format id, struct pyr_format_info *info)
{
    const struct format *format = id == PYR_FORMAT_AUTO ? NULL : format_of(id);
    if (!format || !info)
        return false;
    *info = (struct pyr_format_info){.name = format->word,
                                     .extension = format->extensions[0],
                                     .writable = format->encoder != NULL,
                                     .pages = format->pages,
                                     .floats = format->deepest == PYR_DEPTH_FLOAT,
                                     .substitute = format->encoder ? id : format->substitute};
    return true;
}

const char *format_list(struct format_list *list, const char *(*describe)(const struct format *),
                        enum format_order order, const char *separator, const char *last_separator)
{
    const char *items[COUNT(formats)];
    size_t count = 0;
    for (size_t i = 0; i < COUNT(formats); i++) {
        const struct format *format = order == BY_ID ? format_of((enum pyr_format)i) : formats[i];
        const char *item = format ? describe(format) : NULL;
        if (item)
            items[count++] = item;
    }
    *list->text = '\0';
    for (size_t i = 0; i < count; i++) {
        const size_t used = strlen(list->text);
        const char *before = i + 1 < count ? separator : last_separator;
        (void)snprintf(list->text + used, sizeof list->text - used, "%s%s", i ? before : "",
                       items[i]);
    }
    return list->text;
}

const char *name_if_float(const struct format *format)
{
    const bool writes_floats = format->encoder && format->deepest == PYR_DEPTH_FLOAT;
    return writes_floats && format->id != PYR_FORMAT_AUTO ? format->name : NULL;
}
