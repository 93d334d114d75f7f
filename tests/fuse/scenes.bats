#!/usr/bin/env bats
# pyr-fuse looks at its frames: their kind, their motion, and those that do not belong.

load ../support/common
load ../support/fuse

@test "the kind is found from the pictures, and gives what its option does" {
    for i in 0 1 2; do
        shot stops=$((i - 1)) x=$((4 * i)) >bracket$i.pam
        shot x=$((4 * i)) intruder=$((60 + 90 * i)) >burst$i.pam
        half_sharp $((i % 2)) zoom=1.0$i >focus$i.pam
    done
    for kind in bracket focus burst; do
        same_output 'pyr-fuse --report report $kind?.pam' 'pyr-fuse --$kind --align $kind?.pam'
        [ "$(kind_in report)" = $kind ]
    done
    pyr-fuse --report report burst0.pam >/dev/null
    [ "$(kind_in report)" = single ]
}

@test "a stack is known though a flash fires unevenly, or one frame is the sharpest everywhere" {
    for i in 0 1 2 3; do
        half_sharp $((i / 2)) stops=$((i == 1)) >flash$i.pam
        shot blur=$((i == 1 ? 0 : 2)) >flat$i.pam
        shot blur=$((i == 1 ? 2 : 0)) >shaken$i.pam
    done
    for set in 'flash focus' 'flat focus' 'shaken burst'; do
        pyr-fuse --report report "${set% *}"?.pam >/dev/null
        [ "$(kind_in report)" = "${set#* }" ]
    done
}

@test "an option of one kind says so outright" {
    for i in 0 1; do half_sharp $i >focus$i.pam && shot stops=$i >bracket$i.pam; done
    pyr-fuse --report report --contrast 2 focus?.pam >/dev/null
    [ "$(kind_in report)" = bracket ]
    same_output 'pyr-fuse --pick band bracket?.pam' 'pyr-fuse --focus bracket?.pam'
}

@test "displaced frames are aligned, just as by a pipe from pyr-align" {
    for i in 0 1 2; do shot stops=$((i - 1)) x=$((7 * i)) y=$((-3 * i)) intruder=$((60 + 90 * i)) >$i.pam; done
    for mode in --quiet --no-deghost --focus '--pick depth'; do
        same_output 'pyr-fuse $mode ./?.pam' 'pyr-align ./?.pam | pyr-fuse $mode'
    done
    [ "$(pyr-fuse ./?.pam | pic sizes -)" = 306x234 ]
    [ "$(pyr-fuse --no-align ./?.pam | pic sizes -)" = 320x240 ]
}

@test "--no-crop keeps the reference's size, and adds no alpha" {
    for i in 0 1 2; do shot stops=$((i - 1)) x=$((9 * i - 9)) >moved$i.pam && shot stops=$((i - 1)) >still$i.pam; done
    pyr-fuse still?.pam -o still.pam
    pyr-fuse --no-crop --reference 1 moved?.pam -o moved.pam
    holds "$(pic psnr moved.pam still.pam) > 40"
}

@test "frames that stood still are not resampled, cropped or patched" {
    for i in 0 1 2; do
        shot stops=$((2 * i - 2)) x=0.$((2 * i)) >tripod$i.pam
        picture 128 96 1 255 "4 ^ $i * 12 * $TEXTURE" >tiles$i.pam
        picture 200 150 1 255 "rand() + 255 * (8 ^ $i * (x * y % 97 ? 0.002 + x / 30000 : 0.01 + y / 200)) ^ 0.45" >lamps$i.pam
    done
    for set in tripod tiles lamps; do
        same_output 'pyr-fuse $set?.pam' 'pyr-fuse --no-align --no-deghost $set?.pam'
    done
    pyr-fuse --align tripod?.pam >forced.pnm
    pyr-fuse tripod?.pam >still.pnm
    run -1 cmp forced.pnm still.pnm
}

@test "a still part shows a tripod, though most of the scene drifts" {
    for i in 0 1 2; do
        picture 320 240 1 255 '255 * (y < 160)' |
            pyr-blend -n 1 <(shot seed=2 x=$((9 * i)) stops=$i) <(shot stops=$i) - >$i.ppm
    done
    [ "$(pyr-fuse ./?.ppm | pic sizes -)" = 320x240 ]
}

@test "another page of text, or another view of a panorama, is another scene" {
    text 1 >first.pam
    text 2 >second.pam
    fails 1 'another scene.*--no-align' pyr-fuse first.pam second.pam
    scene land 320 240 7 >left.ppm
    scene land 320 240 7 150 0 >right.ppm
    fails 1 'another scene.*--no-align' pyr-fuse left.ppm right.ppm
}

@test "a stack is known though it dims steadily, and a burst though every other frame is shaken" {
    for i in 0 1 2 3 4 5; do
        half_sharp $((i / 3)) stops=-$((i * 35))e-2 >dimming$i.pam
        shot blur=$((i % 2 * 2)) >shaken$i.pam
    done
    pyr-fuse --report report dimming?.pam >/dev/null
    [ "$(kind_in report)" = focus ]
    pyr-fuse --report report shaken?.pam >/dev/null
    [ "$(kind_in report)" = burst ]
}

@test "a stack that drifts by less than a pixel a frame is aligned" {
    for i in 0 1 2 3 4 5 6; do shot x=$((i / 2)).$((i % 2 * 5)) >$i.pam; done
    [ "$(pyr-fuse --focus ./?.pam | pic sizes -)" != 320x240 ]
}

