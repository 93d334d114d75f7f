/* Putting a pyramid together from levels that were exported, or split by other programs. */
#include "io/infer_levels.h"
#include "ops/channels.h"

/* The source whose label speaks for the set, or NULL if there is none or the job fails. */
static const struct source *spokesman(const struct level_set *set)
{
    const struct source *first = NULL;
    for (size_t i = 0; i < set->count; i++) {
        const struct source *source = set->member[i].source;
        if (source->labelled && first && !stream_headers_match(&source->label, &first->label))
            job_fail(set->job, source->name,
                     "is not of the same pyramid as %s; is it left from an earlier export?",
                     first->name);
        if (source->labelled && !first)
            first = source;
    }
    if (first && first->label.scheme.levels != set->count)
        job_fail(set->job, first->name,
                 "is one of %zu levels, but the files hold %zu; give them all",
                 first->label.scheme.levels, set->count);
    return job_ok(set->job) ? first : NULL;
}

static bool check_sizes(const struct level_set *set, const struct stream_header *label)
{
    for (size_t l = 0; l < set->count; l++) {
        const struct loose_level *member = &set->member[l];
        const struct size size = level_size(&label->scheme, label->source, l);
        if (!same_size(size, size_of(member->bytes)))
            return job_fail(set->job, member->source->name,
                            "is %zux%zu, but level %zu should be %zux%zu in scheme %s; give every "
                            "level, and the scheme's options",
                            member->bytes->width, member->bytes->height, l, size.width, size.height,
                            method_of(&label->scheme)->word);
    }
    return true;
}

static const pyr_image *assemble(struct level_set *set, const struct pyr_levels *options)
{
    const struct source *labelled = spokesman(set);
    struct stream_header label = labelled ? labelled->label : (struct stream_header){0};
    if (!job_ok(set->job) || !level_set_arrange(set) ||
        (!labelled && !assume_stream_header(set, options, &label)) || !check_sizes(set, &label) ||
        (!labelled && !infer_kind_and_order(set, &label)))
        return NULL;
    pyr_image *image = source_image(labelled ? labelled : set->member->source, &label);
    if (!image || !scheme_agrees(image, &options->scheme, "the options"))
        return NULL;
    image->retouched = true; /* any level may have been painted */
    const size_t channels = level_set_channels(set);
    for (size_t l = 0; l < set->count; l++) {
        const struct loose_level *member = &set->member[l];
        image->level[l] =
            rows_with_channels(decode_level(image, l, member->bytes, &member->layout), channels);
        image->precise = image->precise || member->layout.type == PYR_DEPTH_FLOAT;
    }
    return image_done(image);
}

/* Such a file is no picture by itself. */
static bool is_band(const struct source *source)
{
    return source->labelled && source->label.kind == PYR_LAPLACIAN;
}

const pyr_image *pyr_read_levels(pyr_job *job, const char *const *paths, size_t count,
                                 const struct pyr_levels *options)
{
    static const struct pyr_levels defaults;
    options = options ? options : &defaults;
    struct level_set *set = job_alloc(job, 1, sizeof *set);
    if (!set || (!count && !job_misuse(job, NULL, "no files were given")))
        return NULL;
    set->job = job;
    for (size_t i = 0; i < count; i++) {
        struct source *source = source_open(input_open(job, paths[i]));
        if (!source)
            return NULL;
        const bool whole = source_is_stream(source) || !(may_hold_more(source) || is_band(source));
        if (count == 1 && whole) {
            const pyr_image *image = read_source(source);
            const bool agrees = image && (image->kind == PYR_PICTURE ||
                                          scheme_agrees(image, &options->scheme, "the options"));
            return agrees ? image : NULL;
        }
        if (level_set_add(set, source) > 1 && source_is_stream(source))
            job_fail(job, source->name, "is a whole pyramid; give it alone, or use -O for a batch");
    }
    if (job_ok(job) && set->count == 1 && !is_band(set->member->source))
        return source_picture(set->member->source, set->member->bytes);
    return job_ok(job) ? assemble(set, options) : NULL;
}
