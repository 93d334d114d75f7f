# shellcheck shell=bash
for preview in 0 1; do
    scene land 4 4 | photograph raw preview=$preview >$preview.dng
done
{ printf 'IIU\0' && tail -c +5 0.dng; } >panasonic
{ printf 'IIRO' && tail -c +5 1.dng; } >olympus
{ printf 'FUJIFILMExif\0\0' && cat 0.dng; } >fujifilm
{ printf '\0MRM\0\0\0\10\0TTW\0\0\0\0' && cat 0.dng; } >minolta
{ printf '\0\0\0\14ftypcrx \0\0\0\0CMT1' && cat 0.dng && printf CMT2 && cat 0.dng; } >canon
