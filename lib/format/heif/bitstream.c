/*
 * Finds the colour codes in AV1's sequence header (section 5.5 of its specification) and in HEVC's
 * sequence parameter set (H.265, 7.3.2.2). libheif keeps them to itself, and also whether
 * AV1's first frame is quantised (5.9). Most fields are only
 * passed over, and the comments give their names.
 */
#include "format/heif/codec.h"

enum { UNSPECIFIED = 2 };

/* Past the end, `at` goes on counting and every bit is 0. */
struct bit_reader {
    struct blob bytes;
    size_t at;
    bool escaped; /* HEVC puts a byte of 3 after every two zeros */
};

static bool has_bits(const struct bit_reader *in)
{
    return in->at / 8 < in->bytes.size;
}

/* Of more than 32 bits, the last 32. */
static uint32_t bits(struct bit_reader *in, size_t count)
{
    uint32_t value = 0;
    for (; count--; in->at++) {
        if (in->escaped && in->at >= 16 && in->at % 8 == 0 &&
            HOLDS(in->bytes.data, in->bytes.size, in->at / 8 - 2, "\0\0\3"))
            in->at += 8;
        value = value << 1 | (has_bits(in) && in->bytes.data[in->at / 8] & 0x80 >> in->at % 8);
    }
    return value;
}

/* An exponential Golomb code: n zeros, a one, and n bits. */
static uint32_t golomb(struct bit_reader *in)
{
    size_t zeros = 0;
    while (zeros < 31 && !bits(in, 1))
        zeros++;
    return (1U << zeros) - 1 + bits(in, zeros);
}

static void pass_golombs(struct bit_reader *in, size_t count)
{
    while (count-- && has_bits(in))
        golomb(in);
}

/* Reads a flag, and passes so many bits if it is set. */
static bool pass_if_flagged(struct bit_reader *in, size_t count)
{
    const bool flag = bits(in, 1);
    bits(in, flag ? count : 0);
    return flag;
}

static struct heif_codes colour_description(struct bit_reader *in)
{
    struct heif_codes codes = {true, UNSPECIFIED, UNSPECIFIED, UNSPECIFIED, false};
    if (bits(in, 1)) {
        codes.primaries = bits(in, 8);
        codes.transfer = bits(in, 8);
        codes.matrix = bits(in, 8);
    }
    return codes;
}

/* ---- AV1 ---- */

/* What a frame's header depends on. */
struct av1_sequence {
    bool reduced; /* that of a still picture, which leaves most fields out */
    bool superres;
    size_t block, columns, rows; /* a superblock's side, and how many there are */
};

static void pass_operating_points(struct bit_reader *in)
{
    size_t delay_bits = 0;
    if (pass_if_flagged(in, 64)) { /* timing_info */
        pass_golombs(in, bits(in, 1));
        if (bits(in, 1)) { /* decoder_model_info */
            delay_bits = bits(in, 5) + 1;
            bits(in, 42);
        }
    }
    const bool display_delays = bits(in, 1);
    for (size_t points = bits(in, 5) + 1; points--;) {
        bits(in, 12);              /* operating_point_idc */
        bits(in, bits(in, 5) > 7); /* seq_level_idx, seq_tier */
        if (delay_bits)
            pass_if_flagged(in, 2 * delay_bits + 1);
        if (display_delays)
            pass_if_flagged(in, 4);
    }
}

static void pass_inter_tools(struct bit_reader *in)
{
    bits(in, 4);
    const bool order_hints = pass_if_flagged(in, 2);
    const bool chooses_screen_tools = bits(in, 1);
    if (chooses_screen_tools || bits(in, 1))
        bits(in, !bits(in, 1)); /* seq_choose_integer_mv, seq_force_integer_mv */
    bits(in, order_hints ? 3 : 0);
}

