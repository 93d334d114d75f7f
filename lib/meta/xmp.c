/* Finding and changing properties, whether they are written as attributes or as elements. */
#include "meta/xmp.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/locale.h"

enum { TEXT_SIZE = 128 };

bool xmp_is(const struct xmp_node *node, const char *space, const char *name)
{
    return node->kind <= XMP_ATTRIBUTE && blob_is(node->name, name) && blob_is(node->space, space);
}

struct xmp_node *xmp_find(const struct xmp_tree *tree, const struct xmp_node *within,
                          const char *space, const char *name)
{
    const size_t end = within ? within->end : tree->count;
    for (size_t i = within ? (size_t)(within - tree->nodes) + 1 : 0; i < end; i++)
        if (xmp_is(&tree->nodes[i], space, name))
            return &tree->nodes[i];
    return NULL;
}

size_t xmp_numbers(const struct xmp_node *node, double *numbers, size_t most)
{
    char text[TEXT_SIZE] = "", *at = text;
    if (!node || !node->value.size || node->value.size >= sizeof text)
        return 0;
    memcpy(text, node->value.data, node->value.size);
    const locale_t locale = enter_c_locale();
    size_t count = 0;
    for (char *end = NULL; count < most; at = end + (*end == ',')) {
        double number = strtod(at, &end);
        if (end != at && *end == '/')
            number /= strtod(end + 1, &end);
        if (end == at || !(fabs(number) <= UINT32_MAX))
            break;
        numbers[count++] = number;
    }
    leave_c_locale(locale);
    return count;
}

void xmp_set_text(const struct xmp_tree *tree, struct xmp_node *node, struct blob text)
{
    if (node && node->value.size && !node->has_elements && !blob_equals(node->value, text))
        node->replacement = blob_join(tree->job, &text, 1);
}

void xmp_set_numbers(const struct xmp_tree *tree, struct xmp_node *node, const double *numbers,
                     size_t count)
{
    char text[TEXT_SIZE];
    size_t length = 0;
    const locale_t locale = enter_c_locale();
    for (size_t i = 0; i < count && length < sizeof text - 32; i++) {
        length += (size_t)snprintf(text + length, sizeof text - length, "%s%.6f", i ? ", " : "",
                                   fmax(fmin(numbers[i], UINT32_MAX), -(double)UINT32_MAX));
        while (text[length - 1] == '0')
            length--;
        length -= text[length - 1] == '.';
    }
    leave_c_locale(locale);
    xmp_set_text(tree, node, (struct blob){(const uint8_t *)text, length});
}

bool xmp_drop_if(const struct xmp_tree *tree, bool (*goes)(const struct xmp_node *node))
{
    bool any = false;
    for (size_t i = 1; i < tree->count;) {
        struct xmp_node *node = &tree->nodes[i];
        if (!node->dropped && goes(node))
            any = node->dropped = true;
        i = node->dropped ? node->end : i + 1;
    }
    return any;
}
