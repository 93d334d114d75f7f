# Seeds: TIFFs with stored levels, after their page and beneath it. Their sizes take each branch.
# shellcheck source=tests/support/formats.bash
source "$(dirname "${BASH_SOURCE[0]}")/../../support/formats.bash"
for compression in none deflate jpeg; do
    picture 40 24 3 255 'x + 5 * y' | pyr-tile --tile 16 --compression $compression >tiled-$compression
done
bytes 4d4d002a 00000010 0102030405060708 "$(grey_page 0 4 8 330=106)" "$(grey_page 0 2 12 254=1)" >beneath
for seed in tiled-* beneath; do
    for padding in 1 2 3 4 5 6 7 8 9 10 11; do
        cat "$seed" <(head -c $padding /dev/zero) >"$seed-$padding"
    done
done