static struct heif_codes read_sequence_header(struct bit_reader *in, struct av1_sequence *sequence)
{
    const uint32_t profile = bits(in, 3);
    const bool reduced = bits(in, 2) & 1; /* still_picture, reduced_still_picture_header */
    if (reduced)
        bits(in, 5); /* seq_level_idx */
    else
        pass_operating_points(in);
    const size_t width_bits = bits(in, 4) + 1, height_bits = bits(in, 4) + 1;
    const size_t width = bits(in, width_bits) + 1, height = bits(in, height_bits) + 1;
    if (!reduced)
        pass_if_flagged(in, 7); /* frame_id_numbers_present_flag */
    const size_t block = bits(in, 1) ? 128 : 64;
    bits(in, 2); /* tools for intra frames */
    if (!reduced)
        pass_inter_tools(in);
    *sequence = (struct av1_sequence){reduced, bits(in, 1), block, ceil_div(width, block),
                                      ceil_div(height, block)};
    bits(in, 2);                           /* cdef, restoration */
    bits(in, bits(in, 1) && profile == 2); /* high_bitdepth, twelve_bit */
    const bool grey = profile != 1 && bits(in, 1);
    struct heif_codes codes = colour_description(in);
    const bool srgb = !grey && codes.primaries == 1 && codes.transfer == 13 && codes.matrix == 0;
    codes.narrow = !srgb && !bits(in, 1);
    return has_bits(in) ? codes : NO_HEIF_CODES;
}

/* How often `size` must be doubled to reach `target`. */
static size_t doublings(size_t size, size_t target)
{
    size_t count = 0;
    while (size << count < target)
        count++;
    return count;
}

/* The logarithm of the tiles along a side. Each set bit adds one to the least that it can be. */
static size_t tile_doublings(struct bit_reader *in, size_t least, size_t blocks)
{
    while (least < doublings(1, min_size(blocks, 64)) && bits(in, 1))
        least++;
    return least;
}

/* Takes the header of a still picture. A base_q_idx of 0 makes every transform exact. */
static bool is_unquantised(struct bit_reader *in, struct av1_sequence s)
{
    enum { WIDEST_TILE = 4096, LARGEST_TILE = 4096 * 2304 };
    bits(in, 1); /* disable_cdf_update */
    const bool screen_tools = pass_if_flagged(in, 1);
    if (s.superres && bits(in, 1))
        return false;
    pass_if_flagged(in, 32); /* render_size */
    bits(in, screen_tools);  /* allow_intrabc */
    if (!bits(in, 1))        /* uniform_tile_spacing_flag */
        return false;
    const size_t least_across = doublings(WIDEST_TILE / s.block, s.columns);
    const size_t least = doublings(LARGEST_TILE / (s.block * s.block), s.columns * s.rows);
    const size_t across = tile_doublings(in, least_across, s.columns);
    const size_t down = tile_doublings(in, max_size(least, across) - across, s.rows);
    bits(in, across + down ? across + down + 2 : 0); /* context_update_tile_id, tile_size_bytes */
    return !bits(in, 8) && has_bits(in);
}

/*
 * Each unit has a byte of type and flags, perhaps a second, and its size in groups of 7 bits.
 * A video's frame counts as lossless if it is RGB, which is too large to be chosen otherwise.
 */
struct heif_codes codes_of_av1(struct blob units, bool *lossless)
{
    enum { SEQUENCE_HEADER = 1, FRAME_HEADER = 3, FRAME = 6 };
    enum { EXTENDED = 4, SIZED = 2, MOST_SIZE_BITS = 28 };
    struct heif_codes codes = NO_HEIF_CODES;
    struct av1_sequence sequence = {0};
    *lossless = false;
    for (struct bit_reader in = {.bytes = units}; has_bits(&in);) {
        const uint32_t head = bits(&in, 8);
        bits(&in, head & EXTENDED ? 8 : 0);
        size_t size = 0;
        for (size_t shift = 0, more = head & SIZED; more && shift < MOST_SIZE_BITS; shift += 7) {
            more = bits(&in, 1);
            size |= (size_t)bits(&in, 7) << shift;
        }
        struct bit_reader body = in;
        if (head >> 3 == SEQUENCE_HEADER)
            codes = read_sequence_header(&body, &sequence);
        if (head >> 3 == FRAME_HEADER || head >> 3 == FRAME) {
            *lossless = sequence.reduced ? is_unquantised(&body, sequence) : !codes.matrix;
            break;
        }
        in.at += 8 * size;
    }
    return codes;
}

