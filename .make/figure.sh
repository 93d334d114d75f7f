#!/bin/bash
# figure.sh OUTPUT: a hard cut, the pyramid blend, and the blend's bands, side by side.
set -euo pipefail

blend() {
    pyr-blend --split x --levels "$1" <(scene apple 400 400) <(scene orange 400 400)
}

pamcat -leftright -white <(blend 1 | pnmpad -white -width 408 -height 408) \
    <(blend 7 | pnmpad -white -width 408 -height 408) \
    <(blend 7 | pyr-lap --levels 5 | pyr-view) | pyr-collapse --quality 90 -o "$1"
