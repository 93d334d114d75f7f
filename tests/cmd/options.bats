#!/usr/bin/env bats
# Tries every option of every tool. An option without a case below fails the test.
# This checks that each option arrives and acts. What it computes is tested with its tool.
# The functions see the variables of the test that calls them, which shellcheck cannot tell.
# shellcheck disable=SC2086,SC2030,SC2031

load ../support/common

# The arguments of a call that succeeds. Any other tool takes just a.ppm.
declare -gA USUAL=([pyr-align]='left.ppm moved.ppm' [pyr-blend]='a.ppm b.ppm mask.ppm'
    [pyr-flow]='left.ppm moved.ppm' [pyr-fuse]='a.ppm b.ppm' [pyr-match]='left.ppm moved.ppm' [pyr-resize]='--factor 0.5 a.ppm'
    [pyr-mosaic]='--place 0,0 --place 12,0 a.ppm b.ppm' [pyr-sift]=left.ppm
    [pyr-stitch]='--flat left.ppm right.ppm')

make_inputs() {
    scene land 200 150 7 >left.ppm
    scene land 200 150 7 8 4 >moved.ppm
    pyr-resize --fill 204x153 moved.ppm | pyr-resize --fill 204x150 | pyr-resize --size 200x150 >zoomed.ppm
    scene land 200 150 7 60 5 >right.ppm
    viewpoint floor=1 >near.ppm
    viewpoint floor=1 yaw=20 x=0.12 gain=1.2 >stepped.ppm
    scene land 40 30 7 50 40 >patch.ppm
    pyr-blend -n 1 --at 9,9 <(picture 30 30 3 255 "60 + 80 * (c == 2) + x") left.ppm -o marked.ppm
    scene land 200 150 7 1 0 | pyr-blend --feather 9 - left.ppm <(picture 200 150 1 255 128) -o nudged.ppm
    scene noise 24 16 1 3 255 >a.ppm
    scene noise 24 16 2 3 255 >b.ppm
    scene noise 12 8 3 3 255 >small.ppm
    picture 24 16 1 255 '11 * x' >mask.ppm
    pyr-lap a.ppm >a.pyr
    pyr-lap --progressive a.ppm | head -c -100 >cut.pyr
    mkdir -p in/deep
    tee in/2.ppm <left.ppm >in/deep/2.ppm
    tee in/10.ppm <moved.ppm >in/deep/10.ppm
    printf '%s\0' in/2.ppm in/10.ppm >names
}

# The next four run $tool with $args and $option. The output goes to `out`, and messages to `err`.

# takes [VALUE]: it succeeds, and the option's letter gives the same output.
takes() {
    $tool $args $option "$@" >out 2>err || { cat err && return 1; }
    [ -z "$letter" ] || $tool $args $letter "$@" 2>/dev/null | cmp - out
}

# keeps [VALUE]: the output is as without the option.
keeps() {
    takes "$@"
    $tool $args 2>/dev/null | cmp - out
}

# changes [VALUE]: it is not.
changes() {
    takes "$@"
    capture plain '$tool $args'
    run -1 cmp plain out
}

# writes FILE [VALUE]: it makes this file.
writes() {
    rm -f "$1"
    takes "${2:-$1}"
    [ -s "$1" ]
}

