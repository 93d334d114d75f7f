/* Putting a pyramid together from levels that were exported, or split by other programs. */
#include "io/level_set.h"
#include "ops/ops.h"

/*
 * The finest source that has a stream header, since a coarser one has scaled metadata. NULL if none
 * has, or if their headers disagree.
 */
static const struct source *find_stream_header(const struct level_set *set)
{
    const struct source *first = NULL;
    for (size_t i = 0; i < set->count; i++) {
        const struct source *source = set->member[i].source;
        if (source->has_header && first && !stream_headers_match(&source->header, &first->header))
            job_fail(set->job, source->name,
                     "is not of the same pyramid as %s; is it left from an earlier export?",
                     first->name);
        if (source->has_header && (!first || source->header.level < first->header.level))
            first = source;
    }
    if (first && first->header.scheme.levels != set->count)
        job_fail(set->job, first->name,
                 "is one of %zu levels, but the files hold %zu; give them all",
                 first->header.scheme.levels, set->count);
    return job_ok(set->job) ? first : NULL;
}

static bool check_sizes(const struct level_set *set, const struct stream_header *header)
{
    for (size_t l = 0; l < set->count; l++) {
        const struct set_level *member = &set->member[l];
        const struct size size = level_size(&header->scheme, header->source, l);
        if (!same_size(size, size_of(member->bytes)))
            return job_fail(set->job, member->source->name,
                            "is %zux%zu, but level %zu should be %zux%zu in scheme %s; give every "
                            "level, and the scheme's options",
                            member->bytes->width, member->bytes->height, l, size.width, size.height,
                            method_of(&header->scheme)->word);
    }
    return true;
}

static const pyr_image *assemble(struct level_set *set, const struct pyr_levels *options)
{
    const struct source *described = find_stream_header(set);
    struct stream_header header = described ? described->header : (struct stream_header){0};
    if (!job_ok(set->job) || !level_set_arrange(set) ||
        (!described && !assume_stream_header(set, options, &header)) ||
        !check_sizes(set, &header) || (!described && !infer_kind_and_order(set, &header)))
        return NULL;
    pyr_image *image = source_image(described ? described : set->member->source, &header);
    if (!image || !scheme_agrees(image, &options->scheme, "the options"))
        return NULL;
    image->pixels_changed = true; /* any level may have been edited */
    const size_t channels = level_set_channels(set);
    for (size_t l = 0; l < set->count; l++) {
        const struct set_level *member = &set->member[l];
        image->level[l] =
            rows_with_channels(decode_level(image, l, member->bytes, &member->layout), channels);
        image->precise = image->precise || member->layout.type == PYR_DEPTH_FLOAT;
    }
    return image_in_given_light(image);
}

/* A single Laplacian band is not a picture. */
static bool is_band(const struct source *source)
{
    return source->has_header && source->header.kind == PYR_LAPLACIAN;
}

static void add_source(struct level_set *set, struct source *source)
{
    if (source && level_set_add(set, source) > 1 && source_is_stream(source))
        job_fail(set->job, source->name, "is a whole pyramid; it can only be read alone");
}

const pyr_image *read_source_as_levels(struct source *source, const struct pyr_levels *options)
{
    const struct pyr_scheme *scheme = &options->scheme;
    const bool paged = pages_are_bands(source);
    if (source_is_stream(source) || !(paged || may_hold_more(source) || is_band(source))) {
        const pyr_image *image = read_source(source);
        return image && (image->kind == PYR_PICTURE || scheme_agrees(image, scheme, "the options"))
                   ? image
                   : NULL;
    }
    struct level_set *set = job_alloc(source->job, 1, sizeof *set);
    if (!set)
        return NULL;
    set->job = source->job;
    set->paged = paged;
    set->scheme_given = scheme->method || scheme->factor != 0 || scheme->sigma != 0;
    if (paged)
        level_set_add_pages(set, source);
    else
        add_source(set, source);
    if (!job_ok(set->job))
        return NULL;
    return set->count == 1 && !is_band(source) ? source_picture(source, set->member->bytes)
                                               : assemble(set, options);
}

const pyr_image *pyr_read_levels(pyr_job *job, const char *const *paths, size_t count,
                                 const struct pyr_levels *options)
{
    static const struct pyr_levels defaults;
    options = options ? options : &defaults;
    struct level_set *set = job_alloc(job, 1, sizeof *set);
    if (!set)
        return NULL;
    if (!count || !paths) {
        job_misuse(job, NULL, "no files were given");
        return NULL;
    }
    set->job = job;
    for (size_t i = 0; i < count; i++) {
        struct source *source = source_open(input_open(job, paths[i]));
        if (source && count == 1)
            return read_source_as_levels(source, options);
        add_source(set, source);
    }
    return job_ok(job) ? assemble(set, options) : NULL;
}
