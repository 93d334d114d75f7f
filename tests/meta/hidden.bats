#!/usr/bin/env bats
# What a picture must not take along unseen: private facts, and copies of what it showed before.

load ../support/common
load ../support/formats
load ../support/metadata

DC='xmlns:dc="http://purl.org/dc/elements/1.1/"'

@test "--strip=private leaves no byte of a place, a serial number or an owner, and keeps the rest" {
    local file
    need exiftool
    plain in.png
    tag in.png -ExifByteOrder=MM -GPSLatitude=50 -{GPS,XMP}:GPSMapDatum=SECRET \
        -{EXIF,XMP-aux,XMP-exifEX}:{SerialNumber,LensSerialNumber,OwnerName}=SECRET \
        -{IPTC,XMP-photoshop}:City=SECRET -IPTC:Sub-location=SECRET -XMP-iptcCore:Location=SECRET \
        '-LocationShown={City=SECRET,LocationName=SECRET}' -XMP-drone-dji:RtkFlag=SECRET \
        -EXIF:Copyright=A -XMP-dc:Rights=B -IPTC:CopyrightNotice=C -XMP-xmpRights:Owner=D \
        -EXIF:ExposureTime=0.5 -ProjectionType=E -InteropIndex=R03
    silently pyr-collapse --strip=private in.png -o out.jpg
    pyr-lap --strip=private in.png | pyr-collapse -o piped.jpg
    for file in out.jpg piped.jpg; do
        run -1 grep -a 'SECRET\|dji' $file
        shows $file 'A B C D 0.5 E R03' -EXIF:Copyright -Rights -CopyrightNotice -Owner -ExposureTime \
            -ProjectionType -InteropIndex -GPSLatitude
    done
}

@test "XMP is judged by its namespaces, at any depth; what cannot be parsed goes" {
    local exif='http://ns.adobe.com/exif/1.0/'
    packet "$DC xmlns:q='$exif' q:GPSLatitude='SECRET' q:FNumber='KEPT'" \
        "<!-- SECRET --><GPSLongitude xmlns='$exif'><![CDATA[</GPSLongitude>SECRET]]></GPSLongitude>
        <dc:source rdf:parseType='Resource'><q:GPSAltitude>SECRET</q:GPSAltitude><q:Flash>KEPT</q:Flash>
        <dc:title xmlns:dc='urn:maker'>SECRET</dc:title></dc:source><dc:rights>KEPT</dc:rights>" >xmp
    { cat xmp && echo '<stale>SECRET'; } | carrying xmp | silently pyr-collapse --strip=private | carried xmp >after
    [ "$(grep -o 'KEPT\|SECRET' after | xargs)" = 'KEPT KEPT KEPT' ]
    head -c -20 xmp | carrying xmp | warns damaged pyr-collapse --strip=private -o out.png
    run -1 grep -a SECRET out.png
    echo SECRET | carrying exif | pyr-collapse --strip=private -o out.png
    run -1 grep -a SECRET out.png
    printf '%s\0' GPSLatitude SECRET Title KEPT telemetry SECRET | carrying text |
        pyr-collapse --strip=private | carried text | cmp - <(printf '%s\0' Title KEPT)
}

@test "--fit and --fill drop what is private, unless told not to or they replace their input" {
    need exiftool
    plain in.jpg
    tag in.jpg -SerialNumber=SECRET -Copyright=KEPT
    pyr-resize --fit 8 in.jpg | pyr-collapse -o piped.jpg
    pyr-resize --fill 8 -O web in.jpg
    pyr-resize --fit 8 --strip in.jpg -o bare.jpg
    pyr-resize --fit 8 --strip=none in.jpg -o whole.jpg
    pyr-resize --size 8x in.jpg -o sized.jpg
    pyr-resize --fit 8 in.jpg -o in.jpg
    [ "$(grep -la SECRET -- *.jpg web/* | xargs)" = 'in.jpg sized.jpg whole.jpg' ]
    [ "$(grep -La KEPT -- *.jpg web/*)" = bare.jpg ]
    fails 2 'all.private.none' pyr-resize --fit 8 --strip=some in.jpg -o out.jpg
}

