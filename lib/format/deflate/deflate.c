/*
 * A deflate for filtered pixels, several times as fast as zlib's fastest. In a photograph repeats
 * are chance, and cost as much as they save; in a drawing they are everything. So each segment
 * tries a sample with no search, a search for long repeats and one for short, and uses what paid.
 */
#include "format/deflate/deflate.h"

#include <endian.h>
#include <string.h>

#include "core/util.h"
#include "format/deflate/huffman.h"

enum {
    /* RFC 1951 */
    WINDOW = 32768,
    LONGEST_MATCH = 258,
    END_OF_BLOCK = 256,
    DISTANCE_SYMBOLS = 30,
    LENGTH_SYMBOLS = 19, /* in the code for the other codes' lengths */
    FEW_ZEROS = 17,
    MANY_ZEROS = 18,

    CODE_LIMIT = 14, /* so that four codes and a part of a byte fit in 64 bits */
    BLOCK_SIZE = 128 * 1024,
    SAMPLE_SIZE = 16 * 1024,
    SAMPLED_RUN = 64, /* bytes that are counted together, */
    ONE_RUN_IN = 7,   /* and how seldom, in a block with no search */
    HASH_BITS = 14,
    LONGEST_SKIP = 13,
    NO_SEARCH = 0, /* or the least length of a match: */
    LONG_MATCHES = 8,
    SHORT_MATCHES = 3
};

/* Some literal bytes, and then a copy of earlier ones. A block's last run has no copy. */
struct run {
    uint32_t literals;
    uint16_t length, distance;
};

struct deflater {
    const uint8_t *data;
    uint32_t seen[1 << HASH_BITS]; /* the latest place with each hash */
    struct run runs[BLOCK_SIZE / SHORT_MATCHES + 1];
    struct code symbols, distances;
};

size_t deflate_segment_bound(size_t size)
{
    return 2 * size + KIB; /* no byte takes over CODE_LIMIT bits, which leaves room for headers */
}

size_t deflate_scratch_size(void)
{
    return sizeof(struct deflater);
}

/* ---- Finding repeats ---- */

static uint64_t load_word(const uint8_t *bytes)
{
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return le64toh(word);
}

static size_t common_length(const uint8_t *a, const uint8_t *b, size_t most)
{
    size_t length = 0;
    for (; length + 8 <= most; length += 8) {
        const uint64_t difference = load_word(a + length) ^ load_word(b + length);
        if (difference)
            return length + (size_t)__builtin_ctzll(difference) / 8;
    }
    while (length < most && a[length] == b[length])
        length++;
    return length;
}

static size_t hash(uint64_t key)
{
    return key * 0x9e3779b97f4a7c15 >> (64 - HASH_BITS);
}

/*
 * Greedy, with one candidate for each place. The longer a search for long matches has failed, the
 * more places it skips; a match that is found late is then extended backwards.
 */
static void find_runs(struct deflater *d, size_t start, size_t end, size_t least)
{
    const uint8_t *data = d->data;
    const uint64_t mask = least < 8 ? (UINT64_C(1) << 8 * least) - 1 : UINT64_MAX;
    struct run *run = d->runs;
    for (size_t at = start; least != NO_SEARCH && at + 8 <= end;) {
        const uint64_t key = load_word(data + at) & mask;
        size_t from = d->seen[hash(key)];
        d->seen[hash(key)] = (uint32_t)at;
        if ((load_word(data + from) & mask) != key || at - from - 1 >= WINDOW) {
            at += least == LONG_MATCHES ? min_size(1 + (at - start) / 8, LONGEST_SKIP) : 1;
            continue;
        }
        while (at > start && from && data[at - 1] == data[from - 1])
            at--, from--;
        const size_t length =
            common_length(data + from, data + at, min_size(end - at, LONGEST_MATCH));
        *run++ = (struct run){(uint32_t)(at - start), (uint16_t)length, (uint16_t)(at - from)};
        start = at += length;
        /* Note its last places too: a long row of equal pixels then goes on at a short distance. */
        for (size_t place = at - 2; place < at && place + 8 <= end; place++)
            d->seen[hash(load_word(data + place) & mask)] = (uint32_t)place;
    }
    *run = (struct run){.literals = (uint32_t)(end - start)};
}

/* ---- Choosing codes ---- */

/* A length or a distance: a symbol for its leading bits, and the rest as they are. */
struct split {
    size_t symbol, extra, extra_bits;
};

/* The symbols come in groups of 2^kept, and each group's ranges are twice the last's. */
static inline struct split split(size_t value, size_t kept)
{
    const size_t bits = 63 - (size_t)__builtin_clzll(value | 1u << kept) - kept;
    return (struct split){(bits << kept) + (value >> bits), value & ((1u << bits) - 1), bits};
}

