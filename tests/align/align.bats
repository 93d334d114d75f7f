#!/usr/bin/env bats
# pyr-align, on frames whose motion is known (shot.c).

load ../support/common

# shots SETTINGS...: makes 0.pam, 1.pam and so on, each from one string of settings.
shots() {
    local i=0 settings words
    for settings; do
        read -ra words <<<"$settings"
        shot "${words[@]}" >$i.pam
        shot "${words[@]}" where=1 >$i.places
        i=$((i + 1))
    done
}

# found PIXELS ARGUMENT...: every matrix is right to within so many pixels.
found() {
    local limit=$1 i=0 m
    shift
    pyr-align --matrices "$@" >table
    while read -ra m; do
        all "(w = ${m[6]} * \$1 + ${m[7]} * \$2 + ${m[8]}) &&
            abs((${m[0]} * \$1 + ${m[1]} * \$2 + ${m[2]}) / w - \$3) < $limit &&
            abs((${m[3]} * \$1 + ${m[4]} * \$2 + ${m[5]}) / w - \$4) < $limit" <$i.places
        i=$((i + 1))
    done <table
    [ $i -gt 1 ]
    [ ! -e $i.places ]
}

@test "a bracket of six stops, in any order, is aligned to its best exposed frame" {
    shots 'stops=2.5 x=7.3 y=-4.1 turn=2 tilt=1e-4' 'stops=-3.5 x=-12.6 turn=-3' 'stops=-1.8 y=9.5' '' \
        'stops=1.3 x=0.5 y=0.25 tilt=-1e-4'
    found 0.1 [0-9].pam
    cut -f 10,11 table | all '$1 > 0.5 && $1 <= 1 && $2 == NR - 1 ".pam"'
}

@test "a stack that breathes is aligned to its middle frame, or to --reference" {
    shots 'zoom=0.94 blur=4.5' 'zoom=0.96 blur=3 x=2' 'zoom=0.98 blur=1.5' '' 'zoom=1.02 blur=1.5 y=-3' \
        'zoom=1.04 blur=3' 'zoom=1.06 blur=4.5 x=1.5'
    found 0.15 [0-9].pam
    rm ./*.pam ./*.places
    shots '' 'x=3.5' 'x=7'
    found 0.05 --reference 0 [0-9].pam
    fails 2 'no frame 3' pyr-align --reference 3 [0-9].pam
}

@test "--skip-bad gives what the good frames alone give, wherever the bad ones stand" {
    for i in 0 1 2; do scene land 120 90 7 $((4 * i)) $i >$i.ppm; done
    scene land 120 90 8 >x.ppm
    scene land 120 90 8 3 0 >y.ppm
    scene land 100 90 7 >small.ppm
    picture 120 90 3 255 0 >black.pam
    pyr-align [012].ppm >good.pam
    pyr-align --skip-bad x.ppm y.ppm 0.ppm small.ppm 1.ppm black.pam 2.ppm 2>said | cmp - good.pam
    [ "$(sed -n 's/.*warning: \(.*\): left out: .*/\1/p' said | sort | xargs)" = 'black.pam small.ppm x.ppm y.ppm' ]
    pyr-align --quiet --skip-bad 0.ppm x.ppm 1.ppm 2.ppm -O out
    [ "$(echo out/*)" = 'out/0.ppm out/1.ppm out/2.ppm' ]
    same_output 'pyr-align [012].ppm | pic dump - 2' 'pic dump out/2.ppm'
    same_output 'pyr-align --quiet --skip-bad --reference 4 [012].ppm x.ppm y.ppm' 'pyr-align --reference 1 x.ppm y.ppm'
    fails 1 'x.ppm: cannot be aligned with any' pyr-align --skip-bad --reference 1 0.ppm x.ppm 1.ppm
    fails 1 'cannot be aligned with any' pyr-align --skip-bad 0.ppm x.ppm
    fails 1 'no two of the 2 frames' pyr-align --quiet --skip-bad 0.ppm black.pam
    for width in 70 80; do scene land $width 90 7 >narrow$width.ppm; done
    same_output 'pyr-align --quiet --skip-bad [01].ppm small.ppm narrow*.ppm' 'pyr-align [01].ppm'
}

