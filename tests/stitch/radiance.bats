#!/usr/bin/env bats
# Panoramas of scene light.

load ../support/common
load ../support/formats
load ../support/radiance

# brackets picture|raw EXTENSION: three exposures of each of three views, and their true light.
brackets() {
    local yaw stops
    mkdir in light
    for yaw in 0 25 50; do
        viewpoint yaw=$yaw >scene.ppm
        photograph light span=8 <scene.ppm >light/$yaw.pfm
        for stops in -3 0 2; do
            photograph "$1" span=8 stops=$((stops + yaw / 50)) <scene.ppm >"in/$yaw$stops.$2"
        done
    done
}

# range_of FILE: the stops between the first and the last percentile of its green.
range_of() {
    pic dump "$1" | awk '{ print $4 }' | sort -g |
        awk '{ v[NR] = $1 } END { print log(v[int(0.99 * NR)] / v[int(0.01 * NR)]) / log(2) }'
}

@test "--hdr merges the brackets of each view, and keeps the scene's range" {
    brackets picture ppm
    pyr-stitch --light scene --crop light -o truth.pfm
    silently pyr-stitch --hdr --crop in -o out.pfm
    holds "abs($(range_of out.pfm) / $(range_of truth.pfm) - 1) < 0.1"
    pyr-stitch --hdr --crop in | pyr-tone -o toned.png
    silently pyr-stitch --hdr --crop in -o direct.png
    cmp toned.png direct.png
}

@test "--hdr without brackets gives linear light" {
    for yaw in 0 25; do viewpoint yaw=$yaw >$yaw.ppm; done
    pyr-stitch --crop ./*.ppm -o display.ppm
    pyr-stitch --hdr --crop ./*.ppm | pyr-collapse --quiet -d 8 -o scene.ppm
    holds "$(pic psnr display.ppm scene.ppm) > 35"
}

@test "raw files give a finished panorama, or with --hdr their light, in a batch too" {
    need_built raw
    brackets raw dng
    pyr-stitch --light scene --crop light -o truth.pfm
    pyr-stitch --strip --hdr --crop in -o out.pfm
    holds "abs($(range_of out.pfm) - $(range_of truth.pfm)) < 0.2"
    silently timeout 100 pyr-stitch -j 2 -O stitched in
    pyr-collapse stitched/*.jpg -o out.pam
    holds "abs($(mean_of out.pam 1) - 120) < 35 && $(mean_of out.pam 1 '$4 == 255') < 0.02"
}
