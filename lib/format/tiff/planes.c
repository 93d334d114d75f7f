/*
 * A microscope's stack has up to three axes, along which its pages run: channel, depth and time.
 * The first page's description gives their sizes and order, as ImageJ's lines or as OME's XML.
 * Only pages that differ in depth alone show the same thing, so each page is named after its place
 * on the other axes. Time is named only beside depth, since it often stands for a plain sequence.
 */
#include "format/tiff/codec.h"

#include <stdio.h>

#include "meta/blob.h"

enum { CHANNEL, DEPTH, TIME, AXES };
enum { LONGEST_AXIS = 1000000 }; /* so the product of three fits in a size_t */

struct axes {
    size_t size[AXES], stride[AXES];
};

static size_t number_in(struct blob text, size_t otherwise)
{
    if (!text.data)
        return otherwise;
    size_t number = 0, digits = 0;
    for (; digits < text.size && text.data[digits] >= '0' && text.data[digits] <= '9'; digits++)
        number = min_size(10 * number + (size_t)(text.data[digits] - '0'), LONGEST_AXIS);
    return digits ? number : otherwise;
}

static struct blob text_after(struct blob text, const char *key)
{
    return text.data ? blob_from(text, blob_find(text, 0, key) + strlen(key)) : text;
}

static struct blob text_before(struct blob text, const char *key)
{
    return text.data ? blob_slice(text, 0, blob_find(text, 0, key)) : text;
}

/* The order is three of the letters CZT, the fastest first. */
static struct axes axes_in_order(const size_t size[AXES], struct blob order)
{
    static const char *const letters[AXES] = {"C", "Z", "T"};
    struct axes axes = {{1, 1, 1}, {1, 1, 1}};
    for (size_t place = 0, stride = 1; order.data && place < AXES; place++)
        for (size_t a = 0; a < AXES; a++)
            if (blob_has_at(order, place, letters[a])) {
                axes.size[a] = max_size(size[a], 1);
                axes.stride[a] = stride;
                stride *= axes.size[a];
            }
    return axes;
}

static struct blob plane_name(pyr_job *job, struct axes axes, size_t plane)
{
    enum { SIZE = 96 };
    static const char *const words[AXES] = {[CHANNEL] = "channel", [TIME] = "time point"};
    char *name = job_alloc(job, SIZE, 1);
    size_t length = 0;
    for (size_t a = 0; name && a < AXES; a++)
        if (words[a] && axes.size[a] > 1 && (a == CHANNEL || axes.size[DEPTH] > 1))
            length += (size_t)snprintf(name + length, SIZE - length, "%s%s %zu of %zu",
                                       length ? ", " : "", words[a],
                                       plane / axes.stride[a] % axes.size[a] + 1, axes.size[a]);
    return length ? blob_of_text(name) : (struct blob){0};
}

static struct blob imagej_plane(pyr_job *job, struct blob text, size_t page)
{
    const size_t size[AXES] = {number_in(text_after(text, "\nchannels="), 1),
                               number_in(text_after(text, "\nslices="), 1),
                               number_in(text_after(text, "\nframes="), 1)};
    return plane_name(job, axes_in_order(size, blob_of_text("CZT")), page);
}

static bool is_one_of(uint8_t c, const char *set)
{
    return c && strchr(set, c);
}

/* The text after the name in the next start tag of an element, with any namespace prefix. */
static struct blob next_element(struct blob xml, const char *name)
{
    const size_t length = strlen(name);
    for (size_t at = 1; xml.data && (at = blob_find(xml, at, name)) + length < xml.size; at++) {
        size_t start = at - 1;
        if (xml.data[start] == ':')
            while (start && !is_one_of(xml.data[start], "</ \""))
                start--;
        if (xml.data[start] == '<' && is_one_of(xml.data[at + length], " \t\r\n/>"))
            return blob_from(xml, at + length);
    }
    return (struct blob){0};
}

/* The text of an element up to the next of its kind. */
static struct blob before_next(struct blob element, const char *name)
{
    return blob_slice(element, 0, element.size - next_element(element, name).size);
}

static struct blob attribute(struct blob element, const char *name)
{
    const struct blob tag = text_before(element, ">");
    const size_t length = strlen(name);
    for (size_t at = 1; tag.data && (at = blob_find(tag, at, name)) + length + 2 < tag.size; at++)
        if (is_one_of(tag.data[at - 1], " \t\r\n") && tag.data[at + length] == '=') {
            const struct blob value = blob_from(tag, at + length + 2);
            const char quote[] = {(char)tag.data[at + length + 1], 0};
            return text_before(value, quote);
        }
    return (struct blob){0};
}

/* SizeC counts samples, so an RGB page holds three of its channels. */
static struct axes ome_axes(struct blob pixels)
{
    const size_t samples =
        number_in(attribute(next_element(pixels, "Channel"), "SamplesPerPixel"), 1);
    const size_t size[AXES] = {number_in(attribute(pixels, "SizeC"), 1) / max_size(samples, 1),
                               number_in(attribute(pixels, "SizeZ"), 1),
                               number_in(attribute(pixels, "SizeT"), 1)};
    const struct blob order = blob_from(attribute(pixels, "DimensionOrder"), strlen("XY"));
    return axes_in_order(size, order.size == AXES ? order : blob_of_text("CZT"));
}

/* A set may be spread over several files, each of which describes them all. */
static bool is_in_this_file(struct blob data, struct blob uuid)
{
    const struct blob named = text_after(next_element(before_next(data, "TiffData"), "UUID"), ">");
    return !named.size || !uuid.size || blob_equals(blob_slice(named, 0, uuid.size), uuid);
}

/* Whether a TiffData element places this page; if so, at which plane. */
static bool places_page(struct blob data, struct axes axes, size_t page, size_t *plane)
{
    static const char *const firsts[AXES] = {"FirstC", "FirstZ", "FirstT"};
    const struct blob ifd = attribute(data, "IFD");
    const size_t first = number_in(ifd, 0);
    const size_t count = number_in(attribute(data, "PlaneCount"), ifd.size ? 1 : SIZE_MAX);
    if (page < first || page - first >= count)
        return false;
    *plane = page - first;
    for (size_t a = 0; a < AXES; a++)
        *plane += axes.stride[a] * number_in(attribute(data, firsts[a]), 0);
    return true;
}

static struct blob ome_plane(pyr_job *job, struct blob ome, size_t page)
{
    const struct blob uuid = attribute(ome, "UUID");
    for (struct blob rest = ome; (rest = next_element(rest, "Pixels")).size;) {
        const struct blob pixels = before_next(rest, "Pixels");
        const struct axes axes = ome_axes(pixels);
        size_t plane = 0;
        for (struct blob data = pixels; (data = next_element(data, "TiffData")).size;)
            if (places_page(data, axes, page, &plane) && is_in_this_file(data, uuid))
                return plane_name(job, axes, plane);
    }
    return plane_name(job, ome_axes(next_element(ome, "Pixels")), page);
}

struct blob tiff_plane_of_page(pyr_job *job, struct blob description, size_t page)
{
    return blob_has_at(description, 0, "ImageJ=")
               ? imagej_plane(job, description, page)
               : ome_plane(job, next_element(description, "OME"), page);
}

bool tiff_is_plane_name(struct blob name)
{
    return (blob_has_at(name, 0, "channel ") || blob_has_at(name, 0, "time point ")) &&
           blob_find(name, 0, " of ") < name.size;
}
