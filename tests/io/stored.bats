#!/usr/bin/env bats
# Stored levels and regions: pyr-collapse --level and --region, pyr-info --stored, and thumbnails.

load ../support/common
load ../support/formats

# arrays CODE: runs Python that has numpy as np, tifffile, a seeded rng, and these:
#   levels(sides, ...)     noise of each size, so that it shows which level was read
#   store(name, levels)    writes them, the later ones flagged as reduced
#   run(command)           the TIFF that a command writes to its -o
arrays() {
    need_tiff
    need_python tifffile
    python -c "
import subprocess, numpy as np, tifffile
rng = np.random.default_rng(1)
def levels(*sizes, channels=(3,), dtype='u1'):
    return [rng.integers(0, 256, (h, w, *channels)).astype(dtype) for w, h in sizes]
def store(name, arrays, beneath=False, **options):
    with tifffile.TiffWriter(name) as file:
        for i, array in enumerate(arrays):
            first = {'subifds': len(arrays) - 1} if beneath else {}
            file.write(array, metadata=None, **options, **({'subfiletype': 1} if i else first))
def run(command):
    subprocess.run(command + ' -o out.tif', shell=True, check=True)
    return tifffile.imread('out.tif')
$1"
}

# listed FILE: "level WxH" for each line of --stored, on one line.
listed() {
    pyr-info --stored "$1" | awk -F '\t' 'NR > 1 { print $3, $5 "x" $6 }' | xargs
}

# part FILE WIDTH HEIGHT X Y: the samples of a rectangle, as pic dump would print it alone.
part() {
    pic dump "$1" | awk -v w="$2" -v h="$3" -v x="$4" -v y="$5" \
        '$1 >= x && $1 < x + w && $2 >= y && $2 < y + h { $1 -= x; $2 -= y; print }'
}

@test "any region of any stored level is the file's own samples, in every layout" {
    arrays "
layouts = [dict(tile=(32, 48), compression='zlib'), dict(tile=(16, 16), beneath=True),
           dict(rowsperstrip=7, compression='zlib', predictor=True), dict(rowsperstrip=1000), dict(rowsperstrip=1)]
for n, layout in enumerate(layouts):
    for dtype, channels in (('u1', (3,)), ('u2', ()), ('f8', ()), ('i2', ()))[n % 2::2]:
        L = levels((403, 301), (202, 151), (100, 75), channels=channels, dtype=dtype)
        store('in.tif', L, **{k: v for k, v in layout.items() if k != 'predictor' or dtype != 'f8'})
        for k in range(3):
            x, y = rng.integers(0, 280, 2)
            for x, y, w, h in ((x, y, rng.integers(1, 403 - x), rng.integers(1, 301 - y)), (0, 0, 403, 301), (402, 300, 1, 1)):
                got = run(f'pyr-collapse -j3 --level {k} --region {w}x{h}+{x}+{y} in.tif')
                top, left = min(y >> k, len(L[k]) - 1), min(x >> k, L[k].shape[1] - 1)
                want = L[k][top:-(-(y + h) >> k), left:-(-(x + w) >> k)]
                assert got.dtype == want.dtype and np.array_equal(got.reshape(want.shape), want), (layout, k, x, y, w, h)
"
}

@test "planes, and a file that is stored turned, give their regions upright" {
    arrays "
L = levels((200, 120), (100, 60))
store('in.tif', [v.transpose(2, 0, 1) for v in L], tile=(32, 32), planarconfig='separate', photometric='rgb')
assert np.array_equal(run('pyr-collapse -l 1 --region 100x40+70+66 in.tif'), L[1][33:53, 35:85])
turns = {2: lambda v: v[:, ::-1], 3: lambda v: v[::-1, ::-1], 6: lambda v: np.rot90(v, -1), 8: np.rot90}
for orientation, turn in turns.items():
    store('in.tif', L, tile=(32, 32), extratags=[(274, 'H', 1, orientation)])
    for k in (0, 1):
        assert np.array_equal(run(f'pyr-collapse -l {k} --region 50x40+60+10 in.tif'), turn(L[k])[10 >> k:50 >> k, 60 >> k:110 >> k])
"
    [ "$(listed in.tif)" = '0 120x200 1 60x100' ]
}

