#!/bin/bash
# A user's script for what release 1.1.0 added. It must pass, unchanged, with every later release.
# It runs in an empty folder, and lists each tool and option that it has tried in the file `used`.
# It checks exit codes, names, sizes and columns. A later release may correct pixels.
# shellcheck disable=SC2086
set -Eeuo pipefail
trap 'echo "failed at line $LINENO (${BASH_LINENO[*]}): $BASH_COMMAND" >&2' ERR

declare -A letter
while read -r tool long short; do
    letter[$tool $long]=$short
done <"$(dirname "$0")/options.txt"

# exits STATUS COMMAND...: its output goes to the file `out`, and its messages to `err`.
exits() {
    local status=0
    "${@:2}" >out 2>err || status=$?
    [ $status = "$1" ] || { echo "${*:2}: exit $status, not $1: $(<err)" >&2 && false; }
}

# takes "TOOL ARGUMENT..." OPTION [VALUE]: succeeds, and so does its short form, with one output.
takes() {
    local tool=${1%% *}
    local short=${letter[$tool $2]}
    exits 0 $1 "${@:2}"
    if [ -n "$short" ]; then
        mv out long
        exits 0 $1 "$short" "${@:3}"
        cmp long out
    fi
    echo "$tool $2${short:+ $short}" >>used
}

# changes "TOOL ARGUMENT..." OPTION [VALUE]: likewise, and the option has an effect.
changes() {
    $1 >plain 2>err
    takes "$@"
    if cmp -s plain out; then echo "$*: no effect" >&2 && false; fi
}

# alike "COMMAND" "COMMAND": both succeed, with one output.
alike() {
    exits 0 $1
    mv out first
    exits 0 $2
    cmp first out
}

# shape EXPRESSION [FILE]: this is true of the width w, height h and channels c of the last output.
shape() {
    pyr-info "${2:-out}" | awk "function near(a, b) { return (a - b) ^ 2 <= 9 }
        \$1 == \"0\" { w = \$2; h = \$3; c = \$4; good = $1 } END { exit !good }"
}

# spots WIDTH HEIGHT X Y [GAIN]: a view, from X, Y on, of a field of coloured spots.
spots() {
    awk -v w=$1 -v h=$2 -v left=$3 -v top=$4 -v gain=${5:-1} '
    function r() { return (s = s * 16807 % 2147483647) / 2147483647 }
    BEGIN { s = 12345; print "P3", w, h, 255
        for (k = 0; k < 320; k++) { cx = 170 * r(); cy = 110 * r(); q = 3 + 12 * r(); a = r() < 0.5 ? 70 : -70
            for (y = int(cy) - 9; y < cy + 9; y++) for (x = int(cx) - 9; x < cx + 9; x++)
                v[x, y] += a * exp(-((x - cx) ^ 2 + (y - cy) ^ 2) / q) }
        for (y = top; y < top + h; y++) for (x = left; x < left + w; x++) {
            g = int(gain * (128 + v[x, y])); g = g < 0 ? 0 : g > 255 ? 255 : g
            print g, int(0.9 * g), int(0.7 * g) } }'
}

spots 120 96 0 0 >left.ppm
spots 120 96 8 4 >moved.ppm
spots 120 96 40 0 >right.ppm
spots 24 16 30 20 >a.ppm
spots 24 16 42 20 0.6 >b.ppm
spots 24 16 30 20 1.8 >bright.ppm
pyr-lap a.ppm >a.pyr
mkdir -p in/deep
for folder in in in/deep; do
    cp left.ppm $folder/2.ppm
    cp moved.ppm $folder/10.ppm
done
printf '%s\0' in/2.ppm in/10.ppm >names

# A call of each tool that writes pictures.
declare -A call=([pyr-blend]='--split x a.ppm b.ppm' [pyr-collapse]=a.pyr [pyr-edit]=a.ppm
    [pyr-fuse]='a.ppm bright.ppm' [pyr-gauss]=a.ppm [pyr-grad]=a.ppm [pyr-lap]=a.ppm
    [pyr-resize]='--factor 0.5 a.ppm' [pyr-view]=a.pyr [pyr-align]='left.ppm moved.ppm'
    [pyr-mosaic]='--place 0,0 --place 12,0 a.ppm b.ppm' [pyr-stitch]='--flat left.ppm right.ppm'
    [pyr-tone]=a.ppm)

