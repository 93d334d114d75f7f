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

@test "the kernel harness names a kernel that writes too little or too much" {
    run -1 harness_faults
    [[ $output == *" idle, scalar, "*" short, "*" overrun, scalar, "* && $output != *sound* ]]
}

@test "no test compares two commands whose failure would go unseen: use same_output" {
    run -1 grep -nE '^[^#]*((cmp|diff|paste) <\(.*\) <\(|\[ "\$\(.*\)" ==? "\$\(.*\)" \])' \
        "$ROOT"/tests/*/*.bats "$ROOT"/tests/support/*.bash
}

@test "the count of results fails if no test ran" {
    awk -f "$ROOT/.make/count.awk" <<<'ok 1 a'
    run -1 awk -f "$ROOT/.make/count.awk" <<<1..0
}
