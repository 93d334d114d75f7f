/*
 * A deflate for filtered pixels, several times as fast as zlib's fastest. In a photograph LZ77
 * matches occur by chance, and cost as many bits as they save; in a drawing they give most of the
 * compression. So each segment codes a sample with no search, with a search for long matches and
 * with one for short, and then uses the method that gave the fewest bits.
 */
#include "format/deflate/deflate.h"

#include <endian.h>
#include <string.h>

#include "core/util.h"
#include "format/deflate/huffman.h"
#include "format/deflate/repeats.h"

enum {
    /* RFC 1951 */
    END_OF_BLOCK = 256,
    DISTANCE_SYMBOLS = 30,
    LENGTH_SYMBOLS = 19, /* in the code for the other codes' lengths */
    FEW_ZEROS = 17,
    MANY_ZEROS = 18,

    CODE_LIMIT = 14, /* so that four codes and a part of a byte fit in 64 bits */
    SAMPLE_SIZE = 16 * 1024,
    SAMPLED_RUN = 64, /* bytes that are counted together, */
    ONE_RUN_IN = 7    /* and how seldom, in a block with no search */
};

struct deflater {
    const uint8_t *data;
    struct repeats repeats;
    struct huffman_code symbols, distances;
};

size_t deflate_segment_bound(size_t size)
{
    return 2 * size + KIB; /* no byte takes over CODE_LIMIT bits, which leaves room for headers */
}

size_t deflate_scratch_size(void)
{
    return sizeof(struct deflater);
}

/* ---- Choosing codes ---- */

/* A length or a distance: a symbol for its leading bits, and the rest as they are. */
struct coded_value {
    size_t symbol, extra, extra_bits;
};

/* The symbols come in groups of 2^kept, and each group's ranges are twice the last's. */
static inline struct coded_value split(size_t value, size_t kept)
{
    const size_t bits = 63 - (size_t)__builtin_clzll(value | 1u << kept) - kept;
    return (struct coded_value){(bits << kept) + (value >> bits), value & ((1u << bits) - 1), bits};
}

static inline struct coded_value split_length(size_t length)
{
    struct coded_value parts =
        length == LONGEST_MATCH ? (struct coded_value){.symbol = 28} : split(length - 3, 2);
    parts.symbol += END_OF_BLOCK + 1;
    return parts;
}

static inline struct coded_value split_distance(size_t distance)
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