for tool in "${!call[@]}"; do
    changes "$tool ${call[$tool]} -f tiff" --compression deflate
    takes "$tool ${call[$tool]}" --srgb
done

for tool in pyr-{align,mosaic,stitch,tone}; do
    c="$tool ${call[$tool]}"
    takes $tool --help
    grep -q "^usage: $tool" out
    takes $tool --version
    grep -q "^$tool from pyr [0-9]" out
    for option in '--threads 2' '--memory 64M' '--max-pixels 1M' --progress --quiet --strip '--quality 50'; do
        takes "$c" $option
    done
    takes "$c" --format pam
    [ "$(head -c 2 out)" = P7 ]
    takes "$c -f pam" --depth 16
    grep -aqx 'MAXVAL 65535' out
    takes "$c" --output written
    exits 0 $c
    cmp written out
    exits 1 $c --max-pixels 10
    exits 1 ${c% *.ppm} absent.ppm
    grep -q "^$tool: absent" err
    exits 2 $c --no-such-option
done

for c in pyr-align pyr-tone 'pyr-fuse --group 2'; do
    rm -rf made
    takes "$c in" --output-dir made
    [[ -s made/2.ppm && ! -e made/deep ]]
    takes "$c in -O made" --recursive
    [ -s made/deep/2.ppm ]
    echo kept >made/2.ppm
    takes "$c in -O made" --skip-existing
    [ "$(<made/2.ppm)" = kept ]
    takes "$c -O made" --files0-from names
    shape 'c == 3' made/2.ppm
done

# Formats, and lists of names
for compression in none lzw deflate packbits; do
    exits 0 pyr-collapse a.ppm --compression $compression -o $compression.tif
    alike "pyr-collapse $compression.tif -f pnm" 'pyr-collapse a.ppm -f pnm'
done
alike 'pyr-collapse a.ppm -f jpg --compression 50' 'pyr-collapse a.ppm -f jpeg -q 50'
pyr-collapse --version >version
for format in webp avif exr; do
    grep -qw $format version || continue # each needs an optional library
    exits 0 pyr-collapse a.ppm -f $format
    shape 'w == 24 && h == 16'
done
printf '#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 2\n\200\200\200\201\200\200\200\205' >two.hdr
exits 0 pyr-tone two.hdr -f png
shape 'w == 2 && h == 1'
printf '%s\n' '# a bracket' a.ppm bright.ppm >list
alike 'pyr-fuse @list' 'pyr-fuse a.ppm bright.ppm'

# pyr-align
c='pyr-align left.ppm moved.ppm'
takes "$c --matrices" --reference 0
for model in auto shift similarity homography; do
    takes "$c --reference 0 --matrices" --model $model
    awk -F '\t' 'function near(a, b) { return (a - b) ^ 2 < 0.25 }
        !/^#/ { moved = n++; good += NF == 11 && near($1, 1) && near($3, -8 * moved) && near($6, -4 * moved) &&
            $9 == 1 && $10 > 0.5 && $10 <= 1 && $11 == (moved ? "moved.ppm" : "left.ppm") }
        END { exit n != 2 || good != 2 }' out
done
takes "$c" --matrices
exits 0 $c -o frame-%d.png
shape 'near(w, 112) && near(h, 92) && c == 3' frame-0.png
takes "$c -o frame-%d.png" --no-crop
shape 'w == 120 && h == 96 && c == 4' frame-1.png
$c >frames.pyr
exits 0 $c -o frames.tif
alike 'pyr-fuse frames.pyr -f pnm' 'pyr-fuse frames.tif -f pnm'
exits 1 pyr-align left.ppm a.ppm