@test "only the tiles that a region touches are decoded, and damage in those is an error" {
    arrays "
L = levels((256, 256), (128, 128))
store('in.tif', L, tile=(32, 32), compression='zlib')
with tifffile.TiffFile('in.tif') as file:
    offsets = file.pages[0].dataoffsets
with open('in.tif', 'r+b') as file:
    for i in set(range(64)) - {9, 10, 17, 18}:
        file.seek(offsets[i] + 500)
        file.write(b'damage')
assert np.array_equal(run('pyr-collapse --region 64x64+32+32 in.tif'), L[0][32:96, 32:96])
assert np.array_equal(run('pyr-resize --factor 1 --region 64x64+32+32 in.tif'), L[0][32:96, 32:96])
assert np.array_equal(run('pyr-collapse --linear --region 64x64+32+32 in.tif'), L[0][32:96, 32:96])
assert np.array_equal(run('pyr-collapse --level 1 in.tif'), L[1])
"
    [ "$(listed in.tif)" = '0 256x256 1 128x128' ]
    fails 1 'in.tif: damaged TIFF' pyr-collapse --region 65x64+32+32 in.tif -o part.png
    [ ! -e part.png ]
}

@test "a level that is not stored is reduced from the next finer one" {
    arrays "
L = levels((400, 300), (100, 75), (25, 18))
store('in.tif', L, tile=(32, 32))
for i, v in enumerate(L):
    tifffile.imwrite(f'{i}.tif', v)"
    [ "$(listed in.tif)" = '0 400x300 2 100x75 4 25x18' ]
    for level in 1 3 5; do
        pyr-gauss -d float $((level / 2)).tif | pyr-collapse -l 1 -d 8 -o expected.pam
        pyr-collapse -l $level in.tif -o actual.pam
        same expected.pam actual.pam
    done
    [ "$(pyr-collapse -l 9 in.tif | pic sizes -)" = 1x1 ]
    fails 1 'no level 10; a picture of 400x300 has levels 0 to 9' pyr-collapse -l 10 in.tif
}

@test "overviews that shrink by 3 serve the next coarser level, in their right place" {
    arrays "
ramp = lambda w, h, step: np.float32(((np.arange(w) + .5) * step)[None] + 1000 * ((np.arange(h) + .5) * step)[:, None])
store('in.tif', [0 * ramp(360, 270, 1), ramp(120, 90, 3), 0 * ramp(40, 30, 9)], tile=(32, 32))
assert np.allclose(run('pyr-collapse -l 3 --region 160x80+80+96 in.tif'), ramp(45, 34, 8)[12:22, 10:30], rtol=1e-4)
"
    [ "$(listed in.tif)" = '0 360x270 1.585 120x90 3.17 40x30' ]
}

@test "an image of another shape or depth is no level, and unflagged pages are frames" {
    arrays "
full, label, level = levels((200, 100), (100, 80), (50, 25), dtype='u2')
store('in.tif', [full, label, *levels((100, 50)), level])
with tifffile.TiffWriter('pages.tif') as file:
    for v in levels((200, 100), (100, 50)):
        file.write(v, metadata=None)
with tifffile.TiffWriter('slide.svs') as file:
    for v, tile in zip(levels((640, 480), (320, 240), (160, 120), (40, 30)), ((64, 64), None, (64, 64), (16, 16))):
        file.write(v, tile=tile, metadata=None, description='Aperio Image Library')"
    [ "$(listed in.tif)" = '0 200x100 2 50x25' ]
    [ "$(listed pages.tif)" = '0 200x100 0 100x50' ]
    [ "$(listed slide.svs)" = '0 640x480 2 160x120 4 40x30' ]
    [ "$(pyr-collapse slide.svs | pic sizes -)" = 640x480 ]
}

@test "a page of a stack never gets the levels of another" {
    arrays "
for order in ('A a B b C c', 'A B C a', 'A B C a b c', 'a A b B c C'):
    with tifffile.TiffWriter('in.tif') as file:
        for word in order.split():
            side = 64 if word.isupper() else 32
            file.write(np.full((side, side), ord(word.upper()), 'u1'), subfiletype=int(word.islower()), metadata=None)
    for command in ('pyr-collapse --level 1', 'pyr-resize --fit 8'):
        assert list(run(command + ' in.tif')[:, 0, 0]) == [65, 66, 67], (order, command)
    lines = subprocess.check_output('pyr-info --stored in.tif', shell=True).splitlines()
    assert len(lines) == (7 if order == 'A a B b C c' else 4)
"
}