# chooses: it takes each word that --help offers, and they do not all give one output.
chooses() {
    local word
    for word in ${value//|/ }; do
        takes "$word"
        cksum <out
    done >sums
    holds "$(sort -u sums | wc -l) > 1"
}

# has_size WxH [FILE]: of the first level of the output.
has_size() {
    [ "$(pyr-info "${2:-out}" | awk '$1 == "0" { print $2 "x" $3 }')" = "$1" ]
}

try_batch_option() {
    local flags=
    [ $tool != pyr-fuse ] || flags='--group 2'
    [ $tool != pyr-stitch ] || flags='--grid 2x1'
    [ $tool != pyr-resize ] || flags='--factor 0.5'
    [ $tool != pyr-stitch ] || tee in/10.ppm <right.ppm >in/deep/10.ppm
    rm -rf made
    case $option in
    --output-dir) args="$flags in" takes made; [[ -s $(echo made/2.*) && ! -e made/deep ]] ;;
    --recursive) args="$flags in -O made" takes; [ -s "$(echo made/deep/2.*)" ] ;;
    --files0-from) args="$flags -O made" takes names; [ -s "$(echo made/2.*)" ] ;;
    --skip-existing)
        $tool $flags in -O made
        echo kept | tee made/2.* >/dev/null
        args="$flags in -O made" takes
        [ "$(cat made/2.*)" = kept ]
        ;;
    esac
}

try_shared_option() {
    case $option in
    --help) takes; grep -q "^usage: $tool" out ;;
    --version) takes; grep -q "^$tool from pyr [0-9]" out ;;
    --threads) keeps 3 ;;
    --memory) keeps 64M ;;
    --max-pixels) keeps 1M; fails 1 'past the limit' $tool $args $option 10 ;;
    --progress) keeps ;;
    --quiet) args+=' --memory 999999' keeps; [ ! -s err ] ;;
    --output) writes written; $tool $args | cmp - written ;;
    --output-dir | --recursive | --files0-from | --skip-existing) try_batch_option ;;
    --report) writes written; grep -q '^{"output": "-", .*}$' written ;;
    --format) takes pam; [ "$(head -c 2 out)" = P7 ] ;;
    --depth) chooses ;;
    --quality) args+=' -f jpeg' changes 50 ;;
    --compression) args+=' -f tiff' chooses ;;
    --strip | --srgb) keeps ;; # these inputs have no metadata
    --raw) keeps ;; # nor are they raw files
    --linear) changes ;;
    --region) changes 10x6+2+2 ;;
    --light) keeps scene ;; # these inputs have no floats
    --progressive) changes ;;
    --levels) changes 2 ;;
    --scheme | --border) chooses ;;
    --center-weight) changes 0.3 ;;
    --pad) changes ;;
    --factor) changes 0.7 ;;
    --sigma) args+=' -s stack' changes 1 ;;
    --wrap) changes ;;
    *) echo "no case tries $tool $option" && false ;;
    esac
}

