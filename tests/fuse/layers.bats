#!/usr/bin/env bats
# pyr-fuse on frames that are transparent in parts.

load ../support/common
load ../support/fuse

@test "frames that are transparent in different parts fuse as whole ones do" {
    for frame in '1 x < 90' '2 x > 30' '3 y > 12'; do
        for kind in "whole 1" "part ${frame#* }"; do
            picture 128 48 2 255 "c ? 255 * (${kind#* }) : ${frame%% *} * 45 * $TEXTURE" >"${kind%% *}${frame%% *}.pam"
        done
    done
    pyr-fuse whole?.pam >whole.pam
    holds "$(pyr-fuse part?.pam | pic psnr - whole.pam) > 42"
    pyr-fuse --range clip whole?.pam >whole.pam
    holds "$(pyr-fuse --range clip part?.pam | pic psnr - whole.pam) > 42"
}

@test "layers lie at their positions, and the result carries its own" {
    need convert identify
    need_tiff
    layer a.tif 20 10 80 40 1
    layer b.tif 60 10 90 40 1
    layer whole.tif 20 10 130 40 1
    pyr-collapse whole.tif -o whole.pam
    for mode in --range=fit --focus '--focus --pick depth'; do
        # shellcheck disable=SC2086
        pyr-fuse $mode a.tif b.tif -o fused.tif
        [ "$(identify -format '%wx%h%O' fused.tif)" = 130x40+20+10 ]
        pyr-collapse fused.tif -o fused.pam
        same whole.pam fused.pam 1
    done
}

@test "Hugin's arguments choose the canvas, and one layer is copied onto it" {
    need convert identify
    need_tiff
    layer a.tif 20 10 80 40 1
    layer b.tif 60 10 90 40 2
    printf '%s\n' a.tif b.tif >list
    pyr-fuse -w -f200x50+5+4 --compression=LZW -o fused.tif @list
    [ "$(identify -format '%wx%h%O' fused.tif)" = 200x50+5+4 ]
    pyr-fuse -f200x50+5+4 -o one.pam -- a.tif
    pic dump one.pam | all '$1 < 15 || $1 >= 95 || $2 < 6 || $2 >= 46 ? $4 == 0 : \
        $4 == 255 && abs($3 - 30 - ($1 + 5) / 3 - 15 * sin($1 + 5) * sin($2 + 4)) < 0.51'
    fails 1 'no frame lies on the canvas' pyr-fuse -f10x10+500+500 a.tif b.tif
}
