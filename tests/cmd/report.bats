#!/usr/bin/env bats
# --report, read by Python's own parser.

load ../support/common

# says EXPRESSION: it is true in Python of `lines`, the report's objects, of which `r` is the first.
says() {
    python -c "import json, os
lines = [json.loads(line) for line in open('report', encoding='utf-8')]
r, frames = lines[0], lines[0]['frames']
column = lambda key: [frame.get(key) for frame in frames]
near = lambda got, want, limit: len(got) == len(want) and all(abs(a - b) < limit for a, b in zip(got, want))
assert ($1), lines"
}

@test "a batch reports each result in order, with its warnings or its error" {
    need_python json
    mkdir in
    scene land 20 12 1 >in/a.ppm
    cat in/a.ppm in/a.ppm >in/b.ppm
    head -c 90 in/a.ppm >in/c.ppm
    tee in/e.pnm <in/a.ppm >in/e.ppm
    run -1 pyr-collapse --quiet -f png --report report -O out in
    says "[l['output'] for l in lines] == ['out/%s.png' % name for name in 'eeabc']"
    says "lines[2] == dict(output='out/a.png', kind='single', reference=None,
        frames=[dict(name='in/a.ppm', used=True)], warnings=[])"
    says "'further images' in lines[3]['warnings'][0] and 'error' not in lines[3]"
    says "'in/c.ppm: cut short' in lines[4]['error'] and not lines[4]['frames'][0]['used']"
    says "'would both be written' in r['error'] and not lines[4]['warnings']"
    pyr-tone --report report in/b.ppm >/dev/null
    says "r['output'] == '-' and column('name') == ['in/b.ppm[0]', 'in/b.ppm[1]']"
}

@test "a failed run is reported, and a report that cannot be written fails the run" {
    need_python json
    fails 1 'absent.png: No such file' pyr-fuse --report report absent.png -o out.png
    says "len(lines) == 1 and 'No such file' in r['error'] and column('used') == [False]"
    scene land 20 12 >a.ppm
    fails 1 'No space left' pyr-collapse --report /dev/full a.ppm -o out.png
    [ ! -e out.png ]
    fails 1 'No space left' pyr-collapse --report /dev/full -O out a.ppm
    fails 2 'a.ppm is an input' pyr-collapse --report a.ppm -O out a.ppm
    fails 2 'out/a.tsv is the report' pyr-sift --report out/a.tsv -O out a.ppm
    pyr-align --report new/report -O new a.ppm
    [ -s new/report ]
}

@test "any name stays text in the report, and in the table of matrices" {
    need_python json
    local name=$'a "b"\\n\n\t\e[31m\xe9 \xf4\x90\x80\x80 \xc3\xa9.ppm'
    scene land 40 40 >"$name"
    pyr-align --matrices --report report "$name" >table
    NAME=$name says "os.fsencode(frames[0]['name']) == os.environb[b'NAME']"
    grep -q $'\xc3\xa9' report
    awk -F '\t' 'NF != 11 || /\033/ { bad = 1 } END { exit bad || NR != 1 }' table
    [ "$(printf %b "$(cut -f 11 table)")" = "$name" ]
}

@test "aligned frames have their centres, residuals and reference" {
    need_python json
    for i in 0 1 2; do scene land 200 150 7 $((6 * i)) $((2 * i)) >$i.ppm; done
    picture 200 150 3 255 9 >blank.pam
    pyr-align --quiet --skip-bad --reference 2 --report report 0.ppm blank.pam 1.ppm 2.ppm >/dev/null
    says "r['kind'] == 'alignment' and r['reference'] == 2 and len(r['warnings']) == 1"
    says "column('used') == [True, False, True, True] and frames[1]['reason'] == 'it is blank'"
    # The frames share the columns 12 to 199 of the scene, and the rows 4 to 149.
    says "near([f[k] for f in frames if f['used'] for k in 'xy'], [87.5, 70.5, 93.5, 72.5, 99.5, 74.5], 0.1)"
    says "all(0 <= f['residual'] < 0.1 for f in frames if f['used'])"
    shot turn=2 >turned.pam
    shot >still.pam
    pyr-align --model shift --reference 0 --report report still.pam turned.pam >/dev/null
    says "frames[1]['residual'] > 0.5"
    pyr-fuse --align --focus --reference 1 --report report [012].ppm >/dev/null
    says "r['kind'] == 'focus' and r['reference'] == 1 and near(column('x'), [87.5, 93.5, 99.5], 0.1)"
}

@test "a mosaic and a panorama say where each picture lies, and why one is left out" {
    need_python json
    scene land 200 150 7 >a.ppm
    scene land 200 150 7 60 5 >b.ppm
    scene land 200 150 8 >other.ppm
    pyr-mosaic -f 260x155+10+0 --place 0,0 --place 60,5 --place 900,0 --report report a.ppm b.ppm other.ppm >/dev/null
    says "r['kind'] == 'mosaic' and column('x')[:2] == [89.5, 149.5] and column('y')[:2] == [74.5, 79.5]"
    says "column('used') == [True, True, False] and 'outside' in frames[2]['reason']"
    pyr-stitch --quiet --flat --report report other.ppm b.ppm a.ppm >/dev/null
    says "r['kind'] == 'panorama' and column('used') == [False, True, True]"
    says "'overlaps no other' in frames[0]['reason'] and max(column('residual')[1:]) < 0.5"
    says "near(column('x')[1:] + column('y')[1:], [159.5, 99.5, 79.5, 74.5], 1.1)"
}