# pyr-fuse
takes 'pyr-fuse left.ppm moved.ppm' --align
shape 'near(w, 112) && near(h, 92)'
takes 'pyr-fuse a.ppm bright.ppm' --deghost
takes 'pyr-fuse --deghost a.ppm bright.ppm' --reference 1
for range in fit clip; do takes 'pyr-fuse a.ppm bright.ppm' --range $range; done
takes 'pyr-fuse --focus a.ppm b.ppm' --pick band
changes 'pyr-fuse --focus a.ppm b.ppm' --pick depth
takes 'pyr-fuse --focus a.ppm b.ppm' --depth-map depth.png
shape 'w == 24 && h == 16 && c == 1' depth.png
takes 'pyr-fuse in -O groups' --group 2
[ "$(echo groups/*)" = groups/2.ppm ]
exits 1 pyr-fuse in -O bursts --group auto # these files have no time
grep -q EXIF err
changes 'pyr-fuse a.ppm b.ppm' --wrap

# pyr-mosaic
c="pyr-mosaic ${call[pyr-mosaic]}"
takes 'pyr-mosaic --place 0,0 a.ppm b.ppm' --place 12,2
shape 'w == 36 && h == 18 && c == 4'
for seam in cut middle; do takes "$c" --seam $seam; done
takes "$c" --seams seams.png
shape 'w == 36 && h == 16' seams.png
takes "$c" --fine-mask
changes "$c" --equalize
changes "$c" --linear
changes "$c -n 3" --levels 1
changes "$c -f 30x16" --wrap

# What Hugin passes to enblend and enfuse
for tool in pyr-{fuse,mosaic}; do
    c="$tool ${call[$tool]}"
    exits 0 $c -w -f20x10+2+1 --compression=LZW -v --verbose=1 --no-ciecam -o hugin.tif --
    shape 'w == 20 && h == 10' hugin.tif
    alike "$c -l 2 --blend-levels=2" "$c --levels 2"
done
c="pyr-fuse ${call[pyr-fuse]}"
alike "$c --exposure-weight=2 --saturation-weight=0.5 --contrast-weight=0 --soft-mask" \
    "$c --exposedness 2 --saturation 0.5 --contrast 0"
alike "$c --exposure-weight=0 --saturation-weight=0 --contrast-weight=1 --hard-mask" "$c --focus"
exits 0 $c --contrast-window-size=5 --contrast-edge-scale=0.3 --contrast-min-curvature=0 --gray-projector=l-star
c="pyr-mosaic ${call[pyr-mosaic]}"
alike "$c --no-optimize" "$c --seam middle"
alike "$c --primary-seam-generator=nft" "$c --seam middle"
alike "$c --primary-seam-generator=graph-cut --optimize --coarse-mask -a --pre-assemble --no-pre-assemble" "$c"

# pyr-stitch
c='pyr-stitch left.ppm right.ppm'
takes "$c" --flat
shape 'near(w, 160) && near(h, 96) && c == 4'
for projection in auto rectilinear cylindrical equirectangular; do takes "$c" --projection $projection; done
takes "$c --flat" --factor 1/2
shape 'near(w, 80) && near(h, 48)'
takes "$c --flat" --crop
shape 'near(w, 160) && c == 3'
takes "$c --flat -f jpeg" --no-crop
takes "$c" --pto project.pto
[[ $(grep -c '^p ' project.pto) == 1 && $(grep -c '^i ' project.pto) == 2 ]]
takes "$c --flat" --layers layer-%d.tif
exits 0 pyr-mosaic layer-{0,1}.tif
shape 'near(w, 160) && near(h, 96)'
exits 1 pyr-stitch left.ppm a.ppm

# pyr-tone
alike 'pyr-tone --detail 0 --contrast 1 a.ppm' 'pyr-collapse a.ppm'
for option in '--detail -1' '--contrast 0.5' '--sigma 0.5' '--levels 2' '--border wrap' '--mask b.ppm'; do
    changes 'pyr-tone a.ppm' $option
done

# pyr-resize, pyr-edit
takes 'pyr-resize a.ppm' --fill 10x12
shape 'w == 10 && h == 12'
alike 'pyr-resize a.ppm --fill 8' 'pyr-resize a.ppm --fill 8x8'
alike 'pyr-resize a.ppm --fit 12' 'pyr-resize a.ppm --fit 12x12 --filter lanczos'
exits 0 pyr-edit --gain 0=2 a.ppm -o crisp.png
shape 'w == 24 && h == 16' crisp.png
