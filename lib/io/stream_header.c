#include "io/stream_header.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "colour/curve.h"
#include "core/locale.h"

enum { NUMBER_SIZE = 32 };

static const char *const order_words[] = {"finest-first", "coarsest-first", "alone"};
static const char *const depth_words[] = {"", "8", "16", "float"};
static const char *const light_words[] = {
    [LIGHT_UNSTATED] = "", [LIGHT_DISPLAY] = "display", [LIGHT_SCENE] = "scene"};

/* A method has one real parameter at most. Returns its key, or NULL. */
static const char *parameter(struct pyr_scheme *scheme, double **value)
{
    switch (scheme->method) {
    case PYR_BURT:
        *value = &scheme->center_weight;
        return "center-weight";
    case PYR_RESAMPLE:
        *value = &scheme->factor;
        return "factor";
    case PYR_STACK:
        *value = &scheme->sigma;
        return "sigma";
    default:
        return NULL;
    }
}

/* " key=value", with as few digits as give the same double back. */
static void print_parameter(char *text, size_t size, struct pyr_scheme *scheme)
{
    double *value = NULL;
    const char *key = parameter(scheme, &value);
    char number[NUMBER_SIZE];
    *text = '\0';
    if (!key)
        return;
    const locale_t before = enter_c_locale();
    for (int digits = 15; digits <= 17; digits++)
        if (snprintf(number, sizeof number, "%.*g", digits, *value) > 0 &&
            strtod(number, NULL) == *value)
            break;
    leave_c_locale(before);
    (void)snprintf(text, size, " %s=%s", key, number);
}

/* The fields that most streams lack. */
static void print_colour_fields(char *text, size_t size, const pyr_image *image)
{
    const struct colour_space *space = &image->metadata.colour;
    const enum number_format number = number_format_of(space);
    char curve[NUMBER_SIZE] = "";
    *text = '\0';
    if (is_gradient(image->kind))
        return;
    if (space->undone)
        (void)snprintf(curve, sizeof curve, " own-curve=%u", space->undone->slope_limit);
    (void)snprintf(text, size, "%s%s%s", curve, number ? " samples=" : "",
                   number_format_name(number));
}

const char *stream_header_text(const pyr_image *image, size_t level, enum order order)
{
    struct pyr_scheme scheme = image->scheme;
    (void)scheme_complete(&scheme); /* a gradient of a picture has none */
    char setting[2 * NUMBER_SIZE], colour[2 * NUMBER_SIZE], text[MAX_STREAM_HEADER_SIZE];
    const enum light light = image->depth == PYR_DEPTH_FLOAT ? image_light(image) : LIGHT_UNSTATED;
    print_parameter(setting, sizeof setting, &scheme);
    print_colour_fields(colour, sizeof colour, image);
    (void)snprintf(text, sizeof text,
                   "version=%d kind=%s level=%zu levels=%zu order=%s scheme=%s%s pad=%d border=%s "
                   "width=%zu height=%zu depth=%s linear=%d%s%s%s",
                   STREAM_VERSION, kind_word(image->kind), level, scheme.levels, order_words[order],
                   method_of(&scheme)->word, setting, scheme.pad, border_word(scheme.border),
                   image->width, image->height, depth_words[image->depth], image_is_linear(image),
                   colour, light ? " light=" : "", light_words[light]);
    return job_copy(image->job, text, strlen(text) + 1);
}

struct parser {
    const char *text;
    const char *bad_key; /* the first that is missing or has no valid value */
    const char *value;
    size_t length;
};

/* Finds a key's value, which is empty if the key is absent. */
static void find(struct parser *p, const char *key)
{
    const size_t key_length = strlen(key);
    const char *word = p->text;
    while (*word && (strncmp(word, key, key_length) != 0 || word[key_length] != '=')) {
        word += strcspn(word, " ");
        word += strspn(word, " ");
    }
    p->value = *word ? word + key_length + 1 : word;
    p->length = strcspn(p->value, " ");
}

static void reject(struct parser *p, const char *key)
{
    if (!p->bad_key)
        p->bad_key = key;
}

static size_t whole(struct parser *p, const char *key, size_t least, size_t most)
{
    find(p, key);
    const size_t value = strtoull(p->value, NULL, 10);
    if (p->length && strspn(p->value, "0123456789") == p->length && value >= least && value <= most)
        return value;
    reject(p, key);
    return least;
}

static double positive(struct parser *p, const char *key)
{
    find(p, key);
    char *end = NULL;
    const locale_t before = enter_c_locale();
    const double value = strtod(p->value, &end);
    leave_c_locale(before);
    if (end != p->value + p->length || !(value > 0))
        reject(p, key);
    return value;
}

/* The index from `first` to `last` whose word is the key's value. */
static int choice(struct parser *p, const char *key, const char *(*word)(int), int first, int last)
{
    find(p, key);
    for (int i = first; i <= last; i++)
        if (strlen(word(i)) == p->length && !strncmp(word(i), p->value, p->length))
            return i;
    reject(p, key);
    return first;
}

static const char *kind_at(int i)
{
    return kind_word((enum pyr_kind)i);
}

static const char *order_at(int i)
{
    return order_words[i];
}

static const char *method_at(int i)
{
    return method_of(&(struct pyr_scheme){.method = (enum pyr_method)i})->word;
}

static const char *border_at(int i)
{
    return border_word((enum pyr_border)i);
}

