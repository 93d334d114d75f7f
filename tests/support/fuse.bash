# Scenes and measures for the tests of pyr-fuse.
# shellcheck shell=bash

TEXTURE='(1 + 0.3 * sin(0.9 * x + c) * sin(1.3 * y) + 0.3 * sin(x / 7 + y / 11))'

# room: three exposures of a dim room with a bright window.
room() {
    for gain in 1 3 9; do
        picture 96 64 1 255 "$gain * ((x - 48) ^ 2 < 144 && (y - 32) ^ 2 < 144 ? 140 : 9) * $TEXTURE" >room$gain.pam
    done
}

# count FILE CONDITION: the pixels of which it is true.
count() {
    pic dump "$1" | awk "$2 { n++ } END { print n + 0 }"
}

# gain FACTOR: multiplies the picture on standard input.
gain() {
    pyr-lap -n 1 | pyr-edit --gain "0=$1" | pyr-collapse
}

# layer NAME X Y WIDTH HEIGHT GAIN: a part of one scene, with alpha and a position.
layer() {
    picture "$4" "$5" 2 255 "c ? 255 : $6 * (30 + (x + $2) / 3 + 15 * sin(x + $2) * sin(y + $3))" >part.pam
    convert part.pam -units PixelsPerInch -density 100 -repage "+$2+$3" "$1"
}

# kind_in REPORT: the kind of each result, on one line.
kind_in() {
    sed 's/.*"kind": "\([a-z]*\)".*/\1/' "$1" | xargs
}

# half_sharp SIDE [SETTING]...: a shot that is sharp on the left (0) or on the right (1).
half_sharp() {
    picture 320 240 1 255 "255 * ((x >= 160) == $1)" |
        pyr-blend -n 1 <(shot "${@:2}") <(shot blur=2 "${@:2}") - -f pam
}

# text SEED: a page of 400x400, whose lines of random strokes lie at the same places.
text() {
    picture 400 400 1 255 "y % 16 < 9 && sin(int(x / 2) * (12.9898 + $1) + int(y / 3) * 78.233) * 43758 % 1 > 0.5 ? 20 : 255"
}