@test "a copy on a hard link is private, and so is a program's listing in the place of a caption" {
    need exiftool
    scene land 64 48 | pyr-collapse -o in.jpg
    exiftool -q -overwrite_original -GPSLatitude=51 -Comment='{"lat": "SECRET"}' \
        -ImageDescription='<?xml version="1.0"?><serial>SECRET</serial>' in.jpg
    ln in.jpg link.jpg
    pyr-resize --fit 32 in.jpg -o link.jpg
    prints_nothing exiftool -GPSLatitude link.jpg
    run -1 grep -a SECRET link.jpg
    exiftool -q -overwrite_original -ImageDescription="old: $(base64 -w 0 link.jpg)" in.jpg
    pyr-tone in.jpg -o toned.jpg
    run -1 grep -a /9j/ toned.jpg
}

@test "what only may be a picture is dropped from a copy, and never from the only one" {
    need exiftool
    scene land 64 48 | pyr-collapse -o in.png
    exiftool -q -overwrite_original -Comment="$(seq 1000 | base64 -w 0)" in.png
    fails 1 'not replaced.*base64' pyr-tone in.png -o in.png
    silently pyr-tone in.png -o out.png
    prints_nothing exiftool -Comment out.png
}

@test "IPTC that ImageMagick cut short in a TIFF is kept whole" {
    need convert exiftool
    need_tiff
    scene land 32 32 | pyr-collapse -o in.jpg
    for notice in mine minee mineee mineeee; do
        exiftool -q -overwrite_original -IPTC:CopyrightNotice=$notice in.jpg
        convert in.jpg -compress none in.tif
        silently pyr-tone in.tif -o in.tif
        [ "$(exiftool -s3 -IPTC:CopyrightNotice in.tif)" = $notice ]
    done
}

@test "OpenEXR's place and serial numbers are private" {
    need_built exr
    need exrstdattr exrheader
    plain plain.exr
    exrstdattr -latitude 50 -string cameraSerialNumber SECRET -string log SECRET -expTime 2 -owner Ann plain.exr in.exr
    pyr-resize --fit 8 in.exr -o out.exr
    [ "$(exrheader out.exr | grep -o '^latitude\|SECRET\|^expTime\|Ann' | xargs)" = 'expTime Ann' ]
}

@test "every tool that changes pixels drops the pictures in XMP, and a copy keeps them" {
    local command google=http://ns.google.com/photos/1.0
    plain small.jpg
    packet "$DC xmlns:i='$google/image/' xmlns:d='$google/depthmap/' xmlns:m='urn:maker' dc:rights='KEPT'
        i:Data='SECRET' m:a='SECRET,$(base64 -w0 small.jpg)'" \
        "<d:Data>SECRET</d:Data><m:b>SECRET$(noise 64 64 1 255 | base64)</m:b>" | carrying xmp 64 48 >in.pgm
    pyr-lap --progressive in.pgm -o in.pyr
    [ "$(pyr-collapse in.pyr | carried xmp | grep -o SECRET | wc -l)" = 4 ]
    for command in 'resize --factor 1 --sigma 3 in.pgm' 'edit --gain 0=0 in.pyr' 'tone --detail 1 in.pgm' \
        'grad in.pgm' 'view in.pyr' 'collapse --level 1 in.pyr' 'collapse --partial in.pyr' \
        'blend --split x in.pgm in.pgm' 'sift in.pgm -o /dev/null --draw /dev/stdout'; do
        # shellcheck disable=SC2086
        pyr-$command >out.pam
        carried xmp <out.pam >after
        run -1 grep -c SECRET after
    done
}

@test "a changed picture loses IPTC's preview, and any kind of picture in a maker note" {
    local kind
    { bytes 1c02ca0006 && printf SECRET && bytes 1c02740004 && printf KEPT; } | carrying iptc |
        pyr-resize --factor 0.5 | carried iptc | cmp - <(bytes 1c02740004 && printf KEPT)
    plain whole.jpg whole.png whole.ppm
    tail -c +2 whole.jpg >spoilt.jpg
    head -c -2 whole.jpg >cut.jpg
    for kind in spoilt.jpg cut.jpg whole.png whole.ppm; do
        camera_tag 927c 0007 "$(printf 'Notes%600s' '' | tr ' ' '\0' | hex)$(hex <$kind)" | carrying exif |
            pyr-resize --factor 0.5 | carried exif >after
        grep -qa Notes after
        [ "$(tr -d '\0' <after | wc -c)" -lt 500 ]
    done
}
