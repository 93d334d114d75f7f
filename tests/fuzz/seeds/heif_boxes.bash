# Seeds: the boxes of a HEIF file with every property that we read, in each layout of the links.

# box TYPE HEX...: prints a box in hexadecimal.
box() {
    local type=$1 body
    shift
    body=$(printf %s "$@")
    printf '%08x%s%s' $((8 + ${#body} / 2)) "$(hex "$type")" "$body"
}

hex() {
    printf %s "$1" | od -An -v -tx1 | tr -d ' \n'
}

# heif PITM IPMA: prints a file, given the bodies of those boxes.
heif() {
    local properties items file
    properties=$(box ipco "$(box irot 01)" "$(box imir 01)" \
        "$(box clap "$(printf %08x 20 1 30 2 3 2 0 1)")" "$(box av1C 81001c00)" \
        "$(box hvcC "$(printf %046d 0)" 2100010020 420101 "$(printf %058d 0 | tr 0 b)")" \
        "$(box auxC 00000000 "$(hex urn:auxiliary:alpha)" 00)" "$(box colr "$(hex nclx)" 0001000d000880)")
    items=$(box iinf 00000000 0001 "$(box infe 02000000 00020000 "$(hex tmap)" 00)")
    items+=$(box iref 00000000 "$(box dimg 0003 0001 0001)")
    items+=$(box iloc 01000000 4400 0001 0001 0001 0000 0001 00000000 0000000e)
    items+=$(box idat 1200 0a0a 38195fff6909100980ff 3204 10000000)
    file=$(box ftyp "$(hex heic)" 00000000)
    file+=$(box meta 00000000 "$(box pitm "$1")" "$items" "$(box iprp "$properties" "$(box ipma "$2")")")
    file+=$(box mdat 00)
    for ((i = 0; i < ${#file}; i += 2)); do
        printf %b "\\x${file:i:2}"
    done
}

heif 000000000001 0000000000000002000105818283040500020106 >short-links
heif 0100000000000001 01000001000000010000000103800380010005 >long-links
