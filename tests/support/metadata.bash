# Helpers for the tests of metadata. Load common and formats first.

# plain FILE...: the same small picture in each file, with no metadata.
plain() {
    local file
    for file; do
        scene land 48 32 | pyr-collapse -o "$file" || return
    done
}

# tag FILE ASSIGNMENT...: has exiftool change a file.
tag() {
    exiftool -q -q -m -n -overwrite_original "${@:2}" "$1"
}

# shows FILE VALUES TAG...: exiftool reads those values, and no others, for the tags.
shows() {
    exiftool -q -q -m -n -s3 "${@:3}" "$1" | paste -sd' ' | diff - <(echo "$2") >&2
}

# chunk TYPE: a PNG chunk of standard input. gzip ends with the same checksum, little-endian.
chunk() {
    { printf %s "$1" && cat; } >chunk.tmp
    bytes "$(printf %08x $(($(wc -c <chunk.tmp) - 4)))"
    cat chunk.tmp
    bytes "$(gzip <chunk.tmp | tail -c 8 | head -c 4 | hex | sed -E 's/(..)(..)(..)(..)/\4\3\2\1/')"
}

# deflated TEXT: a zlib stream of one stored block.
deflated() {
    local size=${#1}
    bytes 7801 01 "$(printf %02x $((size & 255)) $((size >> 8)) $((~size & 255)) $((~size >> 8 & 255)))"
    printf %s "$1"
    bytes "$(printf %s "$1" | od -An -v -tu1 | awk 'BEGIN { a = 1 }
        { for (i = 1; i <= NF; i++) { a = (a + $i) % 65521; b = (b + a) % 65521 } }
        END { printf "%04x%04x", b, a }')"
}

# segment MARKER: a JPEG segment of standard input.
segment() {
    cat >segment.tmp
    bytes "ff$1" "$(printf %04x $(($(wc -c <segment.tmp) + 2)))"
    cat segment.tmp
}

# insert FILE OFFSET: the file, with standard input put in at an offset, or that far from its end.
insert() {
    local at=$(($2 < 0 ? $(wc -c <"$1") + $2 : $2))
    head -c "$at" "$1"
    cat
    tail -c +$((at + 1)) "$1"
}

# packet ATTRIBUTES [ELEMENTS]: XMP with one description.
packet() {
    printf '<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="%s">' \
        'http://www.w3.org/1999/02/22-rdf-syntax-ns#'
    printf '<rdf:Description rdf:about="" %s>%s</rdf:Description></rdf:RDF></x:xmpmeta>' "$1" "${2-}"
}

# carrying NAME [WIDTH HEIGHT]: a grey picture that carries standard input as that field.
carrying() {
    echo P5
    base64 | sed "s/^/# pyr-$1 /"
    echo "${2:-2} ${3:-2} 255"
    head -c $((${2:-2} * ${3:-2})) /dev/zero
}

# camera_tag TAG TYPE HEX: big-endian EXIF with one camera tag, of over four single bytes.
camera_tag() {
    bytes 4d4d002a 00000008 0001 8769 0004 00000001 0000001a 00000000 \
        0001 "$1" "$2" "$(printf %08x $((${#3} / 2)))" 0000002c 00000000 "$3"
}
