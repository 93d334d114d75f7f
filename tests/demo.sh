#!/bin/sh
# demo.sh FOLDER [A B]: blends the left of A with the right of B, or two generated pictures.
set -eu
folder=$1 a=${2:-} b=${3:-}
mkdir -p "$folder"
if [ -z "$a$b" ]; then
    a=$folder/apple.png b=$folder/orange.png
    scene apple 800 800 | pyr-collapse -o "$a"
    scene orange 800 800 | pyr-collapse -o "$b"
elif [ -z "$a" ] || [ -z "$b" ]; then
    echo "demo: give both A=file and B=file, or neither" >&2
    exit 2
fi

size_of() {
    table=$(pyr-info -- "$1")
    echo "$table" | awk 'NR == 2 { print $2 "x" $3 }'
}

size=$(size_of "$a") size_b=$(size_of "$b")
if [ "$size" != "$size_b" ]; then
    echo "B is $size_b, so it is resized to A's $size."
    pyr-resize --size "$size" --filter lanczos -o "$folder/resized.png" -- "$b"
    b=$folder/resized.png
fi
pyr-blend --split x --levels 1 -o "$folder/cut.png" -- "$a" "$b"
pyr-blend --split x -o "$folder/blend.png" -- "$a" "$b"
echo "For comparison, a hard cut is in $folder/cut.png"
echo "The blend is in $folder/blend.png"
