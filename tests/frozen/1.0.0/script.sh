#!/bin/bash
# A user's script for release 1.0.0. It must pass, unchanged, with every later release on the PATH.
# It runs in an empty folder, and lists each tool and option that it has tried in the file `used`.
# It checks exit codes, names, sizes and columns. A later release may correct pixels.
# shellcheck disable=SC2086
set -Eeuo pipefail
trap 'echo "failed at line $LINENO (${BASH_LINENO[*]}): $BASH_COMMAND" >&2' ERR
options=$(dirname "$0")/options.txt

# exits STATUS COMMAND...: its output goes to the file `out`, and its messages to `err`.
exits() {
    local status=0
    "${@:2}" >out 2>err || status=$?
    [ $status = "$1" ] || { echo "${*:2}: exit $status, not $1: $(<err)" >&2 && false; }
}

# Each option's short form, or "-", and its abbreviations that were unambiguous, shortest first.
declare -A spellings
while read -r tool long rest; do
    spellings[$tool $long]=$rest
done < <(awk '{ tool[NR] = $1; name[NR] = $2; short[NR] = NF > 2 ? $3 : "-" } END {
    for (i = 1; i <= NR; i++) {
        line = tool[i] " " name[i] " " short[i]
        for (n = 3; n <= length(name[i]); n++) {
            start = substr(name[i], 1, n); rivals = 0
            for (k = 1; k <= NR; k++) rivals += tool[k] == tool[i] && index(name[k], start) == 1
            if (rivals == 1 || start == name[i]) line = line " " start
        }
        print line
    } }' "$options")

# takes "TOOL ARGUMENT..." OPTION [VALUE]: succeeds, with one output for every spelling.
takes() {
    local tool=${1%% *} short abbreviations spelling all=()
    read -r short abbreviations <<<"${spellings[$tool $2]}"
    for spelling in $abbreviations; do
        all+=("$spelling" "${@:3}")
    done
    if ! $tool "${all[@]}" --help >out 2>err; then # some options may not be repeated
        for spelling in $abbreviations; do exits 0 $tool "$spelling" "${@:3}" --help; done
    fi
    exits 0 $1 "${@:2}"
    mv out long
    [ $short != - ] && spelling=$short || spelling=${abbreviations%% *}
    exits 0 $1 "$spelling" "${@:3}"
    cmp long out
    echo "$tool $2 $short" | sed 's/ -$//' >>used
}

# changes "TOOL ARGUMENT..." OPTION [VALUE]: likewise, and the option has an effect.
changes() {
    $1 >plain
    takes "$@"
    if cmp -s plain out; then echo "$*: no effect" >&2 && false; fi
}

# sizes "WxH..." [FILE]: the levels of a file, by default the last output.
sizes() {
    [ "$(pyr-info "${2:-out}" | awk '!/^#/ { print $2 "x" $3 }' | xargs)" = "$1" ]
}

# rows EXPRESSION: the last output has rows, and this is true of their tab-separated columns.
rows() {
    awk -F '\t' "function near(a, b) { return (a - b) ^ 2 < 0.25 }
        !/^#/ { n++; if (!($1)) bad = 1 } END { exit bad || !n }" out
}

# spots WIDTH HEIGHT X Y: a view, from X, Y on, of a field of coloured spots.
spots() {
    awk -v w=$1 -v h=$2 -v left=$3 -v top=$4 'function r() { return (s = s * 16807 % 2147483647) / 2147483647 }
    BEGIN { s = 12345; print "P3", w, h, 255
        for (k = 0; k < 160; k++) { cx = 120 * r(); cy = 100 * r(); q = 5 + 20 * r(); a = r() < 0.5 ? 70 : -70
            for (y = int(cy) - 12; y < cy + 12; y++) for (x = int(cx) - 12; x < cx + 12; x++)
                v[x, y] += a * exp(-((x - cx) ^ 2 + (y - cy) ^ 2) / q) }
        for (y = top; y < top + h; y++) for (x = left; x < left + w; x++) {
            g = int(128 + v[x, y]); g = g < 0 ? 0 : g > 255 ? 255 : g
            print g, int(0.9 * g), int(g / 2 + x) } }'
}

