#!/usr/bin/env bats
# A script or program written against a release keeps working in every later one.
#
# Each folder of frozen/ is written once, for a release, and never changed. It holds a script and a
# program, and what they must cover together with the earlier ones: the release's pyr.h, and its
# options as --help listed them. unlisted.txt has its other options, which contest abbreviations.
# To try another build, name its folder in PYR_BUILD and run bats on this file.

load common

mapfile -t RELEASES < <(printf '%s\n' "$ROOT"/tests/frozen/* | sort -V)

# Prints the public names of a header: calls, types, constants and the members of structures.
names_in() {
    cc -E -P "$1" | sed -n '/pyr_/,$p' >code
    sed -nE 's/^#define (PYR_[A-Z_]+) .*/\1/p' "$1"
    grep -oE '\b(pyr|PYR)_[A-Za-z0-9_]+' code
    sed -nE '/^struct .*\{/,/^\}/{/^ /p}' code | grep -oE '[a-z_]+([,;[]|\)\()' | tr -cd 'a-z_\n'
}

@test "each release's script still works, and uses every option of every tool" {
    need_tiff
    for release in "${RELEASES[@]}"; do
        cd "$(mktemp -d -p "$BATS_TEST_TMPDIR")"
        bash "$release/script.sh" </dev/null
        sort -u used >>../used
        same_output 'sort -u ../used' 'sort -u ../used "$release/options.txt"'
    done
}

# bats test_tags=plain
@test "each release's program still builds and works" {
    need_tiff
    for release in "${RELEASES[@]}"; do
        cd "$(mktemp -d -p "$BATS_TEST_TMPDIR")"
        cc -std=c11 -Wall -Werror -I"$ROOT/lib" "$release/program.c" "$PYR_BUILD/libpyr.a" \
            -lpng -ljpeg -lz -lm -ldl -pthread
        ./a.out
    done
}

@test "each release's program makes every call, and names every type, constant and member" {
    need nm
    for release in "${RELEASES[@]}"; do
        cc -std=c11 -I"$release" -c "$release/program.c"
        nm -u program.o >>calls
        cat "$release/program.c" >>programs
        same_output 'grep -o "pyr_.*" calls | sort -u' \
            'sed -n "s/^[a-z].*[ *]\(pyr_[a-z0-9_]*\)(.*/\1/p" "$release/pyr.h" | sort'
        capture declared 'names_in "$release/pyr.h" | sort -u'
        capture named 'grep -oE "[A-Za-z0-9_]+" programs | sort -u'
        prints_nothing comm -23 declared named
    done
}

@test "the values of each release's enums are unchanged" {
    for release in "${RELEASES[@]}"; do
        {
            printf '#include <pyr.h>\n#include <stdio.h>\nint main(void) {\n'
            cc -E -P "$release/pyr.h" | grep -oE '\bPYR_[A-Z0-9_]+' | sed 's/.*/printf("& %d\\n", &);/'
            echo '}'
        } >values.c
        same_output 'cc -I"$release" values.c && ./a.out' 'cc -I"$ROOT/lib" values.c && ./a.out'
    done
}

@test "while the version is a release's, the options and public names are that release's" {
    release=$ROOT/tests/frozen/$(sed -n 's/.*define PYR_VERSION "\(.*\)"/\1/p' "$ROOT/lib/pyr.h")
    [ -d "$release" ] || return 0
    for tool in $(tools); do
        "$tool" --help | sed -nE "s/^  (-(.), |    )(--[a-z0-9-]+).*/$tool \3 -\2/p" | sed 's/ -$//'
    done >listed
    same_output 'sort listed' 'sort "$release/options.txt"'
    same_output 'names_in "$ROOT/lib/pyr.h"' 'names_in "$release/pyr.h"'
}
