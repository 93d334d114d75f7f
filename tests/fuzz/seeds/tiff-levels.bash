# Seeds: TIFFs with stored levels, after their page and beneath it. Their sizes take each branch.
# shellcheck source=tests/support/formats.bash
source "$(dirname "${BASH_SOURCE[0]}")/../../support/formats.bash"
for compression in none deflate jpeg; do
    scene land 40 24 | pyr-tile --tile 16 --compression $compression >tiled-$compression
done
bytes 4d4d002a 00000010 0102030405060708 "$(grey_page 0 4 8 330=106)" "$(grey_page 0 2 12 254=1)" >beneath
bytes 4d4d002a 00000028 "$(printf 'Aperio |MPP = 0.5|User = x\0\0' | hex)" 01020304 \
    "$(grey_page 0 4 36 270=2:27:8)" >slide
for seed in tiled-* beneath slide; do
    for padding in 1 2 3 4 5 6 7 8 9 10 11; do
        cat "$seed" <(head -c $padding /dev/zero) >"$seed-$padding"
    done
done
