#!/usr/bin/env bats
# pyr-info.

load ../support/common

@test "pyr-info gives a picture's statistics and entropy" {
    picture 4 2 1 255 'x < 2 ? 0 : x == 2 ? 51 : 255' | pyr-info >table
    [ "$(sed -n 1p table | tr '\t' ' ')" = "# level width height channels sigma min max mean rms entropy" ]
    [ "$(sed -n 2p table | tr '\t' ' ')" = "0 4 2 1 0 0 1 0.3 0.509902 1.5" ]
    [ "$(sed -n '3,$p' table | tr '\t' ' ')" = "# kind picture scheme none bits_per_pixel 1.5" ]
}

@test "pyr-info gives each scheme's effective sigmas" {
    sigmas() {
        scene disc 64 64 | pyr-gauss "$@" | pyr-info | awk '!/^#/ { printf "%.3f ", $5 }'
    }
    [ "$(sigmas -n 3 -a 0.375)" = "0.000 1.000 2.236 " ]
    [ "$(sigmas -n 3 -s stack)" = "0.000 2.000 2.828 " ]
    [ "$(sigmas -n 3 --factor 0.5)" = "0.000 3.200 7.155 " ]
    [ "$(sigmas -n 7 -s half-octave)" = "0.000 1.000 1.414 2.000 2.000 2.828 4.000 " ]
}

@test "--json gives the same as the table" {
    need_python json
    scene land 30 20 | pyr-lap >bands.pyr
    pyr-info bands.pyr -o table.tsv
    pyr-info --json bands.pyr | python -c "
import json, sys
info = json.load(sys.stdin)
head, *rows, foot = [line.lstrip('# ').split() for line in open('table.tsv')]
assert info['levels'] == [dict(zip(head, map(float, row))) for row in rows]
assert foot == [str(word) for key in ('kind', 'scheme', 'bits_per_pixel') for word in (key, info[key])]
bits = sum(l['entropy'] * l['width'] * l['height'] * l['channels'] for l in info['levels'])
assert abs(bits / 600 - info['bits_per_pixel']) < 1e-3"
}