try_option() {
    local args=${USUAL[$tool]:-a.ppm}
    case ${tool#pyr-}$option in
    align--quality) args+=' -o frame-%d.jpg' takes 50; [ -s frame-1.jpg ] ;;
    align--reference) args+=' --matrices --reference 1' changes 0 ;;
    align--model) args='--matrices left.ppm zoomed.ppm' chooses ;;
    align--local) args='left.ppm zoomed.ppm --model shift' changes ;;
    align--no-crop) args+=' -o frame-%d.png' takes; has_size 200x150 frame-1.png ;;
    align--skip-bad) args+=' a.ppm' takes; $tool ${USUAL[$tool]} | cmp - out ;;
    align--matrices) takes; grep -v '^#' out | all 'NF == 11' ;;

    blend--split) args='a.ppm b.ppm' takes y:40; has_size 24x16 ;;
    blend--at) args='small.ppm b.ppm' takes 4,3; has_size 24x16 ;;
    blend--feather) args='--split x a.ppm b.ppm' changes 4 ;;
    blend--weight) args='a.ppm b.ppm -w mask.ppm' takes a.ppm; has_size 24x16 ;;
    blend--progressive) args='a.pyr a.pyr mask.ppm' changes ;;

    collapse--level) args=a.pyr takes 1; has_size 12x8 ;;
    collapse--partial) args=cut.pyr takes; has_size 24x16 ;;
    collapse--steps) args='a.pyr -o step-%d.png' takes; has_size 24x16 step-1.png ;;
    collapse--scheme) keeps burt ;;
    collapse--border) keeps zero ;;
    collapse--center-weight | collapse--factor) keeps 0.3 ;;
    collapse--sigma) args+=' -s stack' keeps 1 ;;
    collapse--pad | collapse--linear) keeps ;;

    edit--gain | edit--threshold | edit--quantize) changes 0-1=8 ;;
    edit--replace) changes 1=small.ppm ;;
    edit--mask) args+=' --gain 0=0' changes mask.ppm ;;
    edit--linear) args+=' --gain 0=0' changes ;;
    edit--progressive | grad--progressive) args=a.pyr changes ;;

    flow--quiver | flow--warp) changes ;;
    flow--level) changes 1 ;;

    fuse--align) args='left.ppm nudged.ppm' changes ;;
    fuse--no-align | fuse--no-crop) args='left.ppm moved.ppm' changes ;;
    fuse--model) args='left.ppm zoomed.ppm' chooses ;;
    fuse--deghost) args='left.ppm marked.ppm' takes ;;
    fuse--no-deghost) args='left.ppm marked.ppm' changes ;;
    fuse--reference) args='--reference 1 left.ppm marked.ppm' changes 0 ;;
    fuse--bracket | fuse--burst) args+=' --report report' takes; grep -q "\"${option#--}\"" report ;;
    fuse--range) chooses ;;
    fuse--contrast | fuse--saturation | fuse--exposedness) changes 3 ;;
    fuse--focus) changes ;;
    fuse--pick) args+=' --focus' chooses ;;
    fuse--depth-map) args+=' --focus' writes depth.png ;;
    fuse--group) args='in -O groups' writes groups/2.ppm 2 ;;

    gauss--quality | lap--quality) args+=' -n 1 -f jpeg' changes 50 ;;
    lap--compression) args+=' -f tiff' value=${value%|jpeg} chooses ;;
    lap--depth) takes float; grep -aq FLOAT out ;;

    grad--mode) chooses ;;
    grad--direction | grad--sigma) changes 3 ;;
    grad--per-channel) changes ;;
    grad--scale) args+=' -f png' changes 0.5 ;;
    grad--step) args+=' -m quiver' changes 7 ;;
    grad--zoom) args+=' -m quiver' takes 2; has_size 48x32 ;;
    grad--crop) args+=' -m quiver --zoom 1' takes 10x6+2+2; has_size 10x6 ;;

    info--stored) takes; grep -qP '^a.ppm\t0\t0\tpam\t24\t16\t3\t8$' out ;;
    info--json) takes; grep -q '"width": 24' out ;;

    match--ratio) changes 0.1 ;;
    match--homography) takes; xargs <out | all 'NF == 9 && abs($3 + 8) + abs($6 + 4) < 1' ;;
    match--template) args='patch.ppm left.ppm' takes; all '$1 == 50 && $2 == 40' <out ;;
    match--draw | sift--draw) writes drawn.png ;;
    match--max-features | sift--max-features) changes 5 ;;
    match--norm | sift--norm | sift--format) chooses ;;
    sift--contrast) changes 0.04 ;;
    sift--edge) changes 1.5 ;;
    sift--first-octave) changes 1 ;;

    mosaic--place) args='--place 0,0 a.ppm b.ppm' takes 12,2; has_size 36x18 ;;
    mosaic--seam) chooses ;;
    mosaic--seams) writes seams.png ;;
    mosaic--equalize) changes ;;
    mosaic--fine-mask) takes; has_size 36x16 ;;
    mosaic--levels) args+=' -n 3' changes 1 ;;
    mosaic--wrap) args+=' -f 30x16' changes ;;

    resize--factor) args=a.ppm takes 1/2; has_size 12x8 ;;
    resize--size) args=a.ppm takes 12x; has_size 12x8 ;;
    resize--fit) args=a.ppm takes 12; has_size 12x8 ;;
    resize--fill) args=a.ppm takes 10x12; has_size 10x12 ;;
    resize--filter) chooses ;;
    resize--sigma) changes 1 ;;

    stitch--projection) args='left.ppm right.ppm' chooses ;;
    stitch--flat) args='left.ppm right.ppm' changes ;;
    stitch--hdr | fuse--hdr) takes; grep -aq FLOAT out ;;
    fuse--ev) args=a.ppm takes 0; grep -aq FLOAT out ;;
    stitch--turn) changes 0,0,5 ;;
    stitch--lens) args='left.ppm right.ppm' chooses ;;
    stitch--grid) args='left.ppm right.ppm' takes 2x1; has_size 260x155 ;;
    stitch--rigid) args='near.ppm stepped.ppm' changes ;;
    stitch--no-equalize) args='near.ppm stepped.ppm' changes ;;
    stitch--fill-gaps) changes ;;
    stitch--factor) changes 1/2 ;;
    stitch--crop) changes ;;
    stitch--no-crop) args+=' -f jpeg' changes ;;
    stitch--pto) args='left.ppm right.ppm' writes project.pto ;;
    stitch--layers) writes layer-1.tif layer-%d.tif ;;

    tile--html) args+=' -o view.dzi' takes; [ -s view.html ] ;;
    tile--overlap) args+=' -o view.dzi' takes 3; grep -q 'Overlap="3"' view.dzi ;;
    tile--format) args+=' -o view.dzi' takes png; [ -s view_files/0/0_0.png ] ;;
    tile--tile) changes 16 ;;
    tile--filter) args+=' --tile 16' chooses ;;
    tile--linear) args+=' --tile 16' changes ;;
    tile--quality) args+=' --compression jpeg' changes 50 ;;

    tone--detail | tone--contrast | tone--sigma | tone--exposure | tone--saturation) changes 0.4 ;;
    tone--mask) changes mask.ppm ;;

    view--scale) args=a.pyr changes 0.5 ;;
    view--linear) args='-f pfm a.ppm' changes ;;

    *) try_shared_option ;;
    esac
}