static inline struct split split_length(size_t length)
{
    struct split parts =
        length == LONGEST_MATCH ? (struct split){.symbol = 28} : split(length - 3, 2);
    parts.symbol += END_OF_BLOCK + 1;
    return parts;
}

static inline struct split split_distance(size_t distance)
{
    return split(distance - 1, 1);
}

/* Equal bytes are common, and would wait on one counter; so there are four sets of them. */
static void count_literals(uint32_t counts[4][MAX_SYMBOLS], const uint8_t *bytes, size_t size)
{
    for (; size >= 4; size -= 4, bytes += 4) {
        counts[0][bytes[0]]++;
        counts[1][bytes[1]]++;
        counts[2][bytes[2]]++;
        counts[3][bytes[3]]++;
    }
    while (size--)
        counts[size][bytes[size]]++;
}

/* Finds a block's runs and codes. Returns its bits, without the header's. */
static size_t plan_block(struct deflater *d, size_t start, size_t end, size_t least)
{
    uint32_t counts[4][MAX_SYMBOLS] = {{[END_OF_BLOCK] = 1}}, distances[DISTANCE_SYMBOLS] = {0};
    size_t extra_bits = 0;
    find_runs(d, start, end, least);
    for (const struct run *run = d->runs;; start += run->literals + run->length, run++) {
        count_literals(counts, d->data + start, run->literals);
        if (!run->length)
            break;
        const struct split length = split_length(run->length),
                           distance = split_distance(run->distance);
        counts[0][length.symbol]++;
        distances[distance.symbol]++;
        extra_bits += length.extra_bits + distance.extra_bits;
    }
    for (size_t s = 0; s < END_OF_BLOCK; s++)
        counts[0][s] += counts[1][s] + counts[2][s] + counts[3][s];
    return huffman_build(&d->symbols, counts[0], MAX_SYMBOLS, CODE_LIMIT) +
           huffman_build(&d->distances, distances, DISTANCE_SYMBOLS, CODE_LIMIT) + extra_bits;
}

/*
 * Plans a block of literals. Counting them all would take longer than writing them, and a sample
 * gives almost as good a code. Every byte gets one, since the sample may miss it.
 */
static void plan_from_sample(struct deflater *d, size_t start, size_t end)
{
    uint32_t counts[4][MAX_SYMBOLS] = {{0}};
    for (size_t at = start; at < end; at += (size_t)SAMPLED_RUN * ONE_RUN_IN)
        count_literals(counts, d->data + at, min_size(SAMPLED_RUN, end - at));
    for (size_t s = 0; s <= END_OF_BLOCK; s++)
        counts[0][s] = 1 + ONE_RUN_IN * (counts[0][s] + counts[1][s] + counts[2][s] + counts[3][s]);
    huffman_build(&d->symbols, counts[0], MAX_SYMBOLS, CODE_LIMIT);
    huffman_build(&d->distances, (const uint32_t[DISTANCE_SYMBOLS]){0}, DISTANCE_SYMBOLS,
                  CODE_LIMIT);
    d->runs[0] = (struct run){.literals = (uint32_t)(end - start)};
}

static size_t try_sample(struct deflater *d, size_t size, size_t least)
{
    const size_t sample = min_size(size, SAMPLE_SIZE), start = (size - sample) / 2;
    memset(d->seen, 0, sizeof d->seen);
    return plan_block(d, start, start + sample, least);
}

/* A search takes longer than all else together, so it has to save an eighth. */
static size_t choose_search(struct deflater *d, size_t size)
{
    const size_t none = try_sample(d, size, NO_SEARCH);
    const size_t with_long = try_sample(d, size, LONG_MATCHES);
    const size_t with_short = try_sample(d, size, SHORT_MATCHES);
    if (min_size(with_long, with_short) > none - none / 8)
        return NO_SEARCH;
    return with_short < with_long ? SHORT_MATCHES : LONG_MATCHES;
}

/* ---- Writing ---- */

struct sink {
    uint8_t *out;
    uint64_t bits;
    size_t count;
};

static inline void add(struct sink *sink, size_t bits, size_t count)
{
    sink->bits |= bits << sink->count;
    sink->count += count;
}

static inline void add_symbol(struct sink *sink, const struct code *code, size_t symbol)
{
    add(sink, code->bits[symbol], code->length[symbol]);
}

