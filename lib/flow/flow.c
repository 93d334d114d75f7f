/* The public calls: a flow as a picture of three floats, and a picture warped by one. */
#include "flow/flow.h"

#include "graph/scheduler.h"
#include "ops/ops.h"
#include "ops/warp.h"

static struct rows *luma_of_image(const pyr_image *picture, size_t level)
{
    return rows_store(luma_reduced(encoded_rows(picture, picture->level[0]), level));
}

/* The alpha of a luma, which is then computed and kept; or NULL. */
static struct rows *kept_alpha(struct rows *grey)
{
    return grey && has_alpha(grey->channels) ? rows_alpha(map_keep(grey)) : NULL;
}

static struct rows *confidence_of(const struct flow_pair *pair, struct rows *field,
                                  struct rows *const alpha[2])
{
    const struct field_checks checks = check_field(pair, field, alpha[1]);
    struct rows *confidence = rows_multiply(checks.returns, checks.likeness);
    return alpha[0] ? rows_multiply(confidence, alpha[0]) : confidence;
}

const pyr_image *pyr_flow(const pyr_image *a, const pyr_image *b, const struct pyr_flow *options)
{
    const struct pyr_flow o = options ? *options : (struct pyr_flow){0};
    if (!check_same_job(a, b) || !check_same_size(b, a))
        return NULL;
    const struct size size = source_size(a);
    const size_t coarsest = halvings_to(max_size(size.width, size.height), 1);
    if (o.level > coarsest) {
        job_fail(a->job, a->name, "has no level %zu; its levels are 0 to %zu", o.level, coarsest);
        return NULL;
    }
    a = pyr_collapse(a, 0);
    b = pyr_collapse(b, 0);
    if (!a || !b)
        return NULL;
    struct rows *const grey[] = {luma_of_image(a, o.level), luma_of_image(b, o.level)};
    struct rows *const alpha[] = {kept_alpha(grey[0]), kept_alpha(grey[1])};
    struct flow_pair *pair = job_alloc(a->job, 1, sizeof *pair);
    graph_expect_runs(a->job, (o.no_confidence ? 1 : 2) * coarsest);
    struct rows *field =
        pair && flow_pair_of(pair, grey[0], grey[1], EXACT_FLOW) ? find_field(pair) : NULL;
    if (!field)
        return NULL;
    struct rows *confidence = o.no_confidence ? rows_constant_like(field, 1, 0)
                                              : map_keep(confidence_of(pair, field, alpha));
    flow_pair_discard(pair);
    confidence = rows_clamp(map_expand(confidence, size, o.level, PYR_MIRROR), 1);
    const pyr_image floats = {.job = a->job, .depth = PYR_DEPTH_FLOAT};
    return image_done(picture_like(
        &floats, rows_join_channels(field_enlarged(field, size, o.level), confidence)));
}

struct rows *field_of(const pyr_image *flow)
{
    if (image_ok(flow) && (flow->kind != PYR_PICTURE || image_channels(flow) != 3))
        job_misuse(flow->job, flow->name, "is no flow, which is a picture of three channels");
    return image_ok(flow) ? rows_take_channels(flow->level[0], 0, 2) : NULL;
}

const pyr_image *pyr_flow_warp(const pyr_image *b, const pyr_image *flow)
{
    if (!check_same_job(b, flow) || !check_same_size(b, flow))
        return NULL;
    b = pyr_collapse(b, 0);
    struct rows *field = map_keep(field_of(flow));
    if (!b || !field)
        return NULL;
    const struct warp warp = {.width = field->width,
                              .height = field->height,
                              .field = field,
                              .bound = field_bound(field),
                              .radiance = !image_has_white(b)};
    struct rows *rows = rows_warp(rows_prefer_bytes(b->level[0]), &warp);
    pyr_image *warped = picture_like(b, warp.radiance ? rows : rows_clamp(rows, 1));
    if (warped) {
        warped->pixels_changed = true;
        metadata_warp(&warped->metadata);
    }
    return image_done(warped);
}