/* Finds a block's sequences and codes. Returns its bits, without the header's. */
static size_t plan_block(struct deflater *d, size_t start, size_t end, size_t least)
{
    uint32_t counts[4][MAX_SYMBOLS] = {{[END_OF_BLOCK] = 1}}, distances[DISTANCE_SYMBOLS] = {0};
    size_t extra_bits = 0;
    find_sequences(&d->repeats, d->data, start, end, least);
    for (const struct lz_sequence *sequence = d->repeats.sequences;;
         start += sequence->literals + sequence->length, sequence++) {
        count_literals(counts, d->data + start, sequence->literals);
        if (!sequence->length)
            break;
        const struct coded_value length = split_length(sequence->length),
                                 distance = split_distance(sequence->distance);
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
    d->repeats.sequences[0] = (struct lz_sequence){.literals = (uint32_t)(end - start)};
}

static size_t try_sample(struct deflater *d, size_t size, size_t least)
{
    const size_t sample = min_size(size, SAMPLE_SIZE), start = (size - sample) / 2;
    memset(d->repeats.seen, 0, sizeof d->repeats.seen);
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

struct bit_writer {
    uint8_t *out;
    uint64_t bits;
    size_t count;
};

static inline void add(struct bit_writer *writer, size_t bits, size_t count)
{
    writer->bits |= bits << writer->count;
    writer->count += count;
}

static inline void add_symbol(struct bit_writer *writer, const struct huffman_code *code,
                              size_t symbol)
{
    add(writer, code->bits[symbol], code->length[symbol]);
}

/* Stores a whole word, but moves on by the whole bytes only. */
static inline void flush_bytes(struct bit_writer *writer)
{
    memcpy(writer->out, &(uint64_t){htole64(writer->bits)}, sizeof writer->bits);
    writer->out += writer->count / 8;
    writer->bits >>= writer->count / 8 * 8;
    writer->count %= 8;
}

static void put(struct bit_writer *writer, size_t bits, size_t count)
{
    add(writer, bits, count);
    flush_bytes(writer);
}

/* Codes the start of a list of code lengths: one of them, or a row of zeros. Returns how many. */
static size_t split_lengths(const uint8_t *lengths, size_t size, struct coded_value *parts)
{
    size_t zeros = 0;
    while (zeros < min_size(size, 138) && !lengths[zeros])
        zeros++;
    *parts = zeros >= 11  ? (struct coded_value){MANY_ZEROS, zeros - 11, 7}
             : zeros >= 3 ? (struct coded_value){FEW_ZEROS, zeros - 3, 3}
                          : (struct coded_value){.symbol = lengths[0]};
    return zeros >= 3 ? zeros : 1;
}

static void write_header(struct bit_writer *writer, const struct deflater *d)
{
    static const uint8_t order[LENGTH_SYMBOLS] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                  11, 4,  12, 3, 13, 2, 14, 1, 15};
    uint8_t lengths[MAX_SYMBOLS + DISTANCE_SYMBOLS];
    memcpy(lengths, d->symbols.length, MAX_SYMBOLS);
    memcpy(lengths + MAX_SYMBOLS, d->distances.length, DISTANCE_SYMBOLS);
    struct coded_value parts[sizeof lengths], *end = parts;
    uint32_t counts[LENGTH_SYMBOLS] = {0};
    for (size_t at = 0; at < sizeof lengths; counts[end++->symbol]++)
        at += split_lengths(lengths + at, sizeof lengths - at, end);
    struct huffman_code code;
    huffman_build(&code, counts, LENGTH_SYMBOLS, 7);

    put(writer, 2 << 1, 3); /* not final; with codes of its own */
    put(writer, MAX_SYMBOLS - 257, 5);
    put(writer, DISTANCE_SYMBOLS - 1, 5);
    put(writer, LENGTH_SYMBOLS - 4, 4);
    for (size_t i = 0; i < LENGTH_SYMBOLS; i++)
        put(writer, code.length[order[i]], 3);
    for (const struct coded_value *part = parts; part < end; part++) {
        add_symbol(writer, &code, part->symbol);
        put(writer, part->extra, part->extra_bits);
    }
}

static inline void write_literals(struct bit_writer *writer, const struct huffman_code *code,
                                  const uint8_t *bytes, size_t size)
{
    for (; size >= 4; size -= 4, bytes += 4) {
        add_symbol(writer, code, bytes[0]);
        add_symbol(writer, code, bytes[1]);
        add_symbol(writer, code, bytes[2]);
        add_symbol(writer, code, bytes[3]);
        flush_bytes(writer);
    }
    while (size--)
        add_symbol(writer, code, *bytes++);
    flush_bytes(writer);
}

/* The writer is a copy, so that it can stay in registers. */
static struct bit_writer write_sequences(struct bit_writer writer, const struct deflater *d,
                                         const uint8_t *bytes)
{
    for (const struct lz_sequence *sequence = d->repeats.sequences;;
         bytes += sequence->literals + sequence->length, sequence++) {
        write_literals(&writer, &d->symbols, bytes, sequence->literals);
        if (!sequence->length)
            break;
        const struct coded_value length = split_length(sequence->length),
                                 distance = split_distance(sequence->distance);
        add_symbol(&writer, &d->symbols, length.symbol);
        add(&writer, length.extra, length.extra_bits);
        add_symbol(&writer, &d->distances, distance.symbol);
        add(&writer, distance.extra, distance.extra_bits);
        flush_bytes(&writer);
    }
    add_symbol(&writer, &d->symbols, END_OF_BLOCK);
    flush_bytes(&writer);
    return writer;
}

size_t deflate_segment(const uint8_t *data, size_t size, void *scratch, uint8_t *out)
{
    struct deflater *d = scratch;
    struct bit_writer writer = {.out = out};
    d->data = data;
    const size_t least = choose_search(d, size);
    memset(d->repeats.seen, 0, sizeof d->repeats.seen);
    for (size_t start = 0; start < size; start += BLOCK_SIZE) {
        const size_t end = min_size(start + BLOCK_SIZE, size);
        if (least == NO_SEARCH && end - start == BLOCK_SIZE)
            plan_from_sample(d, start, end);
        else
            plan_block(d, start, end, least);
        write_header(&writer, d);
        writer = write_sequences(writer, d, data + start);
    }
    /* An empty stored block brings the stream to the end of a byte. */
    put(&writer, 0, round_up(writer.count + 3, 8) - writer.count);
    put(&writer, 0xffff0000, 32);
    return (size_t)(writer.out - out);
}