# bats test_tags=heavy
@test "shifts of a quarter of the frame, large turns, and a thing that moves are coped with" {
    shots 'x=-80 y=60 turn=7' '' 'x=-70 y=-10 turn=40'
    found 0.1 [0-9].pam
    shots 'x=3.2 intruder=90' 'intruder=91.5' 'y=-2.7 intruder=120'
    found 0.05 [0-9].pam
}

@test "many frames are chained together, though few are held at once" {
    local frames=() i
    for i in 0 1 2 3 4 5 6 7; do frames+=("x=$((9 * i)) turn=$i stops=-$((i == 2))"); done
    shots "${frames[@]}"
    found 0.1 --reference 0 [0-9].pam
}

@test "a JPEG that is shrunk while it is decoded gives full-size motions" {
    shots 'width=1203 height=901 x=20.3 turn=1' 'width=1203 height=901'
    pyr-collapse 0.pam -o 0.jpg
    found 0.1 0.jpg 1.pam
}

# bats test_tags=heavy
@test "auto takes the simplest model that fits, and --model chooses one" {
    shots 'x=5.5 y=2' 'turn=2' '' 'tilt=2e-4' 'stops=0.1'
    found 0.05 [0-9].pam
    cut -f 1,2,3,7 table | all 'NR == 1 && $1 == 1 && $2 == 0 && $4 == 0 || NR == 2 && $2 != 0 && $4 == 0 ||
        NR == 4 && $4 != 0 || (NR == 3 || NR == 5) && $0 == "1\t0\t0\t0"'
    pyr-align --matrices --model shift [0-9].pam | all '$1 == 1 && $2 == 0 && $5 == 1 && $7 == 0'
    pyr-align --matrices --model similarity [0-9].pam | all '$1 == $5 && $2 == -$4 && $7 == 0 && $8 == 0'
    pyr-align --matrices --model homography [0-9].pam | all 'NR == 3 || $7 != 0'
}

@test "frames are cropped to what all cover, and the reference is not resampled" {
    shots 'x=10.3 y=-6.3' '' 'x=-4.3'
    pyr-align [0-9].pam -o out-%d.pam
    [ "$(pic sizes out-1.pam)" = 306x234 ]
    same_output 'pic dump out-1.pam' \
        'pic dump 1.pam | awk "\$1 >= 4 && \$1 < 310 && \$2 >= 6 { \$1 -= 4; \$2 -= 6; print }"'
    holds "$(pic psnr out-0.pam out-1.pam) > 45 && $(pic psnr out-2.pam out-1.pam) > 45"
}

@test "--no-crop keeps the size, and is transparent where a frame has nothing" {
    shots 'x=10.3 y=-6.3' ''
    pyr-align --no-crop [0-9].pam -o out-%d.pam
    pic dump out-0.pam | all '$6 == ($1 < 310 && $2 >= 6) * 255'
    same_output 'pic dump out-1.pam' 'pic dump 1.pam | sed "s/$/ 255/"'
}

@test "a stream, numbered files, pages and -O hold the same frames" {
    need_tiff
    shots 'x=3.3' 'turn=1'
    pyr-align [0-9].pam -o f-%d.png
    pyr-align [0-9].pam -o all.tif
    pyr-align [0-9].pam -f png -O folder
    cmp f-0.png folder/0.png
    cmp f-1.png folder/1.png
    same_output 'pyr-fuse f-?.png' 'pyr-align [0-9].pam | pyr-fuse'
    same_output 'pyr-fuse f-?.png' 'pyr-fuse all.tif'
    same_output 'pyr-align [0-9].pam' 'cat [0-9].pam | pyr-align'
    fails 2 'give -o' pyr-align --matrices -O tables [0-9].pam
}

# bats test_tags=heavy
@test "grey, alpha, 16 bits, 12 bits in 16, and floats are aligned, and keep their depth" {
    for kind in channels=1 'channels=4 hidden=100' 'channels=2 hidden=60 maxval=65535' \
        'maxval=65535 white=0.0625'; do
        shots "$kind" "$kind stops=-2 x=6.4 turn=1" "$kind stops=-4 y=-3.3"
        found 0.1 --reference 0 [0-9].pam
        same_output 'pyr-align [0-9].pam | pic depth -' 'pic depth 0.pam'
    done
    for i in 0 1 2; do pyr-collapse $i.pam -o $i.pfm; done
    found 0.1 --reference 0 [0-9].pfm
    [ "$(pyr-align [0-9].pfm | pic depth -)" = 3xfloat ]
}

