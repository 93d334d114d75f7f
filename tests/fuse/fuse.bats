#!/usr/bin/env bats
# pyr-fuse.

load ../support/common

# bracket MAXVAL: three exposures of one texture, which is dark at the left and bright at the right.
bracket() {
    mkdir -p frames
    for gain in 1 3 9; do
        picture 96 32 "${2:-1}" "$1" "$1 * $gain * 0.055 * 9 ^ (x / 95) * (1 + 0.15 * sin(x + c) * sin(1.3 * y))" >frames/$gain.pam
    done
}

@test "one frame, or copies of it, come back unchanged" {
    scene noise 40 30 1 3 65535 >in.pam
    for mode in --quiet --focus; do
        pyr-fuse $mode in.pam -o one.pam
        pyr-fuse $mode in.pam in.pam in.pam -o three.pam
        same in.pam one.pam
        same in.pam three.pam
    done
}

@test "fusion keeps each part near mid-grey, in grey and colour, at 8 and 16 bits" {
    for kind in "255 1" "65535 1" "255 3"; do
        # shellcheck disable=SC2086
        bracket $kind
        pyr-fuse -n 4 frames >fused.pnm
        [ "$(pic depth fused.pnm)" = "${kind#* }x${kind% *}" ]
        pic dump fused.pnm | all "\$3 > 0.28 * ${kind% *} && \$3 < 0.8 * ${kind% *}"
    done
}

@test "a folder, files and pipes give one result" {
    bracket 255
    echo notes >frames/notes.txt
    pyr-fuse frames >expected.pgm
    pyr-fuse frames/{1,3,9}.pam | cmp - expected.pgm
    pyr-fuse <(cat frames/1.pam) - <(cat frames/9.pam) <frames/3.pam | cmp - expected.pgm
}

@test "with all exponents 0, fusion is the mean" {
    picture 8 8 1 255 '20 + x' >a.pam
    picture 8 8 1 255 '100 + x + 2 * y' >b.pam
    pyr-fuse --contrast 0 --saturation 0 --exposedness 0 a.pam b.pam | pic dump - | all '$3 == 60 + $1 + $2'
}

@test "transparent parts of a frame take no part" {
    picture 48 16 2 255 '(x < 30) * (c ? 255 : 200)' >a.pam
    picture 48 16 2 255 '(x > 20 && x < 44) * (c ? 255 : 200)' >b.pam
    for mode in --quiet --focus; do
        pyr-fuse $mode a.pam b.pam | pic dump - | all '$1 < 44 ? $3 == 200 && $4 == 255 : $4 == 0'
    done
}

@test "hidden colour changes nothing" {
    picture 48 16 2 255 'c ? 255 : 60 + x * y % 37' >whole.pam
    for hidden in 0 255; do
        picture 48 16 2 255 "c ? 255 * (x < 30) : x < 30 ? 150 + (x + y * y) % 23 : $hidden" >$hidden.pam
    done
    for mode in --quiet --focus; do
        same_output 'pyr-fuse $mode whole.pam 0.pam' 'pyr-fuse $mode whole.pam 255.pam'
    done
}

@test "--focus recovers a picture that is blurred in a different third of each frame" {
    scene land 300 200 >sharp.ppm
    pyr-resize --factor 1 --sigma 3 sharp.ppm >soft.ppm
    for third in 0 1 2; do
        picture 300 200 1 255 "255 * (int(x / 100) == $third)" | pyr-blend -n 1 soft.ppm sharp.ppm - >$third.ppm
        holds "$(pic psnr $third.ppm sharp.ppm) < 36"
    done
    holds "$(pyr-fuse --focus 0.ppm 1.ppm 2.ppm | pic psnr - sharp.ppm) >= 40"
}

@test "a frame of another size is named before any is decoded" {
    scene land 64 64 | head -c -5000 >cut.ppm
    scene land 64 63 >short.ppm
    fails 1 'short.ppm: is 64x63.*64x64' pyr-fuse cut.ppm cut.ppm short.ppm
    mkdir empty
    fails 1 'no frames' pyr-fuse empty
}

@test "the house fuses to within 36 dB of OpenCV's MergeMertens" {
    need_corpus
    need_python cv2
    python -c "
import cv2, sys
fused = cv2.createMergeMertens(1, 1, 1).process([cv2.imread(name) for name in sys.argv[1:]])
cv2.imwrite('opencv.ppm', (fused * 255 + 0.5).clip(0, 255).astype('uint8'))" "$PYR_CORPUS"/exposure/house/*
    holds "$(pyr-fuse -n 9 --range clip "$PYR_CORPUS/exposure/house" | pic psnr - opencv.ppm) >= 36"
}

@test "a real focus pair comes out sharper than either frame" {
    need_corpus
    need_tiff
    detail() {
        pyr-lap "$1" | pyr-info | awk 'NR == 2 { print $9 }'
    }
    pyr-fuse --focus "$PYR_CORPUS/focus/lytro_01" -o stacked.ppm
    for frame in "$PYR_CORPUS"/focus/lytro_01/*; do
        holds "$(detail stacked.ppm) > 1.05 * $(detail "$frame")"
    done
}

@test "an output in the frames' folder is not taken for a frame" {
    bracket 255
    pyr-fuse frames >expected.pgm
    pyr-fuse frames -o frames/out.pgm
    pyr-fuse frames -o frames/out.pgm
    cmp expected.pgm frames/out.pgm
}

@test "--linear takes the mean of the light, not of the stored values" {
    picture 8 8 1 255 0 >black.pam
    picture 8 8 1 255 255 >white.pam
    pyr-fuse --linear --contrast 0 --saturation 0 --exposedness 0 black.pam white.pam | pic dump - |
        all 'abs($3 - 255 * (1.055 * 0.5 ^ (1 / 2.4) - 0.055)) < 0.6'
}

@test "the library fuses pictures in memory by every method, and survives misuse and damage" {
    scene land 64 48 1 | make_jpeg progressive >whole.jpg
    head -c -20 whole.jpg >cut.jpg
    MALLOC_PERTURB_=85 fuse_api cut.jpg
}