@test "a drawing's thumbnail does not come from levels of one bit" {
    arrays "
lines = np.tile(np.arange(256) % 4 > 0, (256, 1))
store('in.tif', [lines, np.ones((128, 128), bool)], tile=(32, 32), photometric='minisblack')
assert abs(run('pyr-resize --fit 16 in.tif').mean() - 0.75 * 255) < 3
"
}

@test "a slide's scale follows its size, its private fields can be stripped, and its copies are frames" {
    need tiffinfo
    arrays "store('in.svs', levels((200, 100)), tile=(32, 32),
      description='Aperio Image Library|AppMag = 20|ScanScope ID = S7|User = Kim|MPP = 0.5')"
    described() { "$@" -o out.tif && tiffinfo out.tif | sed -n 's/.*Description: Aperio Image Library//p'; }
    [ "$(described pyr-tile in.svs)" = '|AppMag = 20|ScanScope ID = S7|User = Kim|MPP = 0.5' ]
    [ "$(described pyr-collapse -l 2 in.svs)" = '|AppMag = 5|ScanScope ID = S7|User = Kim|MPP = 2' ]
    [ "$(described pyr-resize --size 200x50 in.svs)" = '|ScanScope ID = S7|User = Kim' ]
    [ "$(described pyr-resize --fit 100 in.svs)" = '|AppMag = 10|MPP = 1' ]
    pyr-collapse out.tif >frame.ppm
    cat frame.ppm frame.ppm | pyr-collapse -o frames.tif
    [ "$(listed frames.tif)" = '0 100x50 0 100x50' ]
}

@test "on a map with odd sides, every level and thumbnail lies in its true place" {
    need gdaladdo
    arrays "
tags = [(33550, 'd', 3, (1, 1, 0)), (33922, 'd', 6, (0, 0, 0, 0, 0, 0))]
eastings = np.tile(np.arange(513, dtype='f4') + .5, (513, 1))
for name in ('plain.tif', 'gdal.tif'):
    tifffile.imwrite(name, eastings, extratags=tags, metadata=None)
subprocess.run('gdaladdo -q -r average gdal.tif 2 4 8 && pyr-tile --tile 64 plain.tif -o ours.tif', shell=True, check=True)
for name in ('plain.tif', 'ours.tif', 'gdal.tif'):
    for command in ('pyr-collapse -l 3', 'pyr-collapse -l 4 --region 400x400+70+70', 'pyr-resize --size 30x'):
        row = run(f'{command} {name}')[9]
        written = tifffile.TiffFile('out.tif').pages[0].tags
        places = written[33922].value[3] + written[33550].value[0] * (np.arange(len(row)) + .5)
        assert abs(row - places)[4:-4].max() < 0.5, (name, command)
"
}

@test "a level of a plain picture is that of its Gaussian pyramid, and a region is a part of it" {
    noise 123 77 4 65535 >in.pam
    for level in 0 1 3; do
        pyr-gauss -d float in.pam | pyr-collapse -l $level -o whole.pam
        same_output 'pic dump whole.pam' 'pyr-collapse -l $level in.pam | pic dump -'
        capture expected "part whole.pam $((64 >> level)) $((16 >> level)) $((48 >> level)) $((40 >> level))"
        pyr-collapse -l $level --region 64x16+48+40 in.pam | pic dump - | diff expected -
        pyr-gauss -d float in.pam | pyr-collapse -l $level --region 64x16+48+40 | pic dump - | diff expected -
    done
    same_output 'pyr-gauss --factor 0.7 -d float in.pam | pyr-collapse -l 2 | pic dump -' \
        'pyr-collapse --factor 0.7 -l 2 in.pam | pic dump -'
}

@test "a region of floats keeps their NaN" {
    arrays "
v = np.float32(rng.random((60, 80)))
v[10:40, 20:60] = np.nan
store('in.tif', [v], tile=(16, 16))
for source in ('cat in.tif', 'pyr-collapse in.tif -f pfm'):
    assert np.array_equal(run(source + ' | pyr-collapse --region 50x30+5+7'), v[7:37, 5:55], equal_nan=True)
"
}

