/*
 * Maximum flow after Boykov and Kolmogorov (2004). Two search trees grow along unsaturated edges,
 * one from the source and one from the sink. Where they meet, flow is pushed along the path. Nodes
 * that lose their parent to saturation are orphans: they find another in their tree, or leave it.
 */
#include "mosaic/min_cut.h"

enum tree { FREE, SOURCE_TREE, SINK_TREE };
enum { TERMINAL = SIDES, NO_PARENT }; /* values of `parent` that are no side */

struct search_trees {
    struct cut_node *node;
    uint32_t first_active, last_active; /* a queue, whose last node points to itself */
    uint32_t first_orphan, last_orphan;
    uint32_t time; /* counts the paths; a distance that was checked at this time is exact */
};

static void activate(struct search_trees *s, uint32_t n)
{
    if (s->node[n].next_active)
        return;
    s->node[n].next_active = n;
    *(s->first_active ? &s->node[s->last_active].next_active : &s->first_active) = n;
    s->last_active = n;
}

static void drop_first_active(struct search_trees *s)
{
    struct cut_node *node = &s->node[s->first_active];
    s->first_active = node->next_active == s->first_active ? 0 : node->next_active;
    node->next_active = 0;
}

static void make_orphan(struct search_trees *s, uint32_t n)
{
    s->node[n].parent = NO_PARENT;
    s->node[n].next_orphan = 0;
    *(s->first_orphan ? &s->node[s->last_orphan].next_orphan : &s->first_orphan) = n;
    s->last_orphan = n;
}

/* The capacity between a node and its neighbour, out of the node or into it. */
static int64_t *edge(const struct search_trees *s, struct cut_node *node, unsigned side,
                     bool outwards)
{
    return outwards ? &node->capacity[side] : &s->node[node->neighbour[side]].capacity[side ^ 1];
}

/*
 * Takes a node's free neighbours into its tree. Returns a side that leads to the other, or SIDES.
 */
static unsigned grow(struct search_trees *s, struct cut_node *node)
{
    for (unsigned side = 0; side < SIDES; side++) {
        if (!*edge(s, node, side, node->tree == SOURCE_TREE))
            continue;
        struct cut_node *other = &s->node[node->neighbour[side]];
        if (other->tree == FREE)
            activate(s, node->neighbour[side]);
        else if (other->tree != node->tree)
            return side;
        else if (other->checked_at > node->checked_at || other->distance <= node->distance)
            continue;
        other->tree = node->tree;
        other->parent = (uint8_t)(side ^ 1);
        other->checked_at = node->checked_at;
        other->distance = node->distance + 1;
    }
    return SIDES;
}

/* The least of `flow` and the capacities from a node to its terminal. */
static int64_t bottleneck(const struct search_trees *s, struct cut_node *node, int64_t flow)
{
    const bool to_sink = node->tree == SINK_TREE;
    for (; node->parent != TERMINAL; node = &s->node[node->neighbour[node->parent]]) {
        const int64_t room = *edge(s, node, node->parent, to_sink);
        flow = room < flow ? room : flow;
    }
    const int64_t room = to_sink ? -node->supply : node->supply;
    return room < flow ? room : flow;
}

static void push_to_terminal(struct search_trees *s, uint32_t n, int64_t flow)
{
    const bool to_sink = s->node[n].tree == SINK_TREE;
    while (s->node[n].parent != TERMINAL) {
        struct cut_node *node = &s->node[n];
        const unsigned side = node->parent;
        *edge(s, node, side, !to_sink) += flow;
        if (!(*edge(s, node, side, to_sink) -= flow))
            make_orphan(s, n);
        n = node->neighbour[side];
    }
    if (!(s->node[n].supply += to_sink ? flow : -flow))
        make_orphan(s, n);
}

static void augment(struct search_trees *s, uint32_t n, unsigned side)
{
    struct cut_node *node = &s->node[n];
    const uint32_t other = node->neighbour[side];
    const bool outwards = node->tree == SOURCE_TREE;
    const int64_t flow =
        bottleneck(s, node, bottleneck(s, &s->node[other], *edge(s, node, side, outwards)));
    *edge(s, node, side, outwards) -= flow;
    *edge(s, node, side, !outwards) += flow;
    push_to_terminal(s, n, flow);
    push_to_terminal(s, other, flow);
}

/* The steps from a node to its terminal, which it notes along the way; 0 if it is cut off. */
static uint32_t distance_to_terminal(const struct search_trees *s, struct cut_node *start)
{
    uint32_t steps = 0;
    struct cut_node *node = start;
    for (; node->checked_at != s->time && node->parent < SIDES; steps++)
        node = &s->node[node->neighbour[node->parent]];
    if (node->parent == NO_PARENT)
        return 0;
    if (node->parent == TERMINAL)
        node->checked_at = s->time, node->distance = 1;
    const uint32_t distance = steps + node->distance;
    for (uint32_t i = 0; i < steps; i++, start = &s->node[start->neighbour[start->parent]])
        start->checked_at = s->time, start->distance = distance - i;
    return distance;
}

static bool find_parent(const struct search_trees *s, struct cut_node *orphan)
{
    uint32_t nearest = UINT32_MAX;
    unsigned best = NO_PARENT;
    for (unsigned side = 0; side < SIDES; side++) {
        struct cut_node *other = &s->node[orphan->neighbour[side]];
        if (other->tree != orphan->tree || !*edge(s, orphan, side, orphan->tree == SINK_TREE))
            continue;
        const uint32_t distance = distance_to_terminal(s, other);
        if (distance && distance < nearest)
            nearest = distance, best = side;
    }
    if (best == NO_PARENT)
        return false;
    orphan->parent = (uint8_t)best;
    orphan->checked_at = s->time;
    orphan->distance = nearest + 1;
    return true;
}

static void set_free(struct search_trees *s, struct cut_node *orphan)
{
    for (unsigned side = 0; side < SIDES; side++) {
        const uint32_t other = orphan->neighbour[side];
        if (s->node[other].tree != orphan->tree)
            continue;
        if (*edge(s, orphan, side, orphan->tree == SINK_TREE))
            activate(s, other);
        if (s->node[other].parent == (side ^ 1))
            make_orphan(s, other);
    }
    orphan->tree = FREE;
}

static void adopt_orphans(struct search_trees *s)
{
    while (s->first_orphan) {
        struct cut_node *orphan = &s->node[s->first_orphan];
        s->first_orphan = orphan->next_orphan;
        if (!find_parent(s, orphan))
            set_free(s, orphan);
    }
}

void min_cut(struct cut_node *nodes, size_t count)
{
    struct search_trees s = {.node = nodes};
    for (uint32_t n = 1; n <= count; n++) {
        if (!nodes[n].supply)
            continue;
        nodes[n].tree = nodes[n].supply > 0 ? SOURCE_TREE : SINK_TREE;
        nodes[n].parent = TERMINAL;
        nodes[n].distance = 1;
        activate(&s, n);
    }
    while (s.first_active) {
        const uint32_t n = s.first_active;
        const unsigned side = nodes[n].tree == FREE ? SIDES : grow(&s, &nodes[n]);
        if (side == SIDES) {
            drop_first_active(&s);
            continue;
        }
        s.time++;
        augment(&s, n, side);
        adopt_orphans(&s);
    }
}

bool min_cut_with_sink(const struct cut_node *node)
{
    return node->tree == SINK_TREE;
}
