#!/usr/bin/env bats
# Files and streams that hold several pictures.

load ../support/common

three_frames() {
    for i in 0 1 2; do
        scene land 64 48 | pyr-resize --factor 1 --sigma $((i + 1)) >"$i.ppm"
    done
    pyr-fuse --focus {0,1,2}.ppm -o apart.ppm
}

@test "each image of a Netpbm file is a frame, from a path and from a pipe" {
    three_frames
    cat {0,1,2}.ppm >all.ppm
    pyr-fuse --focus all.ppm -o joined.ppm 2>messages
    same apart.ppm joined.ppm
    [ ! -s messages ]
    same_output 'pyr-fuse {0,1,2}.ppm' 'cat {0,1}.ppm | pyr-fuse - 2.ppm'
}

@test "plain Netpbm images, with blanks and comments between them, are frames too" {
    printf 'P2 2 1 255 10 20\n\n# second\nP2 2 1 255\n30 60\n' >both.pgm
    pyr-fuse --focus -n 1 both.pgm -o mean.pgm
    picture 2 1 1 255 '20 + 20 * x' >expected.pam
    same expected.pam mean.pgm
}

@test "each page of a TIFF is a frame, from a path and from a pipe" {
    need_tiff
    need convert
    three_frames
    convert {0,1,2}.ppm -compress lzw stack.tif
    pyr-fuse --focus stack.tif -o paged.ppm
    same apart.ppm paged.ppm
    pyr-fuse --focus <(cat stack.tif) -o piped.ppm
    same apart.ppm piped.ppm
}

@test "a frame of another size, and a file that is cut short, are named" {
    three_frames
    { cat 0.ppm && scene land 30 20; } >mixed.ppm
    fails 1 'mixed.ppm\[1\]: is 30x20' pyr-fuse mixed.ppm -o out.ppm
    cat {0,1}.ppm >cut.ppm
    truncate -s -9 cut.ppm
    fails 1 'cut.ppm\[1\]: cut short' pyr-fuse cut.ppm -o out.ppm
    [ ! -e out.ppm ]
}

@test "there may be more frames than open files" {
    scene land 20 20 >first.ppm
    mkdir many
    for i in {1..60}; do
        cp first.ppm "many/$i.ppm"
    done
    (ulimit -n 24 && pyr-fuse --focus many -o out.ppm)
    same first.ppm out.ppm
}

# The stream has three frames of 11x7, whose channel c at x, y is (7 x + 5 y + 40 c + 3 frame) / 255.
@test "version 2: a stream of frames gives all of them, and one that lacks a frame is refused" {
    stream=$ROOT/tests/streams/v2/frames.pyr
    pyr-fuse --focus -n 1 "$stream" -o mean.pam
    picture 11 7 3 255 '7 * x + 5 * y + 40 * c + 3' >expected.pam
    same expected.pam mean.pam
    head -c "$(($(wc -c <"$stream") * 2 / 3))" "$stream" >cut.pyr
    fails 1 'ends after 2 of its 3 frames' pyr-fuse cut.pyr
    pyr-collapse "$stream" -o first.png 2>messages
    grep -q 'only the first' messages
}
