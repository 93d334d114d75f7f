/*
 * The part of XML that XMP allows: elements, attributes and namespaces, in UTF-8, with no DTD. Text
 * is not decoded. The limits keep the time and the memory proportional to the packet's size.
 */
#include <stdlib.h>

#include "meta/xmp.h"

enum { MOST_NODES = 1 << 20, MOST_DEPTH = 64, MOST_DECLARATIONS = 512 };

struct xml_parser {
    struct xmp_tree tree;
    size_t capacity;
    size_t at;
    size_t open, depth; /* the innermost element that has not ended */
    bool has_root;
    size_t declarations[MOST_DECLARATIONS], declared; /* those in force, as nodes */
};

/* Unlike blob_slice, it gives an empty run its place too. */
static struct blob bytes_between(const struct xml_parser *parser, size_t first, size_t end)
{
    return (struct blob){parser->tree.xmp.data + first, end - first};
}

static size_t offset_in(const struct xmp_tree *tree, struct blob part)
{
    return (size_t)(part.data - tree->xmp.data);
}

static bool add_node(struct xml_parser *parser, struct xmp_node node)
{
    struct xmp_tree *tree = &parser->tree;
    if (tree->count == MOST_NODES)
        return false;
    if (tree->count == parser->capacity) {
        parser->capacity = max_size(2 * parser->capacity, 64);
        struct xmp_node *nodes = reallocarray(tree->nodes, parser->capacity, sizeof *nodes);
        if (!nodes) {
            job_out_of_memory(tree->job);
            return false;
        }
        tree->nodes = nodes;
    }
    node.parent = parser->open;
    node.end = tree->count + 1;
    tree->nodes[tree->count++] = node;
    return true;
}

static bool take(struct xml_parser *parser, const char *text)
{
    const bool found = blob_has_at(parser->tree.xmp, parser->at, text);
    parser->at += found ? strlen(text) : 0;
    return found;
}

static bool pass(struct xml_parser *parser, const char *text)
{
    parser->at = blob_find(parser->tree.xmp, parser->at, text);
    return take(parser, text);
}

static void skip_spaces(struct xml_parser *parser)
{
    while (parser->at < parser->tree.xmp.size && parser->tree.xmp.data[parser->at] <= ' ')
        parser->at++;
}

static struct blob take_name(struct xml_parser *parser)
{
    const struct blob xmp = parser->tree.xmp;
    const size_t first = parser->at;
    while (parser->at < xmp.size && xmp.data[parser->at] > ' ' &&
           !strchr("<>/=\"'!", xmp.data[parser->at]))
        parser->at++;
    return bytes_between(parser, first, parser->at);
}

/* Until its tag has been read, a node's `space` is its prefix. */
static struct xmp_node named_node(enum xmp_kind kind, struct blob name)
{
    const size_t colon = blob_find(name, 0, ":");
    return colon < name.size ? (struct xmp_node){.kind = kind,
                                                 .space = blob_slice(name, 0, colon),
                                                 .name = blob_from(name, colon + 1)}
                             : (struct xmp_node){.kind = kind, .name = name};
}

static bool read_attribute(struct xml_parser *parser)
{
    const size_t first = parser->at;
    struct xmp_node node = named_node(XMP_ATTRIBUTE, take_name(parser));
    skip_spaces(parser);
    if (!node.name.size || !take(parser, "="))
        return false;
    skip_spaces(parser);
    const char *quote = blob_has_at(parser->tree.xmp, parser->at, "'") ? "'" : "\"";
    const size_t value = parser->at + 1;
    if (!take(parser, quote) || !pass(parser, quote))
        return false;
    node.value = bytes_between(parser, value, parser->at - 1);
    node.whole = bytes_between(parser, first, parser->at);
    if (blob_is(node.space.size ? node.space : node.name, "xmlns")) {
        if (parser->declared == MOST_DECLARATIONS)
            return false;
        parser->declarations[parser->declared++] = parser->tree.count;
        node.kind = XMP_DECLARATION;
        node.name = node.space.size ? node.name : (struct blob){0};
        node.space = node.value;
    }
    return add_node(parser, node);
}

static struct blob namespace_of(const struct xml_parser *parser, const struct xmp_node *node)
{
    if (blob_is(node->space, "xml"))
        return blob_of_text(XMP_XML);
    const bool has_none = node->kind == XMP_ATTRIBUTE && !node->space.size;
    for (size_t i = parser->declared; !has_none && i-- > 0;) {
        const struct xmp_node *declaration = &parser->tree.nodes[parser->declarations[i]];
        if (blob_equals(declaration->name, node->space))
            return declaration->space;
    }
    return (struct blob){0};
}

