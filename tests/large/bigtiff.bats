#!/usr/bin/env bats
# Outside the default run, as it needs 5 GB of disk: make test TESTS=tests/large/bigtiff.bats

load ../support/common

# marked_last_row HEIGHT: a black picture, 65536 wide, whose last row is 120, the code of x.
marked_last_row() {
    printf 'P5\n65536 %d\n255\n' "$1"
    head -c $((65536 * ($1 - 1))) /dev/zero
    head -c 65536 /dev/zero | tr '\0' x
}

@test "a TIFF of over 4 GiB is BigTIFF, and its last row is whole" {
    need_tiff
    need tiffinfo
    marked_last_row 66000 | pyr-collapse --max-pixels 5G -o big.tif
    holds "$(stat -c %s big.tif) > 2 ^ 32"
    [ "$(head -c 3 big.tif)" = II+ ]
    tiffinfo big.tif | grep 'Image Length: 66000'
    pyr-collapse big.tif --max-pixels 5G | tail -c 65537 | tr -cd x | wc -c | grep -x 65536
    rm big.tif
}

@test "a tiled pyramid of over 4 GiB is BigTIFF, and its last tile is whole" {
    need_tiff
    need vipsheader
    marked_last_row 50000 | pyr-tile --max-pixels 5G --compression none -o big.tif
    [ "$(head -c 3 big.tif)" = II+ ]
    [ "$(vipsheader -f width 'big.tif[page=8]')" = 256 ]
    pyr-collapse big.tif --region 100x1+65436+49999 | pic dump - | all '$3 == 120'
    rm big.tif
}
