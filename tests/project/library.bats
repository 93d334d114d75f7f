#!/usr/bin/env bats
# The public interface: what pyr.h promises, and what libpyr.a exports.

load ../support/common

@test "the library's errors are sticky, and misuse is named" {
    api
}

@test "libpyr.a exports what the public headers declare, and nothing else" {
    need nm
    nm -g --defined-only "$PYR_BUILD/libpyr.a" | awk 'NF == 3 { print $3 }' | sort >exported
    sed -n 's/^[a-z].*[ *]\(pyr_[a-z0-9_]*\)(.*/\1/p' "$ROOT"/lib/pyr*.h | sort >declared
    [ -s declared ]
    diff declared exported
}
