#!/usr/bin/env bats
# The options that the tools put into the library's messages (cmd/common/hints.c).

load ../support/common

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
