# Seeds: a small picture for each format and count of channels.
for format in {1..12}; do
    for channels in 0 1 2 3; do
        {
            printf '%b' "\\x$(printf %02x "$format")\\x00\\x0$channels\\x08\\x50"
            scene land 12 10
        } >"$format-$channels"
    done
done
