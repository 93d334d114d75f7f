#include "graph/store.h"

static void enqueue(struct demand *demand, struct store *store)
{
    if (store->run.queued)
        return;
    store->run.queued = true;
    store->run.next_in_queue = demand->queue;
    demand->queue = store;
}

static void want(struct demand *demand, struct store *store, size_t strips)
{
    if (strips <= store->run.wanted)
        return;
    store->run.wanted = strips;
    enqueue(demand, store);
}

/* The unfinished page that must be read or written before these rows, or NULL. */
static struct store *earlier_page(const struct store *store)
{
    struct store *before = store->rows->after ? store->rows->after->store : NULL;
    return before && !before->rows->spent && !store_complete(before) ? before : NULL;
}

static void request_inputs(struct demand *demand, struct store *store)
{
    struct schedule *run = &store->run;
    const size_t end = min_size(run->wanted, store->claimed + demand->lookahead);
    for (; run->requested < end; run->requested++) {
        const struct strip *strip = &store->strip[run->requested];
        for (size_t i = 0; i < strip->dependencies; i++) {
            struct store *input = strip->dependency[i].on;
            const size_t strips = dependency_strips(&strip->dependency[i]).end;
            input->run.pressing = max_size(input->run.pressing, strips);
            want(demand, input, strips);
        }
    }
}

/* An input of the next strip that is not there yet, or NULL. */
static struct store *missing_input(struct store *store)
{
    const struct strip *strip = &store->strip[store->claimed];
    for (; store->run.satisfied < strip->dependencies; store->run.satisfied++) {
        const struct dependency *dependency = &strip->dependency[store->run.satisfied];
        if (dependency->on->done < dependency_strips(dependency).end)
            return dependency->on;
    }
    return NULL;
}

/* Passes the demand for rows on to their inputs, and puts them on the list where they belong. */
static void examine(struct demand *demand, struct store *store)
{
    const bool is_wanted = store->claimed < store->run.wanted;
    if (!is_wanted &&
        !(store->run.eager && store->claimed * store->rows->strip_rows < store->run.rows_needed))
        return;
    struct store *before = earlier_page(store);
    if (before)
        want(demand, before, before->strips);
    else if (is_wanted)
        request_inputs(demand, store);
    if (store->run.listed || (store->rows->ops->serial && store->claimed > store->done))
        return;
    struct store *obstacle = before ? before : missing_input(store);
    struct store **list = obstacle ? &obstacle->run.waiters : &demand->ready;
    store->run.listed = true;
    store->run.next_in_list = *list;
    *list = store;
}

static void examine_queue(struct demand *demand)
{
    while (demand->queue) {
        struct store *store = demand->queue;
        demand->queue = store->run.next_in_queue;
        store->run.queued = false;
        examine(demand, store);
    }
}

/* Files are read to their end, so that damage is found and the writers of pipes do not fail. */
static void want_rest_of_files(struct demand *demand)
{
    for (struct store *store = demand->plan->first; store; store = store->run.later)
        if (store->rows->last)
            want(demand, store, store->strips);
}

void demand_start(struct demand *demand, const struct plan *plan, size_t lookahead)
{
    *demand = (struct demand){.plan = plan, .lookahead = lookahead};
    for (struct store *store = plan->first; store; store = store->run.later) {
        if (store->run.eager)
            enqueue(demand, store);
        if (!store->run.is_target)
            continue;
        demand->targets_left += !store_complete(store);
        store->run.pressing = store->strips;
        want(demand, store, store->strips);
    }
    if (!demand->targets_left)
        want_rest_of_files(demand);
    examine_queue(demand);
}

/*
 * Lower goes first. A decoder or a writer that somebody waits for leads, since its work cannot be
 * shared. Otherwise the strip that is highest in its picture leads, so work sweeps down as a wave.
 */
static double rank(const struct store *store)
{
    const bool urgent = store->rows->ops->serial && store->claimed < store->run.pressing;
    return (double)store->claimed / (double)store->strips - urgent;
}

/* Of equals the later in the plan goes first, which uses up strips while they are in cache. */
static bool goes_before(const struct store *a, const struct store *b)
{
    return rank(a) < rank(b) || (rank(a) == rank(b) && a->run.order > b->run.order);
}

struct store *demand_claim(struct demand *demand, size_t *strip)
{
    struct store **best = &demand->ready;
    for (struct store **link = best; *link; link = &(*link)->run.next_in_list)
        if (goes_before(*link, *best))
            best = link;
    struct store *store = *best;
    if (!store)
        return NULL;
    *best = store->run.next_in_list;
    *strip = store->claimed++;
    store->run.listed = false;
    store->run.satisfied = 0;
    enqueue(demand, store);
    examine_queue(demand);
    return store;
}

static void free_if_unread(struct store *store, size_t strip)
{
    if (!store->strip[strip].readers && !store->rows->kept)
        store_free_strip(store, strip);
}

static void drop_reader(struct store *store, size_t strip)
{
    store->strip[strip].readers--;
    free_if_unread(store, strip);
}

void demand_finish(struct demand *demand, struct store *store, size_t strip)
{
    store->strip[strip].finished = true;
    while (store->done < store->strips && store->strip[store->done].finished)
        store->done++;
    for_each_input(&store->strip[strip], drop_reader);
    free_if_unread(store, strip);

    for (struct store *waiter = store->run.waiters; waiter; waiter = waiter->run.next_in_list) {
        waiter->run.listed = false;
        enqueue(demand, waiter);
    }
    store->run.waiters = NULL;
    enqueue(demand, store);
    if (store->run.is_target && store_complete(store) && !--demand->targets_left)
        want_rest_of_files(demand);
    examine_queue(demand);
}

bool demand_is_met(const struct demand *demand)
{
    for (const struct store *store = demand->plan->first; store; store = store->run.later)
        if (store->done < store->run.wanted)
            return false;
    return true;
}