spots 96 80 0 0 >big-a.ppm
spots 96 80 8 4 >big-b.ppm
spots 24 16 30 20 >a.ppm
spots 24 16 60 50 >b.ppm
spots 24 16 10 60 >mask.ppm
spots 12 8 70 10 >small.ppm
pyr-lap a.ppm >a.pyr
pyr-lap b.ppm >b.pyr
pyr-lap --linear a.ppm >linear.pyr
mkdir -p in/deep
cp a.ppm in
cp b.ppm in/deep
printf 'in/a.ppm\0' >names

# A call of each tool that succeeds.
declare -A call=([pyr-blend]='a.ppm b.ppm mask.ppm' [pyr-collapse]=a.pyr [pyr-edit]=a.pyr
    [pyr-fuse]='a.ppm b.ppm' [pyr-gauss]=a.ppm [pyr-grad]=a.ppm [pyr-info]=a.ppm [pyr-lap]=a.ppm
    [pyr-match]='a.ppm b.ppm' [pyr-resize]='--factor 0.5 a.ppm' [pyr-sift]=a.ppm [pyr-view]=a.pyr)

for tool in "${!call[@]}"; do
    c="$tool ${call[$tool]}"
    takes $tool --help
    grep -q "^usage: $tool" out
    takes $tool --version
    grep -q "^$tool from pyr [0-9]" out
    takes "$c" --threads 2
    [ ! -s err ]
    takes "$c" --memory 64M
    takes "$c" --max-pixels 1M
    takes "$c" --progress
    takes "$c" --quiet
    takes "$c" --output written
    cmp written <($c)
    rm written
    exits 1 $c --max-pixels 10
    exits 1 ${c/ a./ absent.}
    grep -q "^$tool: absent" err
    exits 2 $c --no-such-option
    exits 2 $c --threads many
done

for tool in pyr-{blend,collapse,edit,fuse,gauss,grad,lap,resize,view}; do
    c="$tool ${call[$tool]}"
    takes "$c" --format pam
    [ "$(head -c 2 out)" = P7 ]
    takes "$c" --depth float
    takes "$c" --strip
    takes "$c" --quality 50
    takes "${c/a.pyr/linear.pyr}" --linear
done
for pair in pnm=P6 pam=P7 png=PNG jpeg=JFIF pfm=PF 'tiff=II\|MM'; do
    exits 0 pyr-collapse a.ppm -f ${pair%=*}
    head -c 10 out | grep -aq "${pair#*=}"
done
changes 'pyr-collapse a.ppm -f jpeg' --quality 50
for depth in 8=255 16=65535; do
    takes 'pyr-collapse a.ppm -f pam' --depth ${depth%=*}
    grep -aqx "MAXVAL ${depth#*=}" out
done

for c in 'pyr-gauss a.ppm' 'pyr-lap a.ppm' 'pyr-blend a.ppm b.ppm mask.ppm' 'pyr-fuse a.ppm b.ppm'; do
    changes "$c" --levels 2
    takes "$c" --levels max
    takes "$c" --scheme burt
    for scheme in resample stack half-octave; do changes "$c" --scheme $scheme; done
    takes "$c" --border mirror
    for border in replicate zero wrap wrap-x; do changes "$c" --border $border; done
    changes "$c" --center-weight 0.3
    takes "$c" --pad
    changes "$c" --factor 0.7
    changes "$c -s stack" --sigma 1
    changes "$c" --linear
done
for c in 'pyr-gauss a.ppm' 'pyr-lap a.ppm' 'pyr-edit a.pyr' 'pyr-grad a.pyr' 'pyr-blend a.pyr b.pyr mask.ppm'; do
    takes "$c" --progressive
