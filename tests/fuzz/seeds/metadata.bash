# Seeds: XMP, Photoshop's resources, the fields of a stream, and PNG's text chunks.
# shellcheck source=tests/support/formats.bash
source "$(dirname "$0")/../../support/formats.bash"
# shellcheck source=tests/support/metadata.bash
source "$(dirname "$0")/../../support/metadata.bash"
packet 'xmlns:t="http://ns.adobe.com/tiff/1.0/" t:Orientation="6" t:XResolution="72/1"
    xmlns:e="http://ns.adobe.com/exif/1.0/" e:FocalPlaneXResolution="30/7"
    xmlns:p="http://ns.google.com/photos/1.0/panorama/" p:FullPanoWidthPixels="9"
    xmlns:C="http://ns.google.com/photos/1.0/container/"' \
    '<t:YResolution>9</t:YResolution><C:Directory><rdf:Description a="b"/></C:Directory><p:x/>' >xmp
{ printf '<?xpacket begin=""?>' && cat xmp && printf '%400s<?xpacket end="w"?>' ''; } >padded
bytes 3842494d 0404 0000 00000006 1c0274000141 3842494d 03ed 0000 00000010 \
    00480000 00010001 00480000 00010001 >resources
printf '600/1 300/1 inch' >resolution
printf -- '-4 6 100 50' >position
printf 'tEXtRaw profile type 8bim\0\n8bim\n46\n%s\n' "$(hex <resources)" >raw
{ printf 'zTXtTitle\0\0' && deflated Dawn; } >compressed
{ printf 'iTXtXML:com.adobe.xmp\0\0\0\0\0' && cat xmp; } >international
{ printf 'crc!' && printf 'Comment\0text' | chunk tEXt; } >late
rm chunk.tmp
