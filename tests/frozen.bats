#!/usr/bin/env bats
# A script or program written against a release keeps working in every later one.
#
# Each folder of frozen/ is written once, for a release, and never changed. It holds a script and a
# program, and what they must cover: the release's pyr.h, and its options as --help listed them.
# To try another build, name its folder in PYR_BUILD and run bats on this file.

load common

# Prints the public names of a header: calls, types, constants and the members of structures.
names_in() {
    cc -E -P "$1" | sed -n '/pyr_/,$p' >code
    sed -nE 's/^#define (PYR_[A-Z_]+) .*/\1/p' "$1"
    grep -oE '\b(pyr|PYR)_[A-Za-z0-9_]+' code
    sed -nE '/^struct .*\{/,/^\}/{/^ /p}' code | grep -oE '[a-z_]+([,;[]|\)\()' | tr -cd 'a-z_\n'
}

@test "each release's script still works, and uses every option of every tool" {
    need_tiff
    for release in "$ROOT"/tests/frozen/*/; do
        cd "$(mktemp -d -p "$BATS_TEST_TMPDIR")"
        bash "$release/script.sh" </dev/null
        same_output 'sort -u used' 'sort "$release/options.txt"'
    done
}

# bats test_tags=plain
@test "each release's program still builds and works" {
    need_tiff
    for release in "$ROOT"/tests/frozen/*/; do
        cd "$(mktemp -d -p "$BATS_TEST_TMPDIR")"
        cc -std=c11 -Wall -Werror -I"$ROOT/lib" "$release/program.c" "$PYR_BUILD/libpyr.a" \
            -lpng -ljpeg -lz -lm -ldl -pthread
        ./a.out
    done
}

@test "each release's program makes every call, and names every type, constant and member" {
    need nm
    for release in "$ROOT"/tests/frozen/*/; do
        cc -std=c11 -I"$release" -c "$release/program.c"
        same_output 'nm -u program.o | grep -o "pyr_.*" | sort' \
            'sed -n "s/^[a-z].*[ *]\(pyr_[a-z0-9_]*\)(.*/\1/p" "$release/pyr.h" | sort'
        capture declared 'names_in "$release/pyr.h" | sort -u'
        capture named 'grep -oE "[A-Za-z0-9_]+" "$release/program.c" | sort -u'
        prints_nothing comm -23 declared named
    done
}

@test "the values of each release's enums are unchanged" {
    for release in "$ROOT"/tests/frozen/*/; do
        {
            printf '#include <pyr.h>\n#include <stdio.h>\nint main(void) {\n'
            cc -E -P "$release/pyr.h" | grep -oE '\bPYR_[A-Z0-9_]+' | sed 's/.*/printf("& %d\\n", &);/'
            echo '}'
        } >values.c
        same_output 'cc -I"$release" values.c && ./a.out' 'cc -I"$ROOT/lib" values.c && ./a.out'
    done
}
