#!/usr/bin/env bats
# The ways in which options and their values may be spelt.

load ../support/common

@test "a long option may be shortened as far as it stays unambiguous" {
    scene land 16 16 >a.ppm
    same_output 'pyr-gauss --center-weight 0.3 a.ppm' 'pyr-gauss --cen 0.3 a.ppm'
    fails 2 'ambiguous option --c;' pyr-gauss --c 0.3 a.ppm
}

@test "values may be spelt as people spell them" {
    scene land 40 24 1 >a.ppm
    scene land 40 24 2 >b.ppm
    for spelling in jpg JPG .jpg; do
        same_output 'pyr-collapse -f jpeg a.ppm' "pyr-collapse -f $spelling a.ppm"
    done
    same_output 'pyr-collapse -f pnm a.ppm' 'pyr-collapse -f ppm a.ppm'
    same_output 'pyr-blend --split y:30 a.ppm b.ppm' 'pyr-blend --split Y:30 a.ppm b.ppm'
    same_output 'pyr-gauss -n max a.ppm' 'pyr-gauss -n MAX --max-pixels 50MP a.ppm'
    same_output 'pyr-view a.ppm' 'pyr-view --scale AUTO a.ppm'
    same_output 'pyr-resize --fit 16x16 a.ppm' 'pyr-resize --fit 16 a.ppm'
}

@test "a number that was likely meant in another unit gets a warning that names the unit" {
    scene land 40 24 >a.ppm
    fails 0 'warning: --memory 256 counts bytes' pyr-collapse --memory 256 a.ppm
    PYR_MEMORY=512 fails 0 'warning: PYR_MEMORY 512 counts bytes' pyr-collapse a.ppm
    fails 0 'warning: --split x:0.4 counts in percent' pyr-blend --split x:0.4 a.ppm a.ppm
    fails 0 'warning: --feather counts pixels' pyr-blend --split x --feather 0.2 a.ppm a.ppm
    fails 0 'warning: --threshold counts in 1/255' pyr-edit --threshold 0=0.03 a.ppm
    run -0 pyr-blend --split x:0.4% --memory 256B a.ppm a.ppm -o out.ppm
    [ -z "$output" ]
    run -0 pyr-collapse --memory 256 --quiet a.ppm -o out.ppm
    [ -z "$output" ]
}
