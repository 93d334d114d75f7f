#include "blend/blend.h"
#include "ops/ops.h"

/*
 * All that one strip reads is in memory at once, whatever the budget. So a long sum is a chain of
 * stored partial sums, each of a few terms. The order of the additions stays the same.
 */
enum { GROUP = 3, GROUP_OF_WEIGHTS = 12 };

struct rows *blend_input_rows(const struct blend_inputs *inputs, size_t i)
{
    return rows_with_channels(picture_rows(inputs->input[i].image), inputs->channels);
}

struct rows **normalised_weights(const struct blend_inputs *inputs)
{
    struct rows **weight = job_alloc(inputs->plan->job, inputs->count, sizeof(struct rows *));
    struct rows *total = NULL;
    for (size_t i = 0; weight && i < inputs->count; i++) {
        weight[i] = inputs->input[i].weight;
        if (inputs->normalised)
            continue;
        weight[i] = rows_offset(weight[i], LEAST_WEIGHT);
        total = i ? rows_add(total, weight[i]) : weight[i];
        if (i && i % GROUP_OF_WEIGHTS == 0)
            rows_store(total);
    }
    for (size_t i = 0; total && i < inputs->count; i++)
        weight[i] = rows_divide(weight[i], rows_store(total));
    return weight;
}

const pyr_image *sum_in_groups(const pyr_image *plan, struct pyramid_layer *layers, size_t count)
{
    for (; count > GROUP + 1; layers += GROUP, count -= GROUP) {
        const pyr_image *partial =
            map_levels(rows_store, sum_pyramid_layers(plan, layers, GROUP + 1));
        if (!partial)
            return NULL;
        layers[GROUP] = (struct pyramid_layer){.levels = partial};
    }
    return sum_pyramid_layers(plan, layers, count);
}
