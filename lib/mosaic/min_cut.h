/* The minimum cut of a graph in which each node has up to four neighbours, as on a grid. */
#ifndef MOSAIC_MIN_CUT_H
#define MOSAIC_MIN_CUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum side { EAST, WEST, SOUTH, NORTH, SIDES }; /* side ^ 1 is the opposite one */

/* Nodes count from 1, so that a zeroed node has no neighbours. Node 0 must exist, and stay zero. */
struct cut_node {
    int64_t supply;            /* the capacity from the source, minus that to the sink */
    int64_t capacity[SIDES];   /* towards each neighbour; at least 0 */
    uint32_t neighbour[SIDES]; /* each has this node as its neighbour on the opposite side */

    /* Private; zero at the start. */
    uint32_t next_active, next_orphan, checked_at, distance;
    uint8_t tree, parent;
};

/* Cuts nodes 1 to `count`, using up their capacities. */
void min_cut(struct cut_node *nodes, size_t count);

/* Afterwards: whether a node is on the sink's side. Of equal cuts, that side is the smallest. */
bool min_cut_with_sink(const struct cut_node *node);

#endif
