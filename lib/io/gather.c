/* Putting a pyramid together from levels that were exported, or split by other programs. */
#include <math.h>

#include "core/run.h"
#include "io/pile.h"
#include "io/samples.h"
#include "pyramid/statistics.h"
#include "rows/channels.h"

enum { SMALLEST_JUDGED = 256 }; /* pixels */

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
        job_fail(pile->job, first->name, "is one of %zu levels, not of %zu; give them all",
                 first->label.scheme.levels, pile->count);
    return job_ok(pile->job) ? first : NULL;
}

static bool label_bare_levels(const struct pile *pile, const struct pyr_levels *options,
                              struct label *label)
{
    const struct piece *finest = &pile->piece[0];
    *label = (struct label){.kind = PYR_LAPLACIAN,
                            .source = size_of(finest->bytes),
                            .depth = finest->layout.type,
                            .linear = options->linear};
    if (!scheme_accept(pile->job, &options->scheme, &label->scheme))
        return false;
    label->scheme.levels = pile->count;
    const size_t allowed = scheme_levels(&label->scheme, label->source);
    return allowed == pile->count ||
           job_fail(pile->job, finest->source->name,
                    "has at most %zu levels in scheme %s, but %zu were given", allowed,
                    method_of(&label->scheme)->word, pile->count);
}

/* The mean of a piece, if it were a band. */
static double signed_mean(const struct piece *piece)
{
    const pyr_image model = {.job = piece->source->job, .depth = PYR_DEPTH_8};
    const pyr_image *picture =
        picture_like(&model, unpack(piece->bytes, &piece->layout, true, NULL));
    const struct statistics *statistics = picture ? measure_levels(picture) : NULL;
    return statistics ? statistics->mean : 0;
}

/*
 * Nothing says that bare levels are bands, or that names of levels of one size count up from the
 * finest. But the finest band of a picture has a mean of almost zero, unless the picture is tiny
 * or has a border of zeros or hidden colour. If it has not, they are one or the other.
 */
static void judge_bare_levels(struct pile *pile, struct label *label)
{
    const double tolerance = 0.02;
    struct piece *piece = pile->piece, *last = piece + pile->count - 1;
    if (label->source.width * label->source.height < SMALLEST_JUDGED ||
        label->scheme.border == PYR_ZERO || has_alpha(piece->layout.channels))
        return;
    struct rows **all = job_alloc(pile->job, pile->count, sizeof(struct rows *));
    for (size_t i = 0; all && i < pile->count; i++)
        all[i] = piece[i].bytes;
    if (!all || !run_and_keep(pile->job, all, pile->count))
        return;
    const double finest = signed_mean(piece), next = signed_mean(piece + 1);
    if (fabs(finest) > tolerance && fabs(finest - next) < tolerance / 2)
        label->kind = PYR_GAUSSIAN;
    else if (fabs(finest) > fabs(signed_mean(last)) &&
             same_size(size_of(piece->bytes), size_of(last->bytes)))
        pile_reverse(pile);
    for (size_t i = 0; i < pile->count; i++)
        all[i]->kept = false;
}

/* An editor may have saved a level as grey, or added an alpha channel. */
static size_t common_channels(const struct pile *pile)
{
    size_t colours = 1, with_alpha = 0;
    for (size_t i = 0; i < pile->count; i++) {
        colours = max_size(colours, colour_channels(pile->piece[i].layout.channels));
        with_alpha += has_alpha(pile->piece[i].layout.channels);
    }
    return colours + (2 * with_alpha > pile->count);
}

static const pyr_image *assemble(struct pile *pile, const struct pyr_levels *options)
{
    const struct source *labelled = spokesman(pile);
    struct label label;
    if (!job_ok(pile->job) || !pile_arrange(pile) ||
        (!labelled && !label_bare_levels(pile, options, &label)))
        return NULL;
    if (!labelled)
        judge_bare_levels(pile, &label);
    pyr_image *image = labelled ? source_image(labelled, &labelled->label)
                                : source_image(pile->piece->source, &label);
    if (!image || !scheme_agrees(image, &options->scheme, "the options"))
        return NULL;
    const size_t channels = common_channels(pile);
    for (size_t l = 0; l < pile->count; l++) {
        const struct piece *piece = &pile->piece[l];
        const struct size size = level_size(&image->scheme, source_size(image), l);
        if (!same_size(size, size_of(piece->bytes)))
            job_fail(pile->job, piece->source->name,
                     "is %zux%zu, but level %zu should be %zux%zu in scheme %s; give every level, "
                     "and the scheme's options",
                     piece->bytes->width, piece->bytes->height, l, size.width, size.height,
                     method_of(&image->scheme)->word);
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
        if (source_is_stream(source))
            job_fail(job, source->name, "is a whole pyramid; give it alone, or use -O for a batch");
        else
            pile_add(pile, source);
    }
    if (job_ok(job) && pile->count == 1 && !is_band(pile->piece->source))
        return source_picture(pile->piece->source, pile->piece->bytes);
    return job_ok(job) ? assemble(pile, options) : NULL;
}