done
sizes '24x16 12x8 6x4 3x2 2x1 1x1' a.pyr

for c in pyr-{collapse,edit,gauss,grad,info,lap,sift,view} 'pyr-resize --factor 0.5'; do
    rm -rf made
    [ "$c" != pyr-edit ] || { cp a.pyr in/a.ppm && cp b.pyr in/deep/b.ppm; }
    takes "$c in" --output-dir made
    [[ -s $(echo made/a.*) && ! -e made/deep ]]
    takes "$c in -O made" --recursive
    [ -s "$(echo made/deep/b.*)" ]
    first=$(echo made/a.*)
    echo kept >$first
    takes "$c in -O made" --skip-existing
    [ "$(<$first)" = kept ]
    takes "$c -O made" --files0-from names
    if cmp -s $first <(echo kept); then false; fi
    exits 1 $c -O made in absent.ppm
    cp a.ppm in
    cp b.ppm in/deep
done

# pyr-collapse
pyr-collapse a.ppm >a.pnm
pyr-collapse <a.pyr | cmp - a.pnm
takes 'pyr-collapse a.pyr' --level 1
sizes 12x8
pyr-lap --progressive a.ppm >coarse.pyr
head -c -100 coarse.pyr >cut.pyr
exits 1 pyr-collapse cut.pyr
takes 'pyr-collapse cut.pyr' --partial
sizes 24x16
takes 'pyr-collapse a.pyr -o step-%d.png' --steps
sizes 24x16 step-1.png
pyr-lap -n 3 a.ppm -o band-%d.png
pyr-collapse band-{2,0,1}.png -f pnm | cmp - a.pnm
for spelling in -n --levels; do # listed, but refused in favour of --level
    exits 2 pyr-collapse a.ppm $spelling 3
done
echo pyr-collapse --levels -n >>used
for option in '--scheme burt' '--border mirror' '--center-weight 0.4' --linear; do
    takes 'pyr-collapse a.ppm' $option
done
takes 'pyr-collapse a.ppm' --pad
takes 'pyr-collapse a.ppm' --factor 0.5
takes 'pyr-collapse a.ppm -s stack' --sigma 2

# pyr-edit, pyr-view
changes 'pyr-edit a.pyr' --gain 0-1=1.8
changes 'pyr-edit a.pyr' --threshold 0=8
changes 'pyr-edit a.pyr' --quantize 0-2=16
changes 'pyr-edit a.pyr' --replace 1=small.ppm
changes 'pyr-edit --gain 0=0 a.pyr' --mask mask.ppm
takes 'pyr-view a.pyr' --scale auto
changes 'pyr-view a.pyr' --scale 0.5

# pyr-blend, pyr-fuse
for split in x y x:40; do takes 'pyr-blend a.ppm b.ppm' --split $split; done
takes 'pyr-blend small.ppm b.ppm' --at 4,3
sizes 24x16
changes 'pyr-blend --split x a.ppm b.ppm' --feather 4
takes 'pyr-blend a.ppm b.ppm -w mask.ppm' --weight a.ppm
sizes 24x16
exits 1 pyr-blend a.ppm small.ppm mask.ppm
exits 2 pyr-blend a.ppm b.ppm
changes 'pyr-fuse a.ppm b.ppm' --focus
for measure in contrast saturation exposedness; do changes 'pyr-fuse a.ppm b.ppm' --$measure 3; done
sizes 24x16