@test "frames that are mostly transparent are aligned by what they show" {
    shots 'channels=4 hidden=275 x=2.5' 'channels=4 hidden=275'
    found 0.1 [01].pam
}

@test "a frame on its side or upside down is turned to match" {
    shots '' 'turn=180 x=3' 'width=240 height=320 turn=90 y=2'
    pyr-align --reference 0 [0-9].pam -o out-%d.pam
    holds "$(pic psnr out-0.pam out-1.pam) > 45 && $(pic psnr out-0.pam out-2.pam) > 45"
}

@test "the result stands as most frames do, though the default reference lies otherwise" {
    for odd in turn=180 'width=240 height=320 turn=90' 'width=240 height=320 turn=270'; do
        shots x=3 "$odd" y=2
        shot >upright.pam
        pyr-align --no-crop [0-9].pam -o out-%d.ppm 2>/dev/null
        holds "$(pic psnr out-1.ppm upright.pam) > 45"
    done
}

# bats test_tags=heavy
@test "a stack comes out the same through a pipe and with --align, at any depth" {
    for input in 'maxval=255' 'maxval=255 channels=4' 'maxval=65535'; do
        shots "$input blur=1" "$input x=2.4 y=1.3 blur=1.1" "$input x=-1.7 zoom=1.01 blur=0.9"
        pyr-fuse --focus --align -d 16 [0-9].pam -o direct.pam
        pyr-align [0-9].pam | pyr-fuse --focus -d 16 -o piped.pam
        same direct.pam piped.pam
        pyr-align -d 16 [0-9].pam | pyr-fuse --focus -o deep.pam
        same direct.pam deep.pam 0.05
    done
}

# bats test_tags=heavy
@test "a frame that does not belong is named wherever it stands, and nothing is written" {
    shots '' 'x=2' 'x=4'
    shot seed=2 >other.pam
    shot width=300 >narrow.pam
    shot white=0 >blank.pam
    scene noise 320 240 1 3 255 >noise.pam
    for odd in 'other.pam: cannot be aligned' 'noise.pam: cannot be aligned' 'narrow.pam: is 300x240' \
        'blank.pam: is blank'; do
        fails 1 "^pyr-align: $odd" pyr-align "${odd%:*}" [0-9].pam -o out-%d.pam
        fails 1 "^pyr-align: $odd" pyr-align 0.pam "${odd%:*}" [12].pam -o out-%d.pam
        fails 1 "^pyr-align: $odd" pyr-align [0-9].pam "${odd%:*}" -o out-%d.pam
    done
    [ ! -e out-0.pam ]
}

# bats test_tags=heavy
@test "long strips are aligned, lying or standing" {
    shots 'width=32000 height=33 channels=1 x=37.5 y=-2' 'width=32000 height=33 channels=1'
    found 0.1 [0-9].pam
    shots 'width=33 height=3000 x=3 y=-40.5' 'width=33 height=3000'
    found 0.1 [0-9].pam
}

@test "a single frame is copied, and tiny ones are refused" {
    shots 'width=20 height=9'
    pyr-align 0.pam -o out.pam
    same 0.pam out.pam
    fails 1 '0.pam: is too small' pyr-align 0.pam 0.pam
}

@test "aligned frames do not depend on threads or instruction set" {
    shots 'width=500 height=400 turn=2 stops=1' 'width=500 height=400'
    same_output 'pyr-align --matrices -j 3 [0-9].pam' 'PYR_SIMD=scalar pyr-align --matrices -j 1 [0-9].pam'
    same_output 'pyr-align --no-crop -j 3 [0-9].pam' 'PYR_SIMD=scalar pyr-align --no-crop -j 1 [0-9].pam'
}

@test "the library aligns pictures in memory, and tells displaced frames from others" {
    align_api
}

# bats test_tags=heavy
@test "a mirrored frame is refused, though its window's bars match when it is upside down" {
    need_corpus
    need convert
    convert "$PYR_CORPUS/exposure/house/B.jpg" -flop mirrored.ppm
    fails 1 '^pyr-align: mirrored.ppm: ' pyr-align --matrices mirrored.ppm "$PYR_CORPUS"/exposure/house/[AC].jpg
}

# bats test_tags=heavy
@test "real brackets and stacks are aligned" {
    need_corpus
    for set in handheld/crusader handheld/pingpong stack/pcb; do
        pyr-align --matrices "$PYR_CORPUS/$set" | all '$10 > 0.5'
    done
}
