#!/bin/bash
# figure.sh DEMO OUTPUT: lays out four jobs of the demo in the folder DEMO, inputs over results.
set -euo pipefail
demo=$1 in=$1/inputs
tiles=$(mktemp -d)
trap 'rm -rf -- "$tiles"' EXIT
layers=()

# tile FILE WxH X,Y
tile() {
    local file=$tiles/${#layers[@]}.png
    pyr-resize --fill "$2" "$1" -o "$file"
    layers+=(--place "$3" "$file")
}

tile "$demo/cut.png" 160x160 0,0
tile <(pyr-blend --split x --levels 8 "$in/apple.png" "$in/orange.png") 160x160 0,166

tile "$in/bracket/ev-2.jpg" 104x78 172,0
tile "$in/bracket/ev0.jpg" 104x78 280,0
tile "$in/bracket/ev2.jpg" 104x78 226,82
tile "$demo/fused.jpg" 212x160 172,166

tile "$in/stack/near.jpg" 104x160 396,0
tile "$in/stack/far.jpg" 104x160 504,0
tile "$demo/sharp.jpg" 212x160 396,166

tile "$in/views/0.jpg" 128x96 620,32
tile "$in/views/28.jpg" 128x96 752,32
tile "$in/views/56.jpg" 128x96 884,32
tile "$demo/panorama.jpg" 392x160 620,166

# JPEG has no transparency, so the gaps become white.
pyr-mosaic --quiet --levels 1 --quality 90 "${layers[@]}" -o "$2"
