#include "meta/xmp.h"

#include <math.h>
#include <stdio.h>

#include "meta/blob.h"

enum { BLOCK = 64, STEPS = 64, LENGTH_SIZE = 8 };

static void mix_block(uint32_t state[4], const uint8_t *block, const uint32_t sines[STEPS])
{
    static const uint8_t rotations[4][4] = {
        {7, 12, 17, 22}, {5, 9, 14, 20}, {4, 11, 16, 23}, {6, 10, 15, 21}};
    uint32_t a = state[0], b = state[1], c = state[2], d = state[3];
    for (size_t i = 0; i < STEPS; i++) {
        const uint32_t mixed[] = {(b & c) | (~b & d), (d & b) | (~d & c), b ^ c ^ d, c ^ (b | ~d)};
        const size_t word[] = {i, 5 * i + 1, 3 * i + 5, 7 * i}, pass = i / 16;
        const uint32_t sum = a + mixed[pass] + sines[i] +
                             (uint32_t)load_number(block + 4 * (word[pass] % 16), 4, false);
        a = d;
        d = c;
        c = b;
        b += sum << rotations[pass][i % 4] | sum >> (32 - rotations[pass][i % 4]);
    }
    state[0] += a;
    state[1] += b;
    state[2] += c;
    state[3] += d;
}

void md5_in_hex(struct blob bytes, char text[33])
{
    uint32_t state[] = {0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476}, sines[STEPS];
    for (size_t i = 0; i < STEPS; i++)
        sines[i] = (uint32_t)ldexp(fabs(sin((double)i + 1)), 32);
    const size_t padded = round_up(bytes.size + 1 + LENGTH_SIZE, BLOCK);
    for (size_t at = 0; at < padded; at += BLOCK) {
        uint8_t block[BLOCK] = {0};
        const struct blob part = blob_slice(bytes, at, at + BLOCK);
        if (part.size)
            memcpy(block, part.data, part.size);
        if (at <= bytes.size && part.size < BLOCK)
            block[part.size] = 0x80;
        if (at + BLOCK == padded)
            store_number(block + BLOCK - LENGTH_SIZE, LENGTH_SIZE, false, 8 * bytes.size);
        mix_block(state, block, sines);
    }
    for (size_t i = 0; i < 16; i++)
        (void)snprintf(text + 2 * i, 3, "%02X", state[i / 4] >> 8 * (i % 4) & 0xff);
}