/* Stores a whole word, but moves on by the whole bytes only. */
static inline void drain(struct sink *sink)
{
    memcpy(sink->out, &(uint64_t){htole64(sink->bits)}, sizeof sink->bits);
    sink->out += sink->count / 8;
    sink->bits >>= sink->count / 8 * 8;
    sink->count %= 8;
}

static void put(struct sink *sink, size_t bits, size_t count)
{
    add(sink, bits, count);
    drain(sink);
}

/* Codes the start of a list of code lengths: one of them, or a row of zeros. Returns how many. */
static size_t split_lengths(const uint8_t *lengths, size_t size, struct split *parts)
{
    size_t zeros = 0;
    while (zeros < min_size(size, 138) && !lengths[zeros])
        zeros++;
    *parts = zeros >= 11  ? (struct split){MANY_ZEROS, zeros - 11, 7}
             : zeros >= 3 ? (struct split){FEW_ZEROS, zeros - 3, 3}
                          : (struct split){.symbol = lengths[0]};
    return zeros >= 3 ? zeros : 1;
}

static void write_header(struct sink *sink, const struct deflater *d)
{
    static const uint8_t order[LENGTH_SYMBOLS] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                  11, 4,  12, 3, 13, 2, 14, 1, 15};
    uint8_t lengths[MAX_SYMBOLS + DISTANCE_SYMBOLS];
    memcpy(lengths, d->symbols.length, MAX_SYMBOLS);
    memcpy(lengths + MAX_SYMBOLS, d->distances.length, DISTANCE_SYMBOLS);
    struct split parts[sizeof lengths], *end = parts;
    uint32_t counts[LENGTH_SYMBOLS] = {0};
    for (size_t at = 0; at < sizeof lengths; counts[end++->symbol]++)
        at += split_lengths(lengths + at, sizeof lengths - at, end);
    struct code code;
    huffman_build(&code, counts, LENGTH_SYMBOLS, 7);

    put(sink, 2 << 1, 3); /* not final; with codes of its own */
    put(sink, MAX_SYMBOLS - 257, 5);
    put(sink, DISTANCE_SYMBOLS - 1, 5);
    put(sink, LENGTH_SYMBOLS - 4, 4);
    for (size_t i = 0; i < LENGTH_SYMBOLS; i++)
        put(sink, code.length[order[i]], 3);
    for (const struct split *part = parts; part < end; part++) {
        add_symbol(sink, &code, part->symbol);
        put(sink, part->extra, part->extra_bits);
    }
}

static inline void write_literals(struct sink *sink, const struct code *code, const uint8_t *bytes,
                                  size_t size)
{
    for (; size >= 4; size -= 4, bytes += 4) {
        add_symbol(sink, code, bytes[0]);
        add_symbol(sink, code, bytes[1]);
        add_symbol(sink, code, bytes[2]);
        add_symbol(sink, code, bytes[3]);
        drain(sink);
    }
    while (size--)
        add_symbol(sink, code, *bytes++);
    drain(sink);
}

/* The sink is a copy, so that it can stay in registers. */
static struct sink write_runs(struct sink sink, const struct deflater *d, const uint8_t *bytes)
{
    for (const struct run *run = d->runs;; bytes += run->literals + run->length, run++) {
        write_literals(&sink, &d->symbols, bytes, run->literals);
        if (!run->length)
            break;
        const struct split length = split_length(run->length),
                           distance = split_distance(run->distance);
        add_symbol(&sink, &d->symbols, length.symbol);
        add(&sink, length.extra, length.extra_bits);
        add_symbol(&sink, &d->distances, distance.symbol);
        add(&sink, distance.extra, distance.extra_bits);
        drain(&sink);
    }
    add_symbol(&sink, &d->symbols, END_OF_BLOCK);
    drain(&sink);
    return sink;
}

size_t deflate_segment(const uint8_t *data, size_t size, void *scratch, uint8_t *out)
{
    struct deflater *d = scratch;
    struct sink sink = {.out = out};
    d->data = data;
    const size_t least = choose_search(d, size);
    memset(d->seen, 0, sizeof d->seen);
    for (size_t start = 0; start < size; start += BLOCK_SIZE) {
        const size_t end = min_size(start + BLOCK_SIZE, size);
        if (least == NO_SEARCH && end - start == BLOCK_SIZE)
            plan_from_sample(d, start, end);
        else
            plan_block(d, start, end, least);
        write_header(&sink, d);
        sink = write_runs(sink, d, data + start);
    }
    /* An empty stored block brings the stream to the end of a byte. */
    put(&sink, 0, round_up(sink.count + 3, 8) - sink.count);
    put(&sink, 0xffff0000, 32);
    return (size_t)(sink.out - out);
}