static void end_element(struct xml_parser *parser, size_t content_end)
{
    struct xmp_node *node = &parser->tree.nodes[parser->open];
    node->value = bytes_between(parser, offset_in(&parser->tree, node->value), content_end);
    node->whole = bytes_between(parser, offset_in(&parser->tree, node->whole), parser->at);
    node->end = parser->tree.count;
    while (parser->declared && parser->declarations[parser->declared - 1] > parser->open)
        parser->declared--;
    parser->open = node->parent;
    parser->depth--;
}

static bool read_start_tag(struct xml_parser *parser, size_t first)
{
    struct xmp_tree *tree = &parser->tree;
    struct xmp_node node = named_node(XMP_ELEMENT, take_name(parser));
    node.whole = bytes_between(parser, first, parser->at); /* for now, up to the end of its name */
    tree->nodes[parser->open].has_elements = parser->has_root = true;
    if (!node.name.size || ++parser->depth > MOST_DEPTH || !add_node(parser, node))
        return false;
    parser->open = tree->count - 1;
    bool empty = false;
    for (skip_spaces(parser); !take(parser, ">") && !(empty = take(parser, "/>"));
         skip_spaces(parser))
        if (!read_attribute(parser))
            return false;
    for (size_t i = parser->open; i < tree->count; i++)
        if (tree->nodes[i].kind != XMP_DECLARATION)
            tree->nodes[i].space = namespace_of(parser, &tree->nodes[i]);
    tree->nodes[parser->open].value = bytes_between(parser, parser->at, parser->at);
    if (empty)
        end_element(parser, parser->at);
    return true;
}

static bool read_end_tag(struct xml_parser *parser, size_t first)
{
    const struct blob name = take_name(parser);
    skip_spaces(parser);
    if (!parser->depth || !take(parser, ">") ||
        !blob_equals(name, blob_from(parser->tree.nodes[parser->open].whole, 1)))
        return false;
    end_element(parser, first);
    return true;
}

static bool add_remark(struct xml_parser *parser, size_t first)
{
    const struct blob bytes = bytes_between(parser, first, parser->at);
    return add_node(parser, (struct xmp_node){.kind = XMP_REMARK, .whole = bytes, .value = bytes});
}

static bool read_markup(struct xml_parser *parser)
{
    const size_t first = parser->at;
    if (take(parser, "<?xpacket"))
        return pass(parser, "?>");
    if (take(parser, "<?"))
        return pass(parser, "?>") && add_remark(parser, first);
    if (take(parser, "<!--"))
        return pass(parser, "-->") && add_remark(parser, first);
    if (parser->has_root && !parser->depth) { /* editors leave the end of a longer packet behind */
        parser->at = parser->tree.xmp.size;
        return add_remark(parser, first);
    }
    if (parser->depth && take(parser, "<![CDATA["))
        return pass(parser, "]]>");
    if (take(parser, "</"))
        return read_end_tag(parser, first);
    return take(parser, "<") && read_start_tag(parser, first);
}

static bool read_packet(struct xml_parser *parser)
{
    const struct blob xmp = parser->tree.xmp;
    if (!add_node(parser, (struct xmp_node){.whole = xmp, .value = xmp}))
        return false;
    take(parser, "\xef\xbb\xbf");
    for (skip_spaces(parser); parser->at < xmp.size; skip_spaces(parser)) {
        if (parser->depth)
            parser->at = blob_find(xmp, parser->at, "<");
        if (!read_markup(parser))
            return false;
    }
    parser->tree.nodes[0].end = parser->tree.count;
    return parser->has_root && !parser->depth;
}

struct xmp_tree xmp_open(pyr_job *job, struct blob xmp)
{
    const struct xmp_tree none = {.job = job, .xmp = xmp};
    if (!xmp.size)
        return none;
    struct xml_parser parser = {.tree = none};
    if (read_packet(&parser))
        return parser.tree;
    free(parser.tree.nodes);
    return none;
}

struct blob xmp_print(const struct xmp_tree *tree)
{
    struct blob_builder text = {0};
    size_t at = 0;
    for (size_t i = 1; i < tree->count;) {
        const struct xmp_node *node = &tree->nodes[i];
        if (!node->dropped && !node->replacement.size) {
            i++;
            continue;
        }
        const struct blob old = node->dropped ? node->whole : node->value;
        builder_add(tree->job, &text, blob_slice(tree->xmp, at, offset_in(tree, old)));
        if (!node->dropped)
            builder_add(tree->job, &text, node->replacement);
        at = offset_in(tree, old) + old.size;
        i = node->end;
    }
    if (!at)
        return tree->xmp;
    builder_add(tree->job, &text, blob_from(tree->xmp, at));
    return builder_blob(&text);
}

struct blob xmp_close(struct xmp_tree *tree)
{
    const struct blob xmp = xmp_print(tree);
    free(tree->nodes);
    *tree = (struct xmp_tree){0};
    return xmp;
}
