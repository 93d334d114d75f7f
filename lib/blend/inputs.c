#include "blend/inputs.h"

#include "ops/channels.h"
#include "ops/point.h"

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
        weight[i] = rows_map(point_kernels()->offset, weight[i], LEAST_WEIGHT);
        total = i ? rows_add(total, weight[i]) : weight[i];
    }
    for (size_t i = 0; total && i < inputs->count; i++)
        weight[i] = rows_divide(weight[i], rows_store(total));
    return weight;
}
