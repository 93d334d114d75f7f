#!/usr/bin/env bats
# The tests' own helpers must be able to fail.

load common

@test "same_output fails if a command fails or prints nothing, or if the two differ" {
    same_output 'echo a' 'echo a | cat'
    run -1 same_output 'echo a' 'echo b'
    run -1 same_output true true
    run -1 same_output 'echo a; false' 'echo a'
    run -1 same_output 'echo a' 'false | echo a'
}

@test "side_by_side and prints_nothing fail if a command does" {
    side_by_side 'seq 2' 'seq 3 4' | all '$2 == $1 + 2'
    run -1 side_by_side 'seq 2' 'seq 2; false'
    run -1 side_by_side 'seq 2' 'seq 3'
    prints_nothing true
    run -1 prints_nothing false
    run -1 prints_nothing echo
}

@test "holds and all fail if a number is missing, is NaN or is infinite" {
    holds 'abs(-1 - -1) < 1e-9 && inf > 1'
    for expression in 'abs( - 0) < 1' ' - 3 < 1' '0 <= + 1' 'abs(-nan) < 1' 'inf < 1'; do
        run -1 holds "$expression"
    done
    run -1 all 'abs( - $1) < 1' <<<0
}

@test "the tools list just the formats that the build's record names" {
    capture version 'pyr-collapse --version'
    for format in png tiff webp heic avif exr; do
        if built_with $format; then grep -qw $format version; else run -1 grep -qw $format version; fi
    done
}

@test "the kernel harness names a kernel that writes too little or too much" {
    run -1 harness_faults
    [[ $output == *" idle, scalar, "*" short, "*" overrun, scalar, "* && $output != *sound* ]]
}

@test "no test compares two commands whose failure would go unseen: use same_output" {
    run -1 grep -nE '^[^#]*((cmp|diff|paste) <\(.*\) <\(|\[ "\$\(.*\)" ==? "\$\(.*\)" \])' \
        "$ROOT"/tests/*/*.bats "$ROOT"/tests/support/*.bash
}

@test "no test takes any failure of a tool for the expected one, or for a reason to skip" {
    run -1 grep -nE '^[^#]*(run [!] |pyr-.*[|][|] *(true|skip|continue))' "$ROOT"/tests/*/*.bats
}

@test "the count of results fails if no test ran" {
    awk -f "$ROOT/.make/count.awk" <<<'ok 1 a'
    run -1 awk -f "$ROOT/.make/count.awk" <<<1..0
}