@test "every option of every tool works, and so does its letter" {
    need_tiff
    make_inputs
    for tool in $(tools); do
        capture listed '$tool --help | grep -E "^ +(-., )?--"'
        while IFS=';' read -r -u 4 letter option value; do
            echo "trying $tool $option"
            try_option </dev/null
        done 4< <(sed -E 's/^ +((-.), )?(--[a-z0-9-]+) ?([^ ]*).*/\2;\3;\4/' listed)
    done
}

# try_hidden_option TYPE: enblend's and enfuse's options, which --help leaves out.
try_hidden_option() {
    local args=${USUAL[$tool]}
    case $1$option in
    ignored*) option+=${value:+=1} keeps ;;
    refused*) fails 2 "$option is not supported: ." $tool $args "$option${value:+=1}" ;;
    *--blend-colorspace) keeps identity ;;
    *--layer-selector) keeps all-layers ;;
    *--blend-levels) args+=' -n 3' changes 1 ;;
    *--verbose) keeps ;;
    *--no-optimize) changes ;;
    *--primary-seam-generator) changes nft ;;
    *) echo "no case tries $tool $option" && false ;;
    esac
}

@test "every option that Hugin may pass acts, is ignored, or is refused with a reason" {
    make_inputs
    for tool in pyr-fuse pyr-mosaic; do
        $tool --help >help
        capture table 'sed -nE "s/^ +\{(0|...), \"([a-z-]+)\", (NULL|\"(.*)\"), (NULL|&([a-z]+)_).*/--\2;\4;\6/p" \
            "$ROOT/cmd/$tool.c" "$ROOT/cmd/common/hugin/hugin.c"'
        while IFS=';' read -r -u 4 option value type; do
            echo "trying $tool $option"
            letter=
            grep -qE -e "^ +(-., )?$option([ []|\$)" help || try_hidden_option "$type" </dev/null
        done 4<table
    done
}