@test "a frame of another scene, or a blank one, is an error wherever it stands" {
    for i in 0 1 2 3; do shot stops=$((i - 2)) >$i.pam; done
    shot seed=2 >other.pam
    picture 320 240 3 255 128 >blank.pam
    for odd in other.pam blank.pam; do
        for order in '@ 0.pam 1.pam' '0.pam @ 1.pam 2.pam 3.pam' '0.pam 1.pam 2.pam @'; do
            # shellcheck disable=SC2086
            fails 1 ": $odd: .*--no-align" pyr-fuse ${order/@/$odd} -o out.pam
        done
        [ ! -e out.pam ]
        prints_nothing pyr-fuse --no-align 0.pam $odd -o mixed.pam
    done
    for seed in 1 2; do scene land 320 240 $seed >land$seed.ppm; done
    same_output 'pyr-fuse --no-align land?.ppm' 'pyr-fuse --no-align --no-deghost land?.ppm'
}

@test "a frame too white or black to align is left out, unless the camera stood still" {
    for i in 0 1 2; do shot stops=$((i - 1)) x=$((5 * i)) >moved$i.pam && shot stops=$((i - 1)) >still$i.pam; done
    picture 320 240 3 255 '253 + 2 * rand()' >white.pam
    picture 320 240 3 255 '3 * rand()' >black.pam
    same_output 'pyr-fuse --report report white.pam moved?.pam black.pam 2>said' 'pyr-fuse moved?.pam'
    grep 'warning: white.pam: left out: it is too white' said
    grep '"black.pam", "used": false, "reason": "it is too black' report
    picture 320 240 3 255 '(x - 160) ^ 2 < 8000 && y < 90 ? 245 + 10 * sin(x / 9) * sin(y / 7) : 255' >burnt.pam
    pyr-fuse burnt.pam still?.pam -o out.pam 2>&1 | grep 'burnt.pam: left out: it is too white'
    prints_nothing pyr-fuse white.pam still?.pam black.pam -o out.pam
}

@test "the result does not depend on whether the frames fit in memory" {
    for i in 0 1 2 3; do
        shot stops=$((i - 2)) x=$((5 * i)) intruder=$((60 + 60 * i)) | pyr-collapse -o $i.jpg
    done
    same_output 'pyr-fuse ./?.jpg' 'pyr-fuse --memory 1M ./?.jpg'
}

@test "a single file is copied byte for byte, unless it is damaged or is to change" {
    shot | pyr-collapse -q 50 -o in.jpg
    pyr-fuse in.jpg -o out.jpg
    cmp in.jpg out.jpg
    same_output 'pyr-fuse in.jpg -q 90 -o other.jpg && cat other.jpg' 'pyr-collapse in.jpg -q 90 -f jpeg'
    head -c -500 in.jpg >cut.jpg
    fails 1 'cut.jpg: cut short' pyr-fuse cut.jpg -o none.jpg
    [ ! -e none.jpg ]
}

@test "a frame of another size is blamed though it comes first, and one on its side is told of" {
    scene land 40 30 >usual.ppm
    scene land 36 30 >narrow.ppm
    scene land 30 40 >sideways.ppm
    fails 1 ': narrow.ppm: is 36x30' pyr-fuse narrow.ppm usual.ppm usual.ppm
    fails 1 ': sideways.ppm: is 30x40.*orientation' pyr-fuse usual.ppm sideways.ppm
}

# bats test_tags=plain
@test "the memory of a hundred frames is that of ten" {
    need /usr/bin/time
    for i in 0 1; do shot width=96 height=64 x=$i stops=$i >$i.pam; done
    for mode in '--align --deghost' --focus; do
        for pairs in 5 50; do
            # shellcheck disable=SC2046,SC2086
            /usr/bin/time -f %M -o peak$pairs pyr-fuse -j 1 $mode $(yes 0.pam 1.pam | head -$pairs) -o out.pam
        done
        holds "$(<peak50) - $(<peak5) < 3500"
    done
}

@test "the parallax that is left in aligned frames brings no warning" {
    need_corpus
    pyr-align --quiet "$PYR_CORPUS/handheld/crusader" | pyr-fuse -o out.ppm 2>messages
    prints_nothing cat messages
}

@test "every mode takes the smallest pictures, with and without alpha" {
    for size in '1 1' '2 3' '9 1'; do
        for channels in 1 4; do
            # shellcheck disable=SC2086
            picture $size $channels 255 '90 + 10 * x' >in.pam
            for mode in --deghost --burst --linear --focus '--focus --pick depth'; do
                # shellcheck disable=SC2086
                pyr-fuse $mode in.pam in.pam -o out.pam
                same in.pam out.pam
            done
        done
    done
}

@test "options that do not fit together are refused" {
    fails 2 'pick does not go with --bracket' pyr-fuse --bracket --pick depth a b
    fails 2 'depth-map does not go with the weights' pyr-fuse --contrast 2 --depth-map map.png a b
    fails 2 'focus does not go with --deghost' pyr-fuse --focus --deghost a b
    fails 2 'focus does not go with --burst' pyr-fuse --focus --burst a b
    fails 2 'does not go with --no-align' pyr-fuse --align --no-align a b
    fails 2 'does not go with --no-deghost' pyr-fuse --deghost --no-deghost a b
    fails 2 'give -O' pyr-fuse --group 3 a b c
}

@test "frames from pyr-align are not moved again, whatever they were aligned by" {
    shot >0.pam
    shot stops=1 turn=2 x=6 >1.pam
    pyr-align --model shift ./?.pam >aligned.pam
    same_output 'pyr-fuse aligned.pam' 'pyr-fuse --model shift ./?.pam'
    shot x=9 | pyr-resize --fill "$(pic sizes aligned.pam | cut -d ' ' -f 1)" >third.pam
    pyr-fuse third.pam aligned.pam >three.pnm
    pic sizes three.pnm | grep -v "$(pic sizes third.pam)"
}