@test "a thumbnail starts from a stored level, which leaves the filter a halving" {
    arrays "
store('in.tif', [np.full((800 >> k, 1200 >> k), 50 * k, 'u1') for k in range(4)], tile=(64, 64))
for options, level in (('--fit 700', 0), ('--fit 300', 1), ('--fit 149', 2), ('--fit 10', 3), ('--fit 75 --region 300x300+7+9', 1),
                       ('--fit 10 --filter gauss', 0), ('--fit 10 --linear', 0)):
    assert (run(f'pyr-resize {options} in.tif') == 50 * level).all(), options
x, y = np.meshgrid(np.arange(1200) + .5, np.arange(800) + .5)
ramp = np.float32(x + 3 * y) / 4000
store('in.tif', [0 * ramp, ramp.reshape(200, 4, 300, 4).mean((1, 3))], tile=(64, 64))
want = ramp[101:501, 203:803].reshape(40, 10, 60, 10).mean((1, 3))
assert abs(run('pyr-resize --factor 0.1 --region 600x400+203+101 in.tif') - want)[4:-4, 4:-4].max() < 1e-4
"
}

@test "pyr-resize --region resizes what pyr-collapse --region gives" {
    noise 150 90 3 255 | pyr-collapse -o in.jpg
    same_output 'pyr-collapse --region 101x50+7+33 in.jpg | pyr-resize --size 40x | pic dump -' \
        'pyr-resize --region 101x50+7+33 --size 40x in.jpg | pic dump -'
}

@test "a region must lie within the picture" {
    noise 40 30 1 255 >in.pgm
    for region in 41x30+0+0 10x10+31+0 10x10+0+21 1x1+40+30 5x5+1000+1000; do
        fails 1 'in.pgm: is 40x30, and the region .* does not lie within it' pyr-collapse --region $region in.pgm
        fails 1 'does not lie within it' pyr-resize --factor 2 --region $region in.pgm
    done
    fails 2 'takes WxH\+X\+Y' pyr-collapse --region 0x5+1+1 in.pgm
    fails 2 'takes WxH\+X\+Y' pyr-collapse --region 5x5-1-1 in.pgm
    fails 2 'do not go together' pyr-collapse --steps --region 5x5+1+1 in.pgm
}

@test "--max-pixels limits what is decoded of a tiled file" {
    arrays "store('in.tif', levels((400, 400), (100, 100)), tile=(32, 32))"
    pyr-collapse --max-pixels 20000 --region 100x100+50+50 in.tif -o out.png
    pyr-resize --max-pixels 20000 --fit 50 in.tif -o out.png
    fails 1 '400x400 is past the limit' pyr-collapse --max-pixels 20000 in.tif
    fails 1 'past the limit' pyr-collapse --max-pixels 20000 --level 1 in.tif
    fails 1 'past the limit' pyr-collapse --max-pixels 20000 --region 200x200+0+0 in.tif
}

@test "a file is not replaced by one of its levels or regions, if it has others" {
    arrays "store('in.tif', levels((64, 64), (32, 32)), tile=(16, 16))"
    cp in.tif before.tif
    for options in '' '--level 1' '--region 5x5+1+1'; do
        # shellcheck disable=SC2086
        fails 1 'is not replaced.*stored levels' pyr-collapse $options in.tif -o in.tif
    done
    cmp in.tif before.tif
}

@test "a slide in a compression that libtiff lacks is refused by name" {
    need_tiff
    tiny 2 1 1 1 8 '00 ff' 259=33005 >slide.svs
    refused slide.svs 'lacks TIFF compression 33005 \(JPEG 2000\)'
}

