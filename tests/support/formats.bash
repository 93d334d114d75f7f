# Helpers for the tests of file formats. Load common first.

# Netpbm, without the comments in its header.
uncommented() {
    sed '2,/^[^#]/{/^#/d;/^$/d}'
}

# decoded FILE [OPTION]...: the picture that pyr reads from a file, as Netpbm with no comments.
decoded() {
    pyr-collapse "$@" | uncommented
}

# carried NAME: the bytes in the "# pyr-NAME" comments of a Netpbm file.
carried() {
    sed -n "2,/^[^#]/s/^# pyr-$1 //p" | base64 -d
}

# bytes HEX...: those bytes.
bytes() {
    printf '%b' "$(tr -d ' ' <<<"$*" | sed 's/../\\x&/g')"
}

# hex: its input as one word of hexadecimal digits.
hex() {
    od -An -v -tx1 | tr -d ' \n'
}

# overwrite FILE OFFSET HEX...
overwrite() {
    bytes "${@:3}" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none
}

# offset_of FILE TEXT: where the text first occurs.
offset_of() {
    grep -abo -F -- "$2" "$1" | sed -n '1s/:.*//p'
}

# noise WIDTH HEIGHT CHANNELS MAXVAL: as PAM.
noise() {
    scene noise "$1" "$2" 1 "$3" "$4"
}

# pfm_of_bits WIDTH HEIGHT FORMULA: a grey PFM. The awk expression in x and y gives eight hex digits.
pfm_of_bits() {
    printf 'Pf\n%d %d\n1\n' "$1" "$2"
    bytes "$(awk "BEGIN { for (y = $2 - 1; y >= 0; y--) for (x = 0; x < $1; x++) printf \"%s\", ($3) }")"
}

# flat WIDTH HEIGHT OCTAL: a P6 picture whose samples all have one value.
flat() {
    printf 'P6\n%d %d\n255\n' "$1" "$2"
    head -c $(($1 * $2 * 3)) /dev/zero | tr '\0' "\\$3"
}

# samples FILE: those of a Netpbm or PFM file, on one line.
samples() {
    pic dump "$1" | cut -d' ' -f3- | paste -sd' '
}

# reads_as FILE SAMPLES [OPTION]...: pyr reads the file as those samples.
reads_as() {
    pyr-collapse "$1" "${@:3}" -o read.pam && diff <(samples read.pam) - <<<"$2"
}

# same_when_visible A B: two Netpbm files differ at most in colours under an alpha of 0.
same_when_visible() {
    local file
    for file; do
        { pic depth "$file" && pic dump "$file"; } |
            awk 'NF > 2 && NF % 2 == 0 && $NF == 0 { $0 = $1 " " $2 } 1' >"$file.txt" || return
    done
    cmp "$1.txt" "$2.txt"
}

# profile SPACE SIZE: a colour profile with no tags, for "RGB ", GRAY or CMYK.
profile() {
    {
        bytes "$(printf %08x "$2")" 00000000 02100000
        printf 'mntr%sXYZ ' "$1"
        head -c 12 /dev/zero
        printf acsp
        head -c 28 /dev/zero
        bytes 0000f6d6 00010000 0000d32d
        head -c 52 /dev/zero
        seq "$2"
    } >profile.tmp
    head -c "$2" profile.tmp
}

# exif ORIENTATION [MM]: EXIF with that orientation and the make "Acme Optics".
exif() {
    if [[ ${2-} == MM ]]; then
        bytes 4d4d002a 00000008 0002 010f 0002 0000000c 00000026 0112 0003 00000001 "000$1" 0000
    else
        bytes 49492a00 08000000 0200 0f01 0200 0c000000 26000000 1201 0300 01000000 "0$1" 000000
    fi
    printf '\0\0\0\0Acme Optics\0'
}

# refused FILE PATTERN: reading the file fails with a line that matches, and leaves no output.
refused() {
    fails 1 "$1: .*$2" pyr-collapse "$1" -o refused.pam && [[ ! -e refused.pam ]]
}

# refused_when_cut FILE SIZE...: so does reading each of these beginnings of it.
refused_when_cut() {
    local size
    for size in "${@:2}"; do
        head -c "$size" "$1" >shortened
        refused shortened 'cut short' || return
    done
}

# silently COMMAND...: it succeeds, and writes nothing to standard error.
silently() {
    "$@" 2>silence.tmp && ! grep . silence.tmp >&2
}

# warns TEXT COMMAND...: it succeeds, with the text on standard error.
warns() {
    "${@:2}" 2>warning.tmp && grep -F -- "$1" warning.tmp >&2
}

# seen_by_magick FILE...: ImageMagick's 16-bit RGBA samples, with hidden colour as black.
seen_by_magick() {
    convert -quiet "$@" -set colorspace sRGB -alpha set -background black -alpha background \
        -depth 16 rgba:-
}

# same_to_magick FILE FILE
same_to_magick() {
    seen_by_magick "$1" >first.tmp && seen_by_magick "$2" >second.tmp && [[ -s first.tmp ]] &&
        cmp first.tmp second.tmp
}

# refused_cheaply FILE PATTERN: as refused, with little memory and nowhere to spill more.
refused_cheaply() {
    TMPDIR=/nonexistent PYR_MEMORY=256M refused "$@"
}

# tiny WIDTH HEIGHT PHOTOMETRIC SAMPLES BITS HEX [TAG=VALUE]...: a big-endian TIFF of one strip.
tiny() {
    local data=${6// /} field
    local fields=("256=$1" "257=$2" "258=$5" "262=$3" "273=8" "277=$4" "279=$((${#data} / 2))")
    fields+=("${@:7}")
    bytes 4d4d002a "$(printf %08x $((8 + ${#data} / 2)))" "$data" "$(printf %04x ${#fields[@]})"
    bytes "$(printf '%s\n' "${fields[@]}" | sort -n | while read -r field; do
        printf '%04x 0003 00000001 %04x0000' "${field%=*}" "${field#*=}"
    done)" 00000000
}

# directory NEXT TAG=VALUE|TAG=TYPE:COUNT:OFFSET...: a big-endian TIFF directory, in hexadecimal.
directory() {
    local field type count at
    printf %04x $(($# - 1))
    printf '%s\n' "${@:2}" | sort -n | while read -r field; do
        IFS=: read -r type count at <<<"${field#*=}"
        [ -n "$count" ] || at=$type type=4 count=1
        printf '%04x%04x%08x%08x' "${field%=*}" "$type" "$count" "$at"
    done
    printf %08x "$1"
}

# grey_page NEXT WIDTH OFFSET [FIELD]...: the directory, of 78 bytes or more, of one row of 8-bit grey.
grey_page() {
    directory "$1" "256=$2" 257=1 258=8 262=1 "273=$3" "279=$2" "${@:4}"
}
