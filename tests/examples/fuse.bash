# A folder of brackets, for the example of --group in pyr-fuse(1).
mkdir -p brackets
cp dark.jpg normal.jpg bright.jpg brackets