@test "GDAL's overviews keep their masks, and a region keeps its place on the map" {
    need_tiff
    need gdal_translate gdaladdo gdalinfo
    picture 320 200 4 255 'c < 3 ? (x * 7 + y * 3 + c * 50) % 256 : 255 * (x + y > 200)' | pyr-collapse -o in.png
    gdal_translate -q --config GDAL_TIFF_INTERNAL_MASK YES -b 1 -b 2 -b 3 -mask 4 -co TILED=YES \
        -co BLOCKXSIZE=64 -co BLOCKYSIZE=64 -a_srs EPSG:32633 -a_ullr 1000 9000 4200 7000 in.png in.tif
    gdaladdo -q in.tif 2 4
    [ "$(listed in.tif)" = '0 320x200 1 160x100 2 80x50' ]
    gdal_translate -q -oo OVERVIEW_LEVEL=0 -b 1 -b 2 -b 3 -b mask -srcwin 70 35 60 40 in.tif expected.png
    pyr-collapse --level 1 --region 120x80+140+70 in.tif -o out.tif
    same_output 'pyr-collapse expected.png | pic dump -' 'pyr-collapse out.tif | pic dump -'
    gdalinfo out.tif >info
    grep -E '^Origin = \(2400\.0*,8300\.0*\)' info
    grep -E '^Pixel Size = \(20\.0*,-20\.0*\)' info
}

@test "tiles of YCbCr that libtiff converts give their regions too" {
    arrays "
store('in.tif', levels((100, 70)), tile=(32, 32), photometric='ycbcr', subsampling=(1, 1), compression='zlib')
y, cb, cr = np.float32(tifffile.imread('in.tif')).transpose(2, 0, 1) - np.float32([0, 128, 128])[:, None, None]
want = np.clip(np.dstack([y + 1.402 * cr, y - .344136 * cb - .714136 * cr, y + 1.772 * cb]), 0, 255)
assert abs(run('pyr-collapse in.tif') - want).max() < 2
assert abs(run('pyr-collapse --region 60x30+40+40 in.tif') - want[40:, 40:]).max() < 2
store('in.tif', [tifffile.imread('in.tif')], tile=(128, 128), photometric='ycbcr', subsampling=(1, 1))
assert abs(run('pyr-collapse in.tif') - want).max() < 2
"
}

@test "--stored lists frames and the levels of streams, goes on after a bad file, and keeps names as text" {
    noise 30 20 3 255 | pyr-collapse -o a.png
    noise 9 5 1 65535 >$'b\t".pgm'
    cat a.png a.png >two.png
    pyr-lap -n 2 -d float a.png >c.pyr
    echo text >bad.png
    run -1 --separate-stderr pyr-info --stored two.png bad.png b*.pgm c.pyr
    # shellcheck disable=SC2154
    [[ $stderr == 'pyr-info: bad.png: not a '* ]]
    diff - <(tr '\t' ' ' <<<"$output") <<'END'
# file frame level format width height channels depth
two.png 0 0 png 30 20 3 8
two.png 1 0 png 30 20 3 8
b\0011".pgm 0 0 pam 9 5 1 16
c.pyr 0 0 pam 30 20 3 float
c.pyr 0 1 pam 15 10 3 float
END
    need_python json
    pyr-info --stored --json a.png b*.pgm | python -c "
import json, sys
a, b = json.load(sys.stdin)
assert a == dict(file='a.png', frame=0, level=0, format='png', width=30, height=20, channels=3, depth='8')
assert b['file'] == 'b\t\".pgm'"
}

@test "each public slide and map lists its levels, and gives the regions that GDAL reads" {
    need_corpus
    need_tiff
    need gdal_translate
    local -A expected=([CMU-1-Small-Region.svs]='0 2220x2967' [UTM2GTIF.tiff]='0 699x929'
        [boxes.tiff]='0 300x250 1 150x125 2 75x62 3 37x31'
        [cog.tif]='0 2658x2667 1 1329x1334 2 665x667 3 333x334 4 167x167'
        [cog_hirise_mars.tif]='0 1118x1683 1 559x841 2 279x420')
    for name in "${!expected[@]}"; do
        local file=$PYR_CORPUS/slides/$name size
        [ "$(listed "$file")" = "${expected[$name]}" ]
        size=$(cut -d ' ' -f 2 <<<"${expected[$name]}")
        local x=$((${size%x*} / 2 & ~15)) y=$((${size#*x} / 2 & ~15))
        for ((k = 0; k < $(wc -w <<<"${expected[$name]}") / 2; k++)); do
            gdal_translate -q -oo OVERVIEW_LEVEL=$((k - 1)) -of PNM -srcwin $((x >> k)) $((y >> k)) \
                $((128 >> k)) $((96 >> k)) "$file" expected.pnm 2>/dev/null
            pyr-collapse --level $k --region "128x96+$x+$y" "$file" -o actual.pam
            same expected.pnm actual.pam
        done
    done
}
