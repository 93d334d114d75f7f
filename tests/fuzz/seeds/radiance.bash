# shellcheck shell=bash
# Radiance pictures with new runs, old runs and XYZ.
printf '#?RADIANCE\nPRIMARIES=.64 .33 .3 .6 .15 .06 .31 .33\n\n-Y 1 +X 8\n\2\2\0\10\210a\210b\4abcd\204c\210\200' >runs
printf '#?RGBE\nFORMAT=32-bit_rle_xyze\n\n+X 2 -Y 4\nabc\200\1\1\1\3def\201\1\1\1\3' >old
