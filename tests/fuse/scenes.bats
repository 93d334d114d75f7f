#!/usr/bin/env bats
# pyr-fuse looks at its frames: their kind, their motion, and those that do not belong.

load ../support/common
load ../support/fuse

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

@test "--align names a frame that is blank, or of another scene" {
    scene land 320 240 7 >a.ppm
    scene land 320 240 7 9 5 >b.ppm
    scene land 320 240 8 >other.ppm
    picture 320 240 3 255 128 >blank.pam
    fails 1 'other.ppm' pyr-fuse --align a.ppm b.ppm other.ppm
    fails 1 'blank.pam' pyr-fuse --align a.ppm b.ppm blank.pam
    pyr-fuse --align --deghost a.ppm -o one.ppm
    same a.ppm one.ppm
}

@test "every mode takes the smallest pictures, with and without alpha" {
    for size in '1 1' '2 3' '9 1'; do
        for channels in 1 4; do
            # shellcheck disable=SC2086
            picture $size $channels 255 '90 + 10 * x' >in.pam
            for mode in --deghost --linear --focus '--focus --pick depth'; do
                # shellcheck disable=SC2086
                pyr-fuse $mode in.pam in.pam -o out.pam
                same in.pam out.pam
            done
        done
    done
}

@test "options that do not fit together are refused" {
    fails 2 'needs --focus' pyr-fuse --pick depth a b
    fails 2 'needs --focus' pyr-fuse --depth-map map.png a b
    fails 2 'no --deghost' pyr-fuse --focus --deghost a b
    fails 2 'needs --align or --deghost' pyr-fuse --reference 1 a b
    fails 2 'give -O' pyr-fuse --group 3 a b c
    fails 2 'needs --group' pyr-fuse -O out a b
}
