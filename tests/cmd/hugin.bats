#!/usr/bin/env bats
# Hugin, with pyr-mosaic and pyr-fuse under the names enblend and enfuse.

load ../support/common

# project STACKS EXPOSURES FIELD: a panorama of STACKS views side by side, over FIELD degrees.
project() {
    local stack exposure index=0 values=
    for ((stack = 0; stack < $1; stack++)); do
        for ((exposure = 0; exposure < $2; exposure++, index++)); do
            scene land 160 120 1 $((stack * 100)) 0 | pyr-lap -n 1 |
                pyr-edit --gain "0=$((exposure + 1))" | pyr-collapse -o "view$index.jpg"
            values+="y$index=$(((2 * stack + 1 - $1) * 35)),Eev$index=$((10 - 2 * exposure)),"
        done
    done
    pto_gen -p 2 -f 110 -o p.pto view?.jpg
    pto_var --set "${values%,}" -o p.pto p.pto
    pano_modify -p 2 --fov="$3x90" --canvas="$(($3 * 3 / 2 + 1))x136" --crop=AUTO --output-exposure=10 \
        --output-type=NORMAL,BF,FB --ldr-file=TIF --ldr-compression=LZW -o p.pto p.pto
}

# Stitches with the original programs and with ours, and compares what they make.
stitch_both_ways() {
    local output
    mkdir links
    ln -s "$PYR_BUILD/bin/pyr-mosaic" links/enblend
    ln -s "$PYR_BUILD/bin/pyr-fuse" links/enfuse
    HOME=$PWD hugin_executor --stitching --prefix=theirs p.pto
    HOME=$PWD PATH=$PWD/links:$PATH hugin_executor --stitching --prefix=ours p.pto | tee log
    grep -q 'pyr-mosaic from' log
    grep -q 'pyr-fuse from' log
    for output in '' _blended_fused _fused; do
        same_output "identify -format '%wx%h%O %z %[channels] %C' ours$output.tif" \
            "identify -format '%wx%h%O %z %[channels] %C' theirs$output.tif"
        convert "ours$output.tif" -alpha off ours.ppm
        convert "theirs$output.tif" -alpha off theirs.ppm
        holds "$(pic psnr ours.ppm theirs.ppm) > 18"
    done
}

setup_hugin() {
    need hugin_executor pto_gen pto_var pano_modify nona enblend enfuse exiftool identify convert
    need_tiff
}

@test "Hugin makes its normal, blended-fused and fused-blended outputs with our tools" {
    setup_hugin
    project 2 2 180
    stitch_both_ways
}

@test "Hugin makes a full turn with our tools" {
    setup_hugin
    project 5 2 360
    stitch_both_ways
}