static const char *depth_at(int i)
{
    return depth_words[i];
}

static const char *number_at(int i)
{
    return number_format_name((enum number_format)i);
}

static const char *light_at(int i)
{
    return light_words[i];
}

static enum light parse_light(struct parser *p)
{
    return (enum light)choice(p, "light", light_at, LIGHT_UNSTATED, LIGHT_SCENE);
}

static void parse_colour_fields(struct parser *p, struct stream_header *header)
{
    header->linear = whole(p, "linear", 0, 1);
    find(p, "own-curve");
    header->srgb_curve = !p->length;
    if (p->length)
        header->slope_limit = (unsigned)whole(p, "own-curve", 1, LARGEST_SLOPE_LIMIT);
    header->number =
        (enum number_format)choice(p, "samples", number_at, NUMBER_USUAL, NUMBER_RADIANCE);
    header->light = parse_light(p);
    if (header->light == LIGHT_SCENE &&
        (!header->linear || !header->srgb_curve || header->depth != PYR_DEPTH_FLOAT))
        reject(p, "light");
}

static void parse_fields(struct parser *p, struct stream_header *header)
{
    struct pyr_scheme *scheme = &header->scheme;
    *header = (struct stream_header){0};
    header->kind = (enum pyr_kind)choice(p, "kind", kind_at, PYR_GAUSSIAN, PYR_ANGLE);
    scheme->levels = whole(p, "levels", 1, PYR_MAX_LEVELS);
    header->level = whole(p, "level", 0, scheme->levels - 1);
    header->order = (enum order)choice(p, "order", order_at, FINEST_FIRST, ALONE);
    scheme->method = (enum pyr_method)choice(p, "scheme", method_at, PYR_BURT, PYR_HALF_OCTAVE);
    scheme->pad = whole(p, "pad", 0, 1);
    scheme->border = (enum pyr_border)choice(p, "border", border_at, PYR_MIRROR, PYR_WRAP_X);
    header->source.width = whole(p, "width", 1, PYR_MAX_SIDE);
    header->source.height = whole(p, "height", 1, PYR_MAX_SIDE);
    header->depth = (enum pyr_depth)choice(p, "depth", depth_at, PYR_DEPTH_8, PYR_DEPTH_FLOAT);
    parse_colour_fields(p, header);

    double *value = NULL;
    const char *key = parameter(scheme, &value);
    if (key)
        *value = positive(p, key);
}

static bool check_version(pyr_job *job, const char *name, struct parser *p)
{
    const size_t version = whole(p, "version", 1, SIZE_MAX);
    return version <= STREAM_VERSION ||
           job_fail(job, name,
                    "is a pyramid of format version %zu, but this pyr reads up to version %d; "
                    "upgrade pyr",
                    version, STREAM_VERSION);
}

bool stream_header_parse(pyr_job *job, const char *name, const char *text,
                         struct stream_header *header)
{
    struct parser p = {.text = text};
    if (!check_version(job, name, &p))
        return false;
    parse_fields(&p, header);
    if (p.bad_key)
        return job_fail(job, name, "damaged pyramid: the field '%s' is missing or invalid",
                        p.bad_key);
    const char *fault = scheme_complete(&header->scheme);
    if (!fault && scheme_levels(&header->scheme, header->source) != header->scheme.levels)
        fault = "it claims more levels than its size allows";
    if (fault)
        return job_fail(job, name, "damaged pyramid: %s", fault);
    const struct size size = level_size(&header->scheme, header->source, 0);
    return job_check_size(job, name, size.width, size.height);
}

bool stream_headers_match(const struct stream_header *a, const struct stream_header *b)
{
    const struct pyr_scheme *s = &a->scheme, *t = &b->scheme;
    return a->kind == b->kind && same_size(a->source, b->source) && a->depth == b->depth &&
           a->linear == b->linear && a->light == b->light && a->slope_limit == b->slope_limit &&
           s->method == t->method && s->border == t->border && s->levels == t->levels &&
           s->center_weight == t->center_weight && s->pad == t->pad && s->factor == t->factor &&
           s->sigma == t->sigma;
}

static const char *frames_word(int i)
{
    (void)i;
    return "frames";
}

const char *frame_header_text(pyr_job *job, struct frame_header header)
{
    char text[MAX_STREAM_HEADER_SIZE];
    (void)snprintf(text, sizeof text, "version=%d kind=frames frame=%zu frames=%zu%s%s%s",
                   STREAM_VERSION, header.frame, header.frames, header.light ? " light=" : "",
                   light_words[header.light], header.aligned ? " aligned=1" : "");
    return job_copy(job, text, strlen(text) + 1);
}

bool frame_header_parse(pyr_job *job, const char *name, const char *text,
                        struct frame_header *header)
{
    struct parser p = {.text = text ? text : ""};
    choice(&p, "kind", frames_word, 0, 0);
    if (p.bad_key || !check_version(job, name, &p))
        return false;
    header->frames = whole(&p, "frames", 1, UINT32_MAX);
    header->frame = whole(&p, "frame", 0, header->frames - 1);
    header->light = parse_light(&p);
    find(&p, "aligned");
    header->aligned = p.length && whole(&p, "aligned", 0, 1);
    return !p.bad_key ||
           job_fail(job, name, "damaged stream of frames: the field '%s' is missing or invalid",
                    p.bad_key);
}
