# Seeds: TIFFs of L*a*b*, of signed samples, with a thumbnail first, and ImageJ's stack.
# shellcheck source=tests/support/formats.bash
source "$(dirname "${BASH_SOURCE[0]}")/../../support/formats.bash"
tiny 2 1 8 3 8 ff00009928e2 >lab
tiny 1 1 9 4 16 9900a8006200ffff 338=1 >icc-lab
tiny 2 1 1 1 32 fffffc18000003e8 339=2 >int32
bytes 4d4d002a 0000000c 01020304 "$(grey_page 0 1 8 254=1 330=114)" "$(grey_page 0 3 9)" >above
bytes 4d4d002a 0000000c 01020304 "$(grey_page 102 1 8 254=1)" "$(grey_page 0 3 9)" >before
bytes 4d4d002a 00000020 "$(printf 'ImageJ=1.54f\nimages=3\n\0\0' | hex)" \
    "$(grey_page 0 4 122 270=2:23:8)" 10101010 808080f0 c0208040 >stack
