# Seeds: profiles of each kind, PNG's colour chunks, and EXIF that says Adobe RGB.
tests=$(dirname "${BASH_SOURCE[0]}")/../..
# shellcheck source=tests/support/formats.bash
source "$tests/support/formats.bash"
# shellcheck source=tests/support/colour.bash
source "$tests/support/colour.bash"
rgb_profile adobe 2.2 >matrix
table_profile >tables
icc mntr GRAY "kTRC=$(curve srgb)" >grey
png_chunk cICP 09100001 >cicp
png_chunk gAMA 000186a0 >chunks
png_chunk cHRM '00007a26 00008084 0000fa00 000080e8 00005208 00011558 00003a98 00001770' >>chunks
adobe_exif >exif
png_chunk prIm '3f3c154d 3e87d567 00000000 3f800000 38d1b717 bd9db22d 3ea4b33e 3eace315' >aces
rgb_profile adobe 1 >linear
