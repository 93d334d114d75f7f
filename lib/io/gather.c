/* Putting a pyramid together from levels that were exported, or split by other programs. */
#include "io/bare.h"
#include "rows/channels.h"

/* The source whose label speaks for the pile, or NULL if there is none or the job fails. */
static const struct source *spokesman(const struct pile *pile)
{
    const struct source *first = NULL;
    for (size_t i = 0; i < pile->count; i++) {
        const struct source *source = pile->piece[i].source;
        if (source->labelled && first && !labels_agree(&source->label, &first->label))
            job_fail(pile->job, source->name,
                     "is not of the same pyramid as %s; is it left from an earlier export?",
                     first->name);
        if (source->labelled && !first)
            first = source;
    }
    if (first && first->label.scheme.levels != pile->count)
        job_fail(pile->job, first->name,
                 "is one of %zu levels, but the files hold %zu; give them all",
                 first->label.scheme.levels, pile->count);
    return job_ok(pile->job) ? first : NULL;
}

static bool check_sizes(const struct pile *pile, const struct label *label)
{
    for (size_t l = 0; l < pile->count; l++) {
        const struct piece *piece = &pile->piece[l];
        const struct size size = level_size(&label->scheme, label->source, l);
        if (!same_size(size, size_of(piece->bytes)))
            return job_fail(pile->job, piece->source->name,
                            "is %zux%zu, but level %zu should be %zux%zu in scheme %s; give every "
                            "level, and the scheme's options",
                            piece->bytes->width, piece->bytes->height, l, size.width, size.height,
                            method_of(&label->scheme)->word);
    }
    return true;
}

static const pyr_image *assemble(struct pile *pile, const struct pyr_levels *options)
{
    const struct source *labelled = spokesman(pile);
    struct label label = labelled ? labelled->label : (struct label){0};
    if (!job_ok(pile->job) || !pile_arrange(pile) ||
        (!labelled && !label_bare_levels(pile, options, &label)) || !check_sizes(pile, &label) ||
        (!labelled && !judge_bare_levels(pile, &label)))
        return NULL;
    pyr_image *image = source_image(labelled ? labelled : pile->piece->source, &label);
    if (!image || !scheme_agrees(image, &options->scheme, "the options"))
        return NULL;
    image->retouched = true; /* any level may have been painted */
    const size_t channels = pile_channels(pile);
    for (size_t l = 0; l < pile->count; l++) {
        const struct piece *piece = &pile->piece[l];
        image->level[l] =
            with_channels(decode_level(image, l, piece->bytes, &piece->layout), channels);
        image->precise = image->precise || piece->layout.type == PYR_DEPTH_FLOAT;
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
    struct pile *pile = job_alloc(job, 1, sizeof *pile);
    if (!pile || (!count && !job_misuse(job, NULL, "no files were given")))
        return NULL;
    pile->job = job;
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
        if (pile_add(pile, source) > 1 && source_is_stream(source))
            job_fail(job, source->name, "is a whole pyramid; give it alone, or use -O for a batch");
    }
    if (job_ok(job) && pile->count == 1 && !is_band(pile->piece->source))
        return source_picture(pile->piece->source, pile->piece->bytes);
    return job_ok(job) ? assemble(pile, options) : NULL;
}