# pyr-resize
for request in factor=1/2 factor=50% size=12x8 size=12x size=x8 fit=12x12; do
    takes 'pyr-resize a.ppm' --${request%=*} ${request#*=}
    sizes 12x8
done
takes 'pyr-resize --fit 99x99 a.ppm' --filter gauss
sizes 24x16
takes 'pyr-resize --fit 12x12 a.ppm' --sigma 1
for option in '--filter lanczos' '--filter none' '--sigma 1' '--border zero'; do
    changes 'pyr-resize --factor 0.5 a.ppm' $option
done
exits 2 pyr-resize a.ppm

# pyr-grad
takes 'pyr-grad a.ppm' --mode magnitude
for mode in x y angle quiver; do changes 'pyr-grad a.ppm' --mode $mode; done
changes 'pyr-grad a.ppm' --direction 30
changes 'pyr-grad a.ppm' --sigma 2
changes 'pyr-grad a.ppm' --per-channel
changes 'pyr-grad -f png a.ppm' --scale 0.5
changes 'pyr-grad -m quiver a.ppm' --step 7
takes 'pyr-grad -m quiver a.ppm' --zoom 2
sizes 48x32
takes 'pyr-grad -m quiver --zoom 1 a.ppm' --crop 10x6+2+2
sizes 10x6

# pyr-info, of black and white in equal parts
echo P2 2 1 255 0 255 >two.pgm
exits 0 pyr-info two.pgm
[ "$(head -n 1 out | cut -f 1-10 | xargs)" = '# level width height channels sigma min max mean rms entropy' ]
rows '$1 $2 $3 $4 $5 $6 $7 == "0211001" && $8 == 0.5 && $9 ~ /^0.7071/ && $10 == 1'
[ "$(tail -n 1 out | cut -f 1-3)" = $'# kind picture\tscheme none\tbits_per_pixel 1' ]
takes 'pyr-info a.pyr' --json
for key in levels level width height channels sigma min max mean rms entropy kind scheme bits_per_pixel; do
    grep -q "\"$key\": " out
done

# pyr-sift
takes 'pyr-sift big-a.ppm' --format tsv
rows 'NF == 133 && $1 < 96 && $2 < 80 && $3 > 0 && $4 >= 0 && $4 < 360 && $5 > 0 && $5 < 1 && $6 ~ /^[0-9]+$/'
cp out a.tsv
read -r x y sigma _ < <(sed -n '/^[0-9]/{p;q}' a.tsv)
count=$(grep -vc '^#' a.tsv)
takes 'pyr-sift big-a.ppm' --format lowe
[[ $(head -n 2 out | xargs) == "$count 128 $y $x $sigma "* ]]
takes 'pyr-sift big-a.ppm' --format colmap
awk -v n=$count -v x=$x 'NR == 1 ? $0 != n " 128" : NF != 132 || NR == 2 && ($1 - x - 0.5) ^ 2 > 1e-6 { exit 1 }' out
takes 'pyr-sift big-a.ppm' --max-features 3
[ "$(grep -vc '^#' out)" = 3 ]
for option in '--contrast 0.04' '--edge 1.5' '--first-octave 1' '--norm l2'; do
    changes 'pyr-sift big-a.ppm' $option
done
takes 'pyr-sift a.ppm' --norm root
takes 'pyr-sift a.ppm' --draw drawn.png
[ -s drawn.png ]

# pyr-match
takes 'pyr-match a.tsv big-b.ppm' --ratio 0.2
rows 'NF == 5 && near($1 - 8, $3) && near($2 - 4, $4) && $5 >= 0'
takes 'pyr-match big-a.ppm big-b.ppm' --homography
rows 'NF == 3 && near($NR, 1) && near($3, NR == 1 ? -8 : NR == 2 ? -4 : 1)'
[ "$(wc -l <out)" = 3 ]
changes 'pyr-match big-a.ppm big-b.ppm' --max-features 5
changes 'pyr-match big-a.ppm big-b.ppm' --norm l2
takes 'pyr-match a.ppm b.ppm' --draw pairs.png
[ -s pairs.png ]
takes 'pyr-match a.ppm big-a.ppm' --template
rows 'NF == 3 && $1 == 30 && $2 == 20 && $3 > 0.99'
exits 1 pyr-match --homography a.ppm b.ppm

PYR_SIMD=scalar PYR_MEMORY=1M TMPDIR=. pyr-lap a.ppm | cmp - a.pyr
