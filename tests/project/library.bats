#!/usr/bin/env bats
# The library as a whole: its kernels, its models, its exports and its layers.

load ../support/common

@test "every variant of every kernel gives the scalar one's bits, at awkward widths" {
    for source in "$ROOT"/tests/kernel/*kernels.c; do
        "$(basename "$source" .c)"
    done
}

@test "levels agree with a double-precision model, in every scheme and border" {
    reference pyramids
}

@test "blends of two and of three agree with the model" {
    reference blends
}

@test "edits agree with the model, a gain of 6 on black-and-white noise included" {
    reference edits
}

@test "resizing and gradients agree with the model" {
    reference filters
}

@test "exposure fusion agrees with the model" {
    reference fusion
}

@test "levels with alpha agree with the model" {
    reference_alpha pyramids
}

@test "blends with alpha agree with the model" {
    reference_alpha blends
}

@test "resizing with alpha agrees with the model" {
    reference_alpha resizing
}

@test "the round trip is exact at random sizes, depths, channels, schemes and borders" {
    round_trip 500
}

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

@test "includes point one way" {
    local layers i
    mapfile -t layers < <(sed -n 's/^| `\([a-z]*\)` |.*/\1/p' "$ROOT/lib/README.md")
    same_output 'basename -a "$ROOT"/lib/*/ | sort' 'printf "%s\n" "${layers[@]}" | sort'
    for i in "${!layers[@]}"; do
        run -1 grep -rE "#include \"($(IFS='|' && echo "cmd|${layers[*]:i+1}"))/" "$ROOT/lib/${layers[i]}"
    done
    run -1 grep -rE "#include \"($(IFS='|' && echo "${layers[*]}"))/" "$ROOT/cmd"
}

@test "the library names no option, and says each phrase that the tools put options into" {
    run -1 grep -rE '^[^"]*("[^"]*"[^"]*)*"([^"]* \(?)?(--[a-z]|-[oO] )' "$ROOT/lib"
    sed -n 's/^    {"\([^"]*\)",.*/\1/p' "$ROOT/cmd/common/hints.c" >phrases
    [ -s phrases ]
    while IFS= read -r phrase; do
        grep -rqF -- "$phrase" "$ROOT/lib"
    done <phrases
}

@test "a tool names the option that mends an error, and leaves the file's name alone" {
    picture 8 8 1 255 x >'takes a depth of.pam'
    run -1 pyr-info --max-pixels 10 'takes a depth of.pam'
    [[ $output == *'takes a depth of.pam: 8x8 is past the limit of 10 pixels; raise --max-pixels' ]]
}
