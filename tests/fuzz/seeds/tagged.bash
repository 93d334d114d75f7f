# Seeds: JPEG, PNG and TIFF files with every kind of metadata, and a JPEG with extended XMP and MPF.
# shellcheck source=tests/support/formats.bash
source "$(dirname "$0")/../../support/formats.bash"
# shellcheck source=tests/support/metadata.bash
source "$(dirname "$0")/../../support/metadata.bash"
cp "$(dirname "$0")/../../streams/v1/fields.pyr" .
for extension in jpg png tif; do
    pyr-collapse fields.pyr -o "all.$extension" 2>/dev/null
done
digest=$(printf %032d 0)
packet '' >extension
{
    { printf 'http://ns.adobe.com/xap/1.0/\0' &&
        packet "xmlns:n='http://ns.adobe.com/xmp/note/' n:HasExtendedXMP='$digest'"; } | segment e1
    { printf 'http://ns.adobe.com/xmp/extension/\0%s' "$digest" &&
        bytes "$(printf %08x "$(wc -c <extension)")" 00000000 && cat extension; } | segment e1
    bytes 4d504600 4d4d002a 00000008 0001 b002 0007 00000020 0000001a 00000000 "$digest$digest" | segment e2
} | insert all.jpg 20 >extended.jpg
rm extension segment.tmp
