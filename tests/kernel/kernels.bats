#!/usr/bin/env bats
# The kernels of every instruction set, through the programs *kernels.c.

load ../support/common

@test "every variant of every kernel gives the scalar one's bits, at awkward widths" {
    for source in "$ROOT"/tests/kernel/*kernels.c; do
        "$(basename "$source" .c)"
    done
}
