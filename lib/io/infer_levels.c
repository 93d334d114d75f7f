/*
 * Without a stream header, nothing says whether levels are Gaussian or Laplacian, or from which end
 * levels of one size are numbered. The pixels do: reducing a Gaussian level gives the next one,
 * while reducing a band does not give the residual. So we reduce each level, and compare the RMS
 * difference from the next level with that level's own RMS about mid-grey.
 */
#include "io/level_set.h"

#include <math.h>

#include "graph/scheduler.h"
#include "ops/missing.h"
#include "ops/ops.h"
#include "pyramid/pyramid.h"

/* In doubt, they are bands and count up from the finest. */
static const double gaussian_misfit = 0.1, clearly_less = 0.5;
static const double other_filter_misfit = 0.5; /* a residual of floats is near 1 from its band */
static const double rounding_steps = 20;       /* so that 2 steps of error pass, even at mid-grey */

/* A band's mean is zero: it is a small share of its RMS, and in integers near mid-grey too. */
static const double band_mean_share = 0.2, band_mean_in_integers = 0.004;

/* Reads the page that the decoder is at. */
static bool is_band_page(struct source *source)
{
    const struct layout *layout = &source->decoder->page.layout;
    struct rows *bytes =
        source_page(source, page_size(&source->decoder->page), layout, 0, false, false);
    source->newest = NULL;
    const pyr_image *band =
        picture_like(&(pyr_image){.job = source->job, .depth = PYR_DEPTH_8},
                     rows_colour(rows_as_read(rows_unpack(bytes, layout, true, source->name))));
    const struct statistics *of = band ? measure_levels(band) : NULL;
    return of && fabs(of->mean) <= band_mean_share * of->rms &&
           (layout->type == PYR_DEPTH_FLOAT || fabs(of->mean) < band_mean_in_integers);
}

/* Bands are 16-bit integers or floats. Each page must be smaller than the last, or each larger. */
bool pages_are_bands(struct source *source)
{
    struct decoder *decoder = source->decoder;
    const struct page *first = &source->first, *page = &decoder->page;
    if (!first->next_differs || source->has_header || first->layout.type == PYR_DEPTH_8)
        return false;
    size_t area = first->width * first->height, largest = first->bookmark;
    size_t pages = 1, smaller = 0, larger = 0;
    for (; pages <= PYR_MAX_LEVELS && decoder->next_page(decoder); pages++) {
        const bool usual = page->layout.type != PYR_DEPTH_8 && page->layout.number == NUMBER_USUAL;
        smaller += usual && page->width * page->height < area;
        larger += usual && page->width * page->height > area;
        area = page->width * page->height;
        largest = larger ? page->bookmark : largest;
    }
    const bool are_bands = pages > 1 && max_size(smaller, larger) == pages - 1 &&
                           decoder->seek_page(decoder, largest) && is_band_page(source);
    return job_ok(source->job) && decoder->seek_page(decoder, first->bookmark) && are_bands;
}

bool assume_stream_header(const struct level_set *set, const struct pyr_levels *options,
                          struct stream_header *header)
{
    const struct set_level *finest = &set->member[0];
    const struct colour_space *space = &finest->source->first.metadata.colour;
    *header = (struct stream_header){.kind = PYR_LAPLACIAN,
                                     .source = size_of(finest->bytes),
                                     .depth = finest->layout.type,
                                     .linear = options->linear || space->linear,
                                     .light = space->light};
    if (!scheme_accept(set->job, &options->scheme, &header->scheme))
        return false;
    header->scheme.levels = set->count;
    const size_t allowed = scheme_levels(&header->scheme, header->source);
    return allowed == set->count ||
           job_fail(set->job, finest->source->name,
                    "has at most %zu levels in scheme %s, but %zu were given", allowed,
                    method_of(&header->scheme)->word, set->count);
}

/*
 * How far `coarse` is from a step down from `fine`, as a share of how far it is from an empty band.
 * `model` is a Gaussian pyramid, with the scheme and colour space.
 */
static double misfit(const pyr_image *model, size_t channels, size_t level,
                     const struct set_level *fine, const struct set_level *coarse)
{
    if (!graph_run_and_keep(model->job, (struct rows *[]){fine->bytes, coarse->bytes}, 2))
        return INFINITY;
    struct rows *from =
        rows_with_channels(decode_level(model, 0, fine->bytes, &fine->layout), channels);
    struct rows *to =
        rows_with_channels(decode_level(model, 0, coarse->bytes, &coarse->layout), channels);
    struct rows *expected = encoded_rows(model, step_down(&model->scheme, from, level));
    to = encoded_rows(model, to);

    const enum pyr_depth type = coarse->layout.type;
    pyr_image *errors =
        image_like(&(pyr_image){.job = model->job, .depth = PYR_DEPTH_8}, PYR_PICTURE, 2);
    if (!errors)
        return INFINITY;
    errors->level[0] = rows_subtract(rows_premultiply(to), rows_premultiply(expected));
    errors->level[1] = rows_map(point_kernels()->offset, to, type == PYR_DEPTH_FLOAT ? 0 : -0.5F);
    const struct statistics *of = image_ok(errors) ? measure_levels(errors) : NULL;
    const double rounding = rounding_steps / (type == PYR_DEPTH_8 ? UINT8_MAX : UINT16_MAX);
    return of ? of[0].rms / (of[1].rms + rounding) : INFINITY;
}

bool infer_kind_and_order(struct level_set *set, struct stream_header *header)
{
    const struct set_level *first = set->member, *last = first + set->count - 1;
    const size_t channels = level_set_channels(set);
    pyr_image *model = source_image(first->source, header);
    if (!model)
        return false;
    model->kind = PYR_GAUSSIAN;

    /* Between levels of one size the bands step down too, so either kind shows its direction. */
    if (same_size(size_of(first->bytes), size_of(last->bytes)) &&
        misfit(model, channels, 0, last, last - 1) <
            clearly_less * misfit(model, channels, 0, first, first + 1))
        level_set_reverse(set);

    /* Pages with a mean of zero may be signed data, reduced by another program. */
    const bool in_doubt = set->paged && last->layout.type == PYR_DEPTH_FLOAT;
    const double most = in_doubt ? other_filter_misfit : gaussian_misfit;
    size_t l = set->count - 1; /* the small end is cheap, and has the residual */
    while (l && misfit(model, channels, l - 1, first + l - 1, first + l) < most)
        l--;
    if (!l)
        header->kind = PYR_GAUSSIAN;
    for (size_t i = 0; i < set->count; i++)
        rows_release(set->member[i].bytes);
    return job_ok(set->job);
}
