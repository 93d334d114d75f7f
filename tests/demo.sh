#!/bin/bash
# demo.sh OUT [A B [PHOTOS]]: runs the README's six jobs, and writes the results into OUT.
# It works on generated pictures, or on small copies of those in the folder PHOTOS.
# Given A and B, it only blends the left of A with the right of B.
set -euo pipefail
out=$1 a=${2:-} b=${3:-} photos=${4:-}
readonly MOST_PHOTOS=16

size_of() {
    pyr-info -- "$1" | awk 'NR == 2 { print $2 "x" $3 }'
}

# blend A B
blend() {
    local size second=$2
    size=$(size_of "$1")
    if [ "$size" != "$(size_of "$2")" ]; then
        echo "The second picture is resized to the first one's $size."
        second=$out/resized.png
        pyr-resize --size "$size" --filter lanczos -o "$second" -- "$2"
    fi
    pyr-blend --split x --levels 1 -o "$out/cut.png" -- "$1" "$second"
    pyr-blend --split x -o "$out/blend.png" -- "$1" "$second"
    echo "For comparison, a hard cut is in $out/cut.png"
    echo "The blend is in $out/blend.png"
}

# job TITLE NAME COMMAND...: writes the command's picture to NAME. The user's photographs may
# not suit the job; the tool then says why, and the demo goes on.
job() {
    local title=$1 result=$out/$2
    shift 2
    rm -f -- "$result"
    if "$@" -o "$result"; then
        echo "The $title is in $result"
    elif [ -n "$photos" ]; then
        echo "These photographs make no $title."
    else
        exit 1
    fi
}

# generate FOLDER
generate() {
    local stops yaw
    mkdir -p "$1"/{bracket,stack,views}
    scene apple 800 800 | pyr-collapse -o "$1/apple.png"
    scene orange 800 800 | pyr-collapse -o "$1/orange.png"
    # The camera turns a little between the exposures, as it does in the hand.
    for stops in -2 0 2; do
        valley 640 480 "${stops}e-1" "$stops" | pyr-collapse -o "$1/bracket/ev$stops.jpg"
    done
    for yaw in 0 28 56; do
        valley 640 480 "$yaw" -1 | pyr-collapse -o "$1/views/$yaw.jpg"
    done
    # Each frame of the stack is sharp in one half.
    scene land 640 480 | pyr-collapse -o "$work/sharp.png"
    pyr-resize --factor 1 --sigma 6 "$work/sharp.png" -o "$work/soft.png"
    pyr-blend --split y:42 --feather 60 "$work"/{soft,sharp}.png -o "$1/stack/near.jpg"
    pyr-blend --split y:58 --feather 60 "$work"/{sharp,soft}.png -o "$1/stack/far.jpg"
}

# thumbnails FOLDER
thumbnails() {
    pyr-resize --fit 256 --strip --srgb -O "$out/thumbnails" -- "$1"
    echo "The thumbnails are in $out/thumbnails"
}

on_generated() {
    local in=$out/inputs
    generate "$in"
    echo "The generated pictures are in $in"
    job "fused bracket" fused.jpg pyr-fuse "$in/bracket"
    job "focus stack" sharp.jpg pyr-fuse "$in/stack"
    job panorama panorama.jpg pyr-stitch "$in/views"
    job "picture with more clarity" toned.jpg pyr-tone --detail 0.6 --contrast 0.7 "$in/views/0.jpg"
    thumbnails "$in/views"
    blend "$in/apple.png" "$in/orange.png"
}

on_photos() {
    local copies
    # A file that cannot be read is named, and the rest are copied.
    pyr-resize --fit 1024 -O "$work" -- "$photos" || true
    mapfile -d '' copies < <(find "$work" -type f -print0 | sort -zV)
    [ ${#copies[@]} -gt 0 ] || refuse "there are no pictures in $photos"
    thumbnails "$work"
    copies=("${copies[@]:0:MOST_PHOTOS}")
    echo "The other jobs use ${#copies[@]} of the photographs, at up to 1024 pixels."
    job "picture with more clarity" toned.jpg pyr-tone --detail 0.6 --contrast 0.7 "${copies[0]}"
    [ ${#copies[@]} -gt 1 ] || return 0
    job "fused bracket" fused.jpg pyr-fuse --bracket "${copies[@]}"
    job "focus stack" sharp.jpg pyr-fuse --focus "${copies[@]}"
    job panorama panorama.jpg pyr-stitch "${copies[@]}"
    blend "${copies[0]}" "${copies[1]}"
}

refuse() {
    echo "demo: $1" >&2
    exit 2
}

[[ -z $a$b || (-n $a && -n $b && -z $photos) ]] ||
    refuse "give both A=file and B=file, or PHOTOS=folder, or nothing"
[[ -z $photos || -d $photos ]] || refuse "$photos is not a folder"
mkdir -p -- "$out"
work=$(mktemp -d)
trap 'rm -rf -- "$work"' EXIT
if [ -n "$a" ]; then
    blend "$a" "$b"
elif [ -n "$photos" ]; then
    on_photos
else
    on_generated
fi