/* ---- HEVC ---- */

static void pass_profiles(struct bit_reader *in, size_t sublayers)
{
    enum { PROFILE = 88, LEVEL = 8 };
    bits(in, PROFILE + LEVEL);
    const uint32_t present = bits(in, sublayers ? 16 : 0);
    for (size_t i = 0; i < sublayers; i++) {
        bits(in, present & 0x8000U >> 2 * i ? PROFILE : 0);
        bits(in, present & 0x4000U >> 2 * i ? LEVEL : 0);
    }
}

static void pass_scaling_lists(struct bit_reader *in)
{
    static const size_t lists[] = {6, 6, 6, 2}, numbers[] = {16, 64, 65, 65};
    for (size_t size = 0; size < COUNT(lists); size++)
        for (size_t i = 0; i < lists[size]; i++)
            pass_golombs(in, bits(in, 1) ? numbers[size] : 1);
}

/* A set of reference pictures lists them, or says which of the last set's it keeps. */
static void pass_reference_sets(struct bit_reader *in)
{
    size_t pictures = 0;
    for (size_t i = 0, sets = golomb(in); i < sets && has_bits(in); i++) {
        if (i && pass_if_flagged(in, 1)) {
            golomb(in);
            const size_t candidates = pictures + 1;
            pictures = 0;
            for (size_t j = 0; j < candidates && has_bits(in); j++) {
                const bool used = bits(in, 1);
                pictures += used || bits(in, 1);
            }
            continue;
        }
        pictures = golomb(in);
        pictures += golomb(in);
        for (size_t j = 0; j < pictures && has_bits(in); j++) {
            golomb(in);
            bits(in, 1);
        }
    }
}

static struct heif_codes read_usability_information(struct bit_reader *in)
{
    if (bits(in, 1) && bits(in, 8) == UINT8_MAX) /* aspect_ratio_idc */
        bits(in, 32);
    pass_if_flagged(in, 1);      /* overscan */
    if (!pass_if_flagged(in, 3)) /* video_format */
        return NO_HEIF_CODES;
    const bool narrow = !bits(in, 1);
    struct heif_codes codes = colour_description(in);
    codes.narrow = narrow;
    return has_bits(in) ? codes : NO_HEIF_CODES;
}

struct heif_codes codes_of_hevc(struct blob parameter_set)
{
    struct bit_reader *in = &(struct bit_reader){.bytes = parameter_set, .escaped = true};
    bits(in, 20); /* the unit's header, sps_video_parameter_set_id */
    const size_t sublayers = bits(in, 4) >> 1;
    pass_profiles(in, sublayers);
    golomb(in);                            /* sps_seq_parameter_set_id */
    bits(in, golomb(in) == 3);             /* chroma_format_idc, separate_colour_plane_flag */
    pass_golombs(in, 2);                   /* the size */
    pass_golombs(in, bits(in, 1) ? 6 : 2); /* the conformance window, the depths */
    const size_t order_bits = golomb(in) % 16 + 4;
    pass_golombs(in, bits(in, 1) ? 3 * (sublayers + 1) : 3); /* sub_layer_ordering_info */
    pass_golombs(in, 6);                                     /* the sizes of blocks */
    const bool scaled = bits(in, 1);
    if (scaled && bits(in, 1))
        pass_scaling_lists(in);
    bits(in, 2);                  /* amp, sample_adaptive_offset */
    if (pass_if_flagged(in, 8)) { /* pcm */
        pass_golombs(in, 2);
        bits(in, 1);
    }
    pass_reference_sets(in);
    for (size_t i = bits(in, 1) ? golomb(in) : 0; i && has_bits(in); i--) /* long-term pictures */
        bits(in, order_bits + 1);
    bits(in, 2); /* temporal_mvp, strong_intra_smoothing */
    return bits(in, 1) ? read_usability_information(in) : NO_HEIF_CODES;
}
