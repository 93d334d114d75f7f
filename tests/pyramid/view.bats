#!/usr/bin/env bats
# pyr-view.

load ../support/common

@test "the sheet holds every pixel of every level once, with zero as mid-grey" {
    picture 40 24 1 255 60 >flat.pam
    for scheme in burt resample stack half-octave; do
        pyr-lap -s $scheme flat.pam >bands.pyr
        expected=$(pic sizes bands.pyr | tr ' ' '\n' | awk -F x '{ bands += last; last = $1 * $2 } END { print bands, last }')
        [ "$(pyr-view bands.pyr | pic dump - | awk '{ n[$3]++ } END { print n[128], n[60] }')" = "$expected" ]
    done
}

@test "the sheet scales faint bands to be visible, or by a given factor" {
    picture 16 16 1 255 '100 + 4 * ((x + y) % 2)' | pyr-lap -a 0.375 -n 2 >bands.pyr
    pyr-view --scale 10 bands.pyr | pic dump - | all '$3 == 108 || $3 == 148 || $3 == 102 || $3 == 255'
    holds "$(pyr-view bands.pyr | pic range - | cut -d ' ' -f 1) <= 1"
}

@test "the sheet and the gradient of bands show what is visible, and no hidden colour" {
    for hidden in 0 '255 * (y % 2)'; do
        picture 32 32 2 255 "c ? 255 * (x < 16) : x < 16 ? 100 + 50 * (y > 15) : $hidden" | pyr-lap >bands.pyr
        pyr-view bands.pyr | cksum
        pyr-grad bands.pyr | cksum
    done >sums
    [ "$(sort -u sums | wc -l)" = 2 ]
    holds "$(pyr-grad bands.pyr | pic range - | cut -d ' ' -f 2) > 0.01"
}
